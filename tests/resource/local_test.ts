import assert from "node:assert/strict";
import * as Resource from "../../lib/api/resource.ts";
import * as Uri from "../../lib/api/uri.ts";
import { run, unwrap } from "../../lib/result/mod.ts";
import { filesBelow, temporaryFolder } from "../support/folders.ts";
import { assertFails } from "../support/outcomes.ts";
import { all, assertSameBytes, mapAdapter, pattern, textOf } from "./support.ts";

function testInFolder(name: string, check: (at: string) => Promise<void>) {
  Deno.test(name, async () => {
    await using folder = await temporaryFolder();
    Deno.writeTextFileSync(`${folder.path}/source`, "bytes");
    await check(folder.path);
  });
}

testInFolder("each mode makes its kind of file, and is rolled back", async (at) => {
  const { ino } = Deno.statSync(`${at}/source`);
  const kindOf = (path: string) =>
    Deno.lstatSync(path).isSymlink ? Deno.readLinkSync(path) : Deno.statSync(path).ino === ino ? "same" : "other";
  const expected = {
    copy: "other",
    link: "same",
    hardlink: "same",
    auto: "same",
    symlink: `${at}/source`,
    relsymlink: "../source",
    move: "same",
  };
  for (const [mode, kind] of Object.entries(expected) as [Resource.TransferMode, string][]) {
    const failing = Resource.transaction(async (transaction) => {
      await run(Resource.transfer("source", `sub/${mode}`, { cwd: at, mode, transaction }));
      throw new Error(kindOf(`${at}/sub/${mode}`));
    });
    assert.equal((await assertFails(failing, "Unexpected")).message, kind);
    assert.deepEqual(filesBelow(at), ["source"]);
  }
  await assertFails(
    Resource.transfer("source", "x", { cwd: at, mode: "symlnk" as never }),
    "InvalidArgument",
    /"symlink"/,
  );
  const temporary = unwrap(Uri.parse(`${at}/source`, { isTemporary: true }));
  await assertFails(Resource.transfer(temporary, `${at}/x`, { mode: "symlink" }), "InvalidArgument", /temporary/);
});

testInFolder("a file that is transferred onto itself through any link is kept", async (at) => {
  for (const mode of ["copy", "move", "link", "hardlink", "symlink", "relsymlink"] as const) {
    for (
      const [index, [from, to]] of [["a", "soft"], ["soft", "a"], ["a", "hard"], ["a", "here/a"], ["here/soft", "a"]]
        .entries()
    ) {
      const cwd = `${at}/${mode}${index}`;
      await run(Resource.write(`${cwd}/a`, "kept"));
      Deno.symlinkSync("a", `${cwd}/soft`);
      Deno.symlinkSync(".", `${cwd}/here`);
      Deno.linkSync(`${cwd}/a`, `${cwd}/hard`);
      await run(Resource.transfer(from, to, { cwd, mode, overwrite: true }));
      assert.equal(Deno.readTextFileSync(`${cwd}/${to}`), "kept", `${mode} ${from} ${to}`);
      assert.ok(Array.from(Deno.readDirSync(cwd)).every(({ name }) => !name.startsWith(".")));
    }
  }
});

testInFolder("a move keeps a source that the transaction filled again under another name", async (at) => {
  Deno.symlinkSync(".", `${at}/here`);
  await run(Resource.transaction(async (transaction) => {
    await run(Resource.transfer("source", "moved", { cwd: at, mode: "move", transaction }));
    await run(Resource.write(`${at}/here/source`, "written anew"));
  }));
  assert.equal(Deno.readTextFileSync(`${at}/source`), "written anew");
});

testInFolder("a rollback restores a replaced link as a link, and an inner one leaves the outer work", async (at) => {
  Deno.symlinkSync("nowhere", `${at}/link`);
  const ended = await run(Resource.transaction(async (outer) => {
    await run(Resource.transfer("source", "kept", { cwd: at, transaction: outer }));
    const inner = Resource.transaction(async (transaction) => {
      await run(Resource.transfer("source", "link", { cwd: at, overwrite: true, transaction }));
      await run(Resource.transfer("none", "x", { cwd: at, transaction }));
    }, { transaction: outer });
    await assertFails(inner, "NotFound");
    return outer;
  }));
  assert.deepEqual([filesBelow(at), Deno.readLinkSync(`${at}/link`)], [["kept", "link", "source"], "nowhere"]);
  await assertFails(Resource.transfer("source", "late", { cwd: at, transaction: ended }), "InvalidArgument", /ended/);
});

testInFolder("a write keeps a file's permissions and symbolic links, and never replaces a pipe", async (at) => {
  Deno.chmodSync(`${at}/source`, 0o600);
  Deno.symlinkSync("source", `${at}/link`);
  await run(Resource.open(`${at}/link`, "a", (handle) => handle.write(" and more")));
  assert.equal(Deno.readTextFileSync(`${at}/source`), "bytes and more");
  assert.deepEqual([Deno.statSync(`${at}/source`).mode! & 0o777, Deno.readLinkSync(`${at}/link`)], [0o600, "source"]);

  await new Deno.Command("mkfifo", { args: [`${at}/pipe`] }).output();
  const reader = new Deno.Command("cat", { args: [`${at}/pipe`] }).output();
  await run(Resource.write(`${at}/pipe`, "through"));
  assert.equal(textOf((await reader).stdout), "through");
  await assertFails(Resource.transfer(`${at}/source`, `${at}/pipe`, { overwrite: true }), "Io", /pipe$/);
  assert.deepEqual([Deno.statSync(`${at}/pipe`).isFifo, filesBelow(at)], [true, ["link", "pipe", "source"]]);
});

