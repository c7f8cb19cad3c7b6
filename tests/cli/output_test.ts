import assert from "node:assert/strict";
import { progressBar } from "../../lib/cli/output/progress.ts";
import { formatTable } from "../../lib/cli/output/table.ts";
import { painter } from "../../lib/cli/output/text.ts";
import { fc } from "../support/fast_check.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { python } from "../support/reference.ts";
import { butler, rowsOf, succeed } from "./run.ts";

testWith([REFERENCE], "tables are laid out as Astropy lays them out", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab_ é∞🔭\t\n"), minLength: 1, maxLength: 12 });
  const cell = fc.oneof(text, fc.integer(), fc.boolean(), fc.constant(null));
  const tables = fc.sample(
    fc.uniqueArray(fc.stringMatching(/^[a-zé]{1,9}$/), { minLength: 1, maxLength: 5 }).chain((columns) =>
      fc.record({
        columns: fc.constant(columns),
        rows: fc.array(fc.tuple(...columns.map(() => cell)), { minLength: 1, maxLength: 4 }),
        align: fc.constantFrom("left", "right"),
      })
    ),
    200,
  );
  const ours = tables.map((table) => [...formatTable(table, painter(false))].join(""));
  assert.deepEqual(ours, await python("command.print_tables", tables));
});

Deno.test("formulas stay text in CSV, and no format lets a control character out", async () => {
  await using folder = await temporaryFolder();
  const names = ["=1+1", 'a,"b"', "c\x1b[2J\x9b\u202e\x7f"];
  for (const name of names) await Deno.writeTextFile(`${folder.path}/${name}`, "\x1b[2J");
  const escaped = "c\\x1b[2J\\x9b\\u202e\\x7f";
  assert.equal(await succeed("ls", folder.path), `=1+1\na,"b"\n${escaped}\n`);
  assert.equal(await succeed("ls", folder.path, "--format", "csv"), `name,size\n'=1+1,4\n"a,""b""",4\n${escaped},4\n`);
  assert.deepEqual((await rowsOf("ls", folder.path)).map(({ name }) => name), names);
  for (const format of ["table", "json", "jsonl"]) {
    assert.match(await succeed("ls", "-l", folder.path, "--format", format), /^[ -~\n]+$/);
  }
  assert.match((await butler(["cat", `${folder.path}/\x1b]0;x`])).err, /^[ -~\n]+$/);
  assert.equal((await butler(["cat", `${folder.path}/=1+1`], { terminal: true })).out, "\\x1b[2J");
  assert.equal(await succeed("cat", `${folder.path}/=1+1`), "\x1b[2J");
});

Deno.test("an empty listing is still JSON or CSV", async () => {
  await using folder = await temporaryFolder();
  const printed = ["table", "json", "jsonl", "csv"].map((format) => succeed("ls", folder.path, "--format", format));
  assert.deepEqual(await Promise.all(printed), ["", "[]\n", "", "name,size\n"]);
});

Deno.test("a progress bar waits, then shows the rate and the time left, and clears itself", () => {
  const written: unknown[] = [];
  let time = 0;
  const bar = progressBar({ terminalWidth: 100, write: (text) => written.push(text) > 0 }, () => time);
  const report = bar.track("Copying");
  for (time of [100, 2000, 2010]) report({ unit: "bytes", done: time * 1000, total: 200e6 });
  bar.clear();
  bar.clear();
  assert.deepEqual(written, [`\r\x1b[KCopying ${"░".repeat(20)} 2.0 MB/200.0 MB, 1.0 MB/s, 3m 18s left`, "\r\x1b[K"]);
});
