// What every writable scheme must do. Each case gets an empty folder, whose URI ends with a slash.
import assert from "node:assert/strict";
import * as Resource from "../../lib/api/resource.ts";
import * as Uri from "../../lib/api/uri.ts";
import { run, unwrap } from "../../lib/result/mod.ts";
import { assertFails } from "../support/outcomes.ts";
import { all, assertSameBytes, breaking, bytesOf, pattern, textOf } from "./support.ts";

type Options = Resource.StorageOptions;

/** Every file below a folder with its text, unfinished ones included. */
export async function contents(folder: string, options: Options) {
  const files = await all(Resource.listFiles(folder, { ...options, includeTemporary: true }));
  const pairs = files.map(async ({ path, uri }) => [path, await run(Resource.readText(uri, options))]);
  return Object.fromEntries(await Promise.all(pairs));
}

async function fill(folder: string, files: Record<string, string>, options: Options) {
  for (const [name, text] of Object.entries(files)) {
    await run(Resource.write(unwrap(Uri.child(folder, name)), text, options));
  }
}

export const BEHAVIOURS: Record<string, (at: string, o: Options) => Promise<void>> = {
  async "writes, describes, reads and removes a file"(at, o) {
    const file = `${at}new/deep/a.txt`;
    assert.equal(await run(Resource.exists(file, o)), false);
    await assertFails(Resource.read(file, o), "NotFound", /a\.txt/);
    await assertFails(Resource.size(file, o), "NotFound");
    await run(Resource.write(file, "first", o));
    await run(Resource.write(file, "sécond", o));
    assert.equal(await run(Resource.readText(`${file}#part`, o)), "sécond");
    assert.equal(await run(Resource.size(file, o)), 7);
    assert.deepEqual(await run(Resource.existsMany([file, `${at}no`, `${at}new/`], o)), [true, false, true]);
    assert.deepEqual([await run(Resource.isDir(file, o)), await run(Resource.isDir(`${at}new`, o))], [false, true]);
    await run(Resource.remove(file, o));
    await run(Resource.remove(file, o));
    assert.equal(await run(Resource.exists(file, o)), false);
  },

  async "gives the part of a range that exists"(at, o) {
    await fill(at, { digits: "0123456789", empty: "" }, o);
    const read = async (name: string, which: Resource.ReadOptions) =>
      textOf(await run(Resource.read(at + name, { ...o, ...which })));
    assert.equal(await read("digits", { size: 3 }), "012");
    assert.equal(await read("digits", { size: 0 }), "");
    assert.equal(await read("digits", { range: { start: 2, end: 5 } }), "234");
    assert.equal(await read("digits", { range: { start: 7 } }), "789");
    assert.equal(await read("digits", { range: { start: 8, end: 99 } }), "89");
    assert.equal(await read("digits", { range: { start: 10, end: 99 } }), "");
    assert.equal(await read("empty", { size: 5 }), "");
    assert.equal(await read("empty", {}), "");
    await assertFails(Resource.read(`${at}digits`, { ...o, range: { start: 5, end: 2 } }), "InvalidArgument");
    const source = await run(Resource.openSource(`${at}digits`, o));
    assert.deepEqual([source.size, textOf(await source.read(6, 8))], [10, "67"]);
  },

  async "keeps awkward names"(at, o) {
    const names = ["a b", "why?", "p#q/r#s", "100%", "%41", "x+y", "é星🔭", "a&b<c>", "k=v;w", " edge ", "it's"];
    const files = Object.fromEntries(names.map((name) => [name, `in ${name}`]));
    await fill(at, files, o);
    assert.deepEqual(await contents(at, o), files);
    await run(Resource.removeMany(names.map((name) => unwrap(Uri.child(at, name))), o));
    assert.deepEqual(await contents(at, o), {});
  },

  async "makes, walks and removes folders"(at, o) {
    await fill(at, { "b.json": "", "a.yaml": "", "sub/c.json": "", "sub/deep/d.yaml": "" }, o);
    await run(Resource.mkdir(`${at}void`, o));
    await run(Resource.mkdir(`${at}void/`, o));
    const below = (uri: Uri.Uri) => unwrap(Uri.relativeTo(uri, at));
    assert.deepEqual((await all(Resource.walk(at, o))).map((step) => [below(step.folder), step.folders, step.files]), [
      [".", ["sub", "void"], ["a.yaml", "b.json"]],
      ["sub", ["deep"], ["c.json"]],
      ["sub/deep", [], ["d.yaml"]],
      ["void", [], []],
    ]);
    assert.deepEqual((await run(Resource.list(`${at}sub`, o))).map(({ name, isDir }) => [name, isDir]), [[
      "c.json",
      false,
    ], ["deep", true]]);
    const [candidates, json] = [[`${at}a.yaml`, at], { ...o, filter: /\.json$/g }];
    assert.deepEqual((await all(Resource.findFileResources(candidates, json))).map(below), [
      "a.yaml",
      "b.json",
      "sub/c.json",
    ]);
    const groups = await all(Resource.findFileGroups(candidates, json));
    assert.deepEqual(groups.map((group) => group.map(below)), [["b.json"], ["sub/c.json"], ["a.yaml"]]);
    assert.deepEqual(await all(Resource.walk(`${at}none/`, o)), []);
    await assertFails(Resource.list(`${at}none/`, o), "NotFound");
    await assert.rejects(all(Resource.walk(`${at}a.yaml`, o)), { kind: "InvalidArgument" });
    await assertFails(Resource.remove(`${at}sub/`, o), "Io", /not an empty folder/);
    await Resource.remove(`${at}sub`, o)();
    await run(Resource.remove(`${at}void/`, o));
    assert.deepEqual(await run(Resource.existsMany([`${at}void/`, `${at}sub/c.json`], o)), [false, true]);
  },

  async "has one winner among racing writes that may not overwrite"(at, o) {
    const writes = Array.from(
      { length: 6 },
      (_, n) => Resource.write(`${at}in/race`, `${n}`, { ...o, overwrite: false })(),
    );
    const outcomes = (await Promise.all(writes)).map((result) => result._tag === "Left" ? result.left.kind : "won");
    assert.deepEqual(outcomes.toSorted(), [...Array(5).fill("AlreadyExists"), "won"]);
    assert.deepEqual(await contents(at, o), { "in/race": `${outcomes.indexOf("won")}` });
  },

  async "shows no half of a file, during a write or after its failure"(at, o) {
    await fill(at, { file: "old" }, o);
    let during: unknown;
    async function* content() {
      yield* [pattern(9 << 20), pattern(10)];
      during = [await run(Resource.readText(`${at}file`, o)), (await run(Resource.list(at, o))).length];
      yield* breaking(1);
    }
    const result = await Resource.write(`${at}file`, content(), o)();
    assert.match(result._tag === "Left" ? result.left.message : "", /the source broke/);
    assert.deepEqual(during, ["old", 1]);
    await assertFails(Resource.write(`${at}file`, { a: 1 } as never, o), "InvalidArgument");
    assert.deepEqual(await contents(at, o), { file: "old" });
  },

  async "streams a large file both ways"(at, o) {
    const bytes = pattern(17 << 20);
    await run(Resource.write(`${at}large`, ReadableStream.from([bytes.subarray(0, 99), bytes.subarray(99)]), o));
    let seen = 0;
    for (const chunk of await all(Resource.stream(`${at}large`, o))) {
      assertSameBytes(chunk, bytes.subarray(seen, seen += chunk.length));
    }
    assert.equal(seen, bytes.length);
  },

  async "opens a file in each mode"(at, o) {
    const file = `${at}opened`;
    await assertFails(Resource.open(file, "r", () => {}, o), "NotFound");
    await assertFails(Resource.open(file, "r+", () => {}, o), "NotFound");
    await run(Resource.open(file, "x", (handle) => handle.write("one "), o));
    await assertFails(Resource.open(file, "x", () => {}, o), "AlreadyExists");
    await run(Resource.open(file, "a", (handle) => handle.write(bytesOf("two three")), o));
    await run(Resource.open(file, "r+b", async (handle) => {
      await run(handle.seek(4));
      await run(handle.write("TWO"));
      await run(handle.truncate());
    }, o));
    await run(Resource.open(file, "rb", async (handle) => {
      assert.equal(textOf(await run(handle.read(2))), "on");
      assert.equal(await run(handle.seek(-3, "end")), 4);
      assert.equal(await run(handle.readText()), "TWO");
      assert.deepEqual([(await run(handle.read(1))).length, await run(handle.tell())], [0, 7]);
      await assertFails(handle.write("no"), "InvalidArgument", /mode "rb"/);
    }, o));
    await assertFails(
      Resource.open(file, "w", (handle) => run(handle.write("lost")).then(() => assert.fail("no")), o),
      "Unexpected",
    );
    assert.deepEqual(await contents(at, o), { opened: "one TWO" });
  },

  async "cleans up temporary files and local copies, also after a failure"(at, o) {
    let local = "";
    const outcome = Resource.withTemporary(async (uri) => {
      assert.ok(uri.isTemporary && unwrap(Uri.extension(uri)) === ".fits.gz");
      await run(Resource.write(uri, "brief", o));
      await run(Resource.asLocal(uri, (copy) => {
        local = unwrap(Uri.osPath(copy));
        throw new Error(`read ${Deno.readTextFileSync(local)} from ${local}`);
      }, o));
    }, { ...o, prefix: at, suffix: ".fits.gz" });
    await assertFails(outcome, "Unexpected", /^read brief from \/.*\.fits\.gz$/);
    assert.deepEqual(await contents(at, o), {});
    assert.equal(await run(Resource.exists(local)), false);
  },

  async "keeps a file that is copied or moved onto itself"(at, o) {
    await fill(at, { "it self": "kept" }, o);
    for (const mode of ["copy", "move", "auto"] as const) {
      await run(Resource.transfer(`${at}it%20self`, `${at}it%20sel%66`, { ...o, mode, overwrite: true }));
    }
    assert.deepEqual(await contents(at, o), { "it self": "kept" });
  },

  async "rolls transfers back, with what they moved and replaced"(at, o) {
    const before = { a: "A", b: "B", c: "C" };
    await fill(at, before, o);
    const shuffle = async (transaction: Resource.Transaction) => {
      const within = { ...o, transaction, overwrite: true };
      await run(Resource.transfer(`${at}a`, `${at}d`, { ...within, mode: "move" }));
      await run(Resource.transfer(`${at}b`, `${at}a`, { ...within, mode: "move" }));
      await run(Resource.transfer(`${at}d`, `${at}c`, within));
    };
    await assertFails(Resource.transaction((tx) => shuffle(tx).then(() => assert.fail("stop"))), "Unexpected", /stop/);
    assert.deepEqual(await contents(at, o), before);
    await run(Resource.transaction(shuffle));
    assert.deepEqual(await contents(at, o), { a: "B", c: "A", d: "A" });
  },

  async "transfers all of a batch or none"(at, o) {
    const before = { a: "A", b: "B", taken: "T" };
    await fill(at, before, o);
    const pairs = (...names: string[][]) => names.map(([from, to]) => ({ source: at + from, target: at + to }));
    const move = { ...o, mode: "move" } as const;
    await assertFails(Resource.transferMany(pairs(["a", "x"], ["b", "taken"]), move), "AlreadyExists", /taken/);
    await assertFails(Resource.transferMany(pairs(["a", "x"], ["none", "y"]), move), "NotFound", /none/);
    await assertFails(Resource.transferMany(pairs(["a", "x"], ["b", "x"]), move), "InvalidArgument");
    await assertFails(
      Resource.transferMany(pairs(["a", "b"], ["b", "a"]), { ...move, overwrite: true }),
      "InvalidArgument",
    );
    assert.deepEqual(await contents(at, o), before);
    await run(Resource.transferMany(pairs(["a", "x"], ["b", "taken"]), { ...move, overwrite: true }));
    assert.deepEqual(await contents(at, o), { x: "A", taken: "B" });
  },
};
