import assert from "node:assert/strict";
import * as Resource from "../../lib/api/resource.ts";
import { type Progress, run } from "../../lib/result/mod.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { startPython } from "../support/reference.ts";
import { startS3 } from "../support/s3.ts";
import { startWebDav } from "../support/webdav.ts";
import { BEHAVIOURS, contents } from "./behaviour.ts";
import { assertSameBytes, pattern } from "./support.ts";

async function behaves(t: Deno.TestContext, root: string, options: Resource.StorageOptions) {
  for (const [index, [name, check]] of Object.entries(BEHAVIOURS).entries()) {
    await t.step(`${root.split(":")[0]} ${name}`, () => check(`${root}case${index}/`, options));
  }
}

async function transfers(from: string, to: string, o: Resource.StorageOptions) {
  await run(Resource.write(`${from}small`, "new", o));
  await run(Resource.write(`${to}taken`, "old", o));
  await assertFails(Resource.transfer(`${from}small`, `${to}taken`, { ...o, mode: "move" }), "AlreadyExists");
  await assertFails(Resource.transfer(`${from}none`, `${to}none`, o), "NotFound");
  if (!(from + to).match(/^file:.*file:/)) {
    await assertFails(Resource.transfer(`${from}small`, `${to}link`, { ...o, mode: "link" }), "Unsupported", /"copy"/);
  }
  await run(Resource.transfer(`${from}small`, `${to}auto`, { ...o, mode: "auto" }));
  await run(Resource.transfer(`${from}small`, `${to}taken`, { ...o, mode: "move", overwrite: true }));
  assert.deepEqual([await contents(from, o), await contents(to, o)], [{}, { auto: "new", taken: "new" }]);

  const [bytes, reports] = [pattern((1 << 20) + 7), [] as Progress[]];
  await run(Resource.write(`${from}large`, bytes, o));
  await run(Resource.transfer(`${from}large`, `${to}large`, { ...o, onProgress: (report) => reports.push(report) }));
  assertSameBytes(await run(Resource.read(`${to}large`, o)), bytes);
  if (from.split(":")[0] === to.split(":")[0]) return;
  assert.deepEqual(reports.at(-1), { unit: "bytes", done: bytes.length, total: bytes.length });
}

Deno.test("local schemes", async (t) => {
  await using folder = await temporaryFolder();
  await behaves(t, `file://${folder.path}/`, {});
  await behaves(t, "mem://behaviour/", {});
});

testWith([REFERENCE], "remote schemes", async (t) => {
  await using folder = await temporaryFolder();
  await using s3 = await startS3();
  await using dav = await startWebDav();
  const [bucket, options] = [await s3.makeBucket(), s3.options];
  await behaves(t, bucket, options);
  await behaves(t, dav.url, options);

  const roots = { file: `file://${folder.path}/`, mem: "mem://transfers/", s3: bucket, http: dav.url };
  for (const [a, from] of Object.entries(roots)) {
    for (const [b, to] of Object.entries(roots)) {
      await t.step(
        `transfers from ${a} to ${b}`,
        () => transfers(`${from}${a}-${b}/from/`, `${to}${a}-${b}/to/`, options),
      );
    }
  }

  await t.step("the reference and we read each other's files", async () => {
    await using reference = startPython(s3.env);
    for (const root of [roots.file, bucket, dav.url]) {
      await run(Resource.write(`${root}both/sub/our%20%C3%A9%2B.txt`, "ours", options));
      await reference.call("uris.write_in", `${root}both/`, "their é+.txt", "theirs");
      const expected = { "sub/our é+.txt": "ours", "their é+.txt": "theirs" };
      assert.deepEqual(await contents(`${root}both/`, options), expected);
      assert.deepEqual(await reference.call("uris.read_below", `${root}both/`), expected);
    }
  });
});