testInFolder("a cancelled transfer leaves nothing", async (at) => {
  const stop = new AbortController();
  await run(Resource.write("mem://cancel/a", pattern(9 << 20)));
  await assertFails(
    Resource.transfer("mem://cancel/a", `${at}/a`, { signal: stop.signal, onProgress: () => stop.abort() }),
    "Aborted",
  );
  assert.deepEqual(filesBelow(at), ["source"]);
});

testInFolder("a walk does not go round a loop of links", async (at) => {
  Deno.mkdirSync(`${at}/sub`);
  Deno.symlinkSync("..", `${at}/sub/up`);
  assert.deepEqual((await all(Resource.listFiles(at))).map((file) => file.path), ["source"]);
});

testInFolder("a handle writes text in an encoding, and more than fits in memory", async (at) => {
  for (const mode of ["w", "a"] as const) {
    await run(Resource.open(`${at}/t`, mode, (h) => h.write("é"), { encoding: "utf-16" }));
  }
  assert.deepEqual([...Deno.readFileSync(`${at}/t`)], [0xff, 0xfe, 0xe9, 0, 0xe9, 0]);
  await run(Resource.write(`${at}/t`, "é", { encoding: "latin1" }));
  await assertFails(Resource.readText(`${at}/t`), "CorruptData", /UTF-8/);
  assert.equal(await run(Resource.open(`${at}/t`, "r", (h) => h.readText(), { encoding: "latin1" })), "é");

  const bytes = pattern(9 << 20);
  const escaped = await run(Resource.open(`${at}/large`, "w+", async (handle) => {
    await Promise.all(
      [handle.write(new Uint8Array(9)), handle.write(bytes.subarray(9)), handle.seek(0)].map(run<number>),
    );
    await run(handle.write(bytes.subarray(0, 9)));
    assertSameBytes(await run(handle.read(5)), bytes.subarray(9, 14));
    await assertFails(handle.seek(-1), "InvalidArgument");
    return handle;
  }, { env: { LSST_RESOURCES_TMPDIR: at } }));
  assertSameBytes(Deno.readFileSync(`${at}/large`), bytes);
  assert.deepEqual(filesBelow(at), ["large", "source", "t"]);
  await assertFails(escaped.write("late"), "InvalidArgument", /closed/);
  await assertFails(Resource.open(`${at}/t`, "rw" as never, () => {}), "InvalidArgument", /"rw"/);
});

testInFolder("a user's adapter serves a new scheme", async (at) => {
  const options = { adapters: { vault: mapAdapter() } };
  await run(Resource.transfer(`${at}/source`, "vault://v/a", options));
  assert.deepEqual((await all(Resource.stream("vault://v/a", options))).map(textOf), ["bytes"]);
  await assertFails(Resource.transfer("vault://v/a", `${at}/b`, { ...options, mode: "move" }), "Unsupported");
  await assertFails(Resource.read("vault://v/a"), "Unsupported", /"vault"/);
});

testInFolder("the built-in defaults can be listed, read and copied, but not changed", async (at) => {
  const root = "resource://lsst.daf.butler/configs/";
  const file = `${root}datastores/formatters.yaml`;
  assert.ok((await all(Resource.listFiles(root))).some(({ path }) => path === "datastores/formatters.yaml"));
  await run(Resource.transfer(file, `${at}/copy`, { mode: "auto" }));
  const bytes = Deno.readFileSync(`${at}/copy`);
  assert.match(textOf(bytes), /YamlFormatter/);
  assert.equal(await run(Resource.size(file)), bytes.length);
  assertSameBytes(await run(Resource.read(file, { range: { start: 3, end: 9 } })), bytes.subarray(3, 9));
  assert.deepEqual(await run(Resource.existsMany([file, root, `${root}none.yaml`])), [true, true, false]);
  await assertFails(Resource.read(`${root}none.yaml`), "NotFound");
  const changes = [
    Resource.write(file, ""),
    Resource.remove(file),
    Resource.mkdir(`${root}new/`),
    Resource.transfer(file, `${at}/moved`, { mode: "move" }),
  ];
  for (const change of changes) await assertFails(change, "Unsupported");
});

testInFolder("permissions hold for an ordinary user, in a process that may not use the network", async (at) => {
  Deno.chmodSync(at, 0o777);
  const script = new URL("unprivileged.ts", import.meta.url).pathname;
  const args = ["run", "--no-check", "--no-prompt", "--allow-read", "--allow-write", "--allow-sys", script, at];
  const { stdout, stderr, success } = await new Deno.Command(Deno.execPath(), { args }).output();
  assert.ok(success, textOf(stderr));
  assert.deepEqual(JSON.parse(textOf(stdout)), {
    underUmask: "done",
    again: "done",
    mode: 0o444,
    readOnly: ["PermissionDenied", "PermissionDenied", "PermissionDenied", "text"],
    closed: ["PermissionDenied", "PermissionDenied", "PermissionDenied"],
  });
});

testInFolder("a copy needs leave to read its source, but not the source's folder", async (at) => {
  Deno.mkdirSync(`${at}/out`);
  const cli = new URL("../../cli.ts", import.meta.url).pathname;
  const permissions = ["--allow-env", `--allow-read=${at}/source,${at}/out`, `--allow-write=${at}/out`];
  const args = ["run", "--no-check", "--no-prompt", ...permissions, cli, "cp", `${at}/source`, `${at}/out/copy`];
  const { stderr, success } = await new Deno.Command(Deno.execPath(), { args }).output();
  assert.ok(success, textOf(stderr));
  assert.equal(Deno.readTextFileSync(`${at}/out/copy`), "bytes");
});
