import assert from "node:assert/strict";
import * as Config from "../../lib/api/config.ts";
import { run, unwrap } from "../../lib/result/mod.ts";
import { encodeText } from "../../lib/text/decode.ts";
import { format } from "../../lib/uri/mod.ts";
import { filesBelow } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { python } from "../support/reference.ts";
import { folderWith } from "./support.ts";

testWith([REFERENCE], "both kinds of include give what the reference gives", async () => {
  await using folder = await folderWith({
    "tags.yaml": "one: !include a b/x.yaml\nlist: !include [a b/x.yaml, y.yaml]\nmap: !include {k: y.yaml}",
    "a b/x.yaml": "x: 1\nnext: !include z.yaml\nup: !include ../y.yaml",
    "a b/z.yaml": "[1, yes]",
    "y.yaml": "x: 2\nnested: {p: 1, q: 1}",
    "j.json": '{"x": 3, "j": true, "includeConfigs": "y.yaml"}',
    "more/p.yaml": "p: 5\nr: 5",
    "first.yaml": "includeConfigs: [y.yaml, j.json]\nnested: {includeConfigs: $MORE/p.yaml, q: 7}",
    "last.yaml": "nested: {includeConfigs: '${MORE}/p.yaml'}\nincludeConfigs: y.yaml",
    "empty.yaml": "",
  });
  for (const env of [{ MORE: "more" }, { MORE: `${folder.path}/more` }, { MORE: `file://${folder.path}/more` }]) {
    for (const name of ["tags.yaml", "j.json", "first.yaml", "last.yaml", "empty.yaml"]) {
      const file = `${folder.path}/${name}`;
      assert.deepEqual(await run(Config.load(file, { env })), await python("config.load", file, env), name);
    }
  }
});

Deno.test("includeConfigs looks in the working directory first, and text includes from there", async () => {
  await using folder = await folderWith({
    "work/x.yaml": "from: work",
    "x.yaml": "from: beside",
    "top.yaml": "includeConfigs: x.yaml\ntag: !include x.yaml",
  });
  const cwd = `${folder.path}/work`;
  assert.deepEqual(await run(Config.load("../top.yaml", { cwd })), { from: "work", tag: { from: "beside" } });
  const text = "a: !include x.yaml\nlist: [{includeConfigs: x.yaml}]";
  assert.deepEqual(await run(Config.loadText(text, { cwd })), { a: { from: "work" }, list: [{ from: "work" }] });
});

Deno.test("the built-in defaults can be included by their resource URI", async () => {
  const config = await run(Config.loadText("includeConfigs: resource://lsst.daf.butler/configs/registry.yaml"));
  assert.deepEqual(config.registry, (await run(Config.loadButler())).registry);
});

Deno.test("a BOM, CRLF or UTF-16 reads like a clean file", async () => {
  const texts = { yaml: "# é\na: |\n  one\n  two\nb: [1]\n", json: '{\n"a": "one\\ntwo\\n",\n"b": [1]\n}\n' };
  for (const [suffix, text] of Object.entries(texts)) {
    for (const encoding of ["utf-8", "utf-8-sig", "utf-16", "utf-16le", "utf-16be"]) {
      await using folder = await folderWith({
        [`c.${suffix}`]: encodeText(text.replaceAll("\n", "\r\n"), { encoding }),
      });
      assert.deepEqual(await run(Config.load(`${folder.path}/c.${suffix}`)), { a: "one\ntwo\n", b: [1] }, encoding);
    }
  }
});

Deno.test("a file that cannot be read is named, with the line and column of a syntax error", async () => {
  await using folder = await folderWith({
    "top.yaml": "a: !include bad.yaml",
    "bad.yaml": "db: postgresql://me:hunter2@host\nb: c: d\n",
    "bad.json": '{\n  "a": tru\n}',
    "lost.yaml": "includeConfigs: nowhere.yaml",
    "list.yaml": "- 1",
    "c.txt": "a: 1",
  });
  const load = (name: string) => Config.load(name, { cwd: folder.path });
  const error = await assertFails(load("top.yaml"), "InvalidConfig", /bad\.yaml" at line 2, column 5/);
  assert.doesNotMatch(Deno.inspect(error, { depth: 9 }), /hunter2/);
  await assertFails(load("bad.json"), "InvalidConfig", /bad\.json" at line 2, column 8/);
  await assertFails(load("lost.yaml"), "InvalidConfig", /lost\.yaml.*nowhere\.yaml/);
  await assertFails(load("list.yaml"), "InvalidConfig", /list\.yaml.*not a list/);
  await assertFails(load("c.txt"), "InvalidConfig", /must end in/);
  await assertFails(load("none.yaml"), "NotFound", /none\.yaml/);
});

Deno.test("include cycles, include bombs and huge files are refused", async () => {
  const series = (name: string, count: number, text: (next: string) => string) =>
    Array.from(
      { length: count + 1 },
      (_, n) => [`${name}${n}.yaml`, n < count ? text(`${name}${n + 1}.yaml`) : "a: 1"],
    );
  await using folder = await folderWith(Object.fromEntries([
    ["a.yaml", "x: !include b.yaml"],
    ["b.yaml", "y: !include a.yaml"],
    ["self.yaml", "includeConfigs: ./self.yaml"],
    ["huge.yaml", new Uint8Array((16 << 20) + 1).fill(32)],
    ...series("deep", 33, (next) => `includeConfigs: ${next}`),
    ...series("wide", 20, (next) => `includeConfigs: [${next}, ${next}]`),
    ...series("tag", 30, (next) => `a: !include ${next}\nb: !include ${next}`),
  ]));
  const load = (name: string) => Config.load(name, { cwd: folder.path });
  await assertFails(load("a.yaml"), "InvalidConfig", /includes itself: .*a\.yaml > .*b\.yaml > .*a\.yaml/);
  await assertFails(load("self.yaml"), "InvalidConfig", /includes itself/);
  await assertFails(load("deep0.yaml"), "LimitExceeded", /32 deep/);
  assert.deepEqual(await run(load("deep1.yaml")), { a: 1 });
  await assertFails(load("wide0.yaml"), "LimitExceeded", /1000 files/);
  await assertFails(load("tag0.yaml"), "LimitExceeded", /1000000 values/);
  await assertFails(load("huge.yaml"), "LimitExceeded", /16 MiB/);
});

Deno.test("save picks the file and the format from the URI, and can refuse to overwrite", async () => {
  await using folder = await folderWith({ "repo.v1/keep": "" });
  const config = { a: { big: 2n ** 70n, word: "no" } };
  const save = (place: string, options = {}) => Config.save(config, place, { cwd: folder.path, ...options });
  for (const place of ["repo.v1", "new/", "plain", "c.json", `mem://${crypto.randomUUID()}/c.yaml`]) {
    assert.deepEqual(await run(Config.load(await run(save(place)))), config);
  }
  await run(save("new", { defaultFileName: "other.json" }));
  const written = ["butler.yaml", "c.json", "new/butler.yaml", "new/other.json", "repo.v1/butler.yaml", "repo.v1/keep"];
  assert.deepEqual(filesBelow(folder.path), written);
  await assertFails(Config.save({}, `${folder.path}/c.json`, { overwrite: false }), "AlreadyExists");
  assert.equal(Deno.readTextFileSync(`${folder.path}/c.json`), '{"a": {"big": 1180591620717411303424, "word": "no"}}');
  await assertFails(save("plain", { updateFile: false }), "InvalidArgument", /must end in/);
});

testWith([REFERENCE], "a subset takes its defaults in the reference's order", async () => {
  await using folder = await folderWith({
    "one/part.yaml": "part: {a: 1}",
    "two/part.yaml": "a: 2\nb: 2",
    "three/part.yaml": "part: {part: {a: 3, b: 3, c: 3}}",
    "four/part.yaml": "part: {c: 4, d: {e: 4, f: 4}}",
  });
  const [one, two, three, four] = ["one", "two", "three", "four"].map((name) => `${folder.path}/${name}`);
  const [searchPaths, env] = [[one, `${folder.path}/none`, two], { DAF_BUTLER_CONFIG_PATH: `${three}:${four}` }];
  for (const defaultConfigFile of ["part.yaml", `${four}/part.yaml`]) {
    const kind = { component: "part", requiredKeys: ["d"], defaultConfigFile };
    const sources: Config.ConfigData[] = [{}, { d: { e: 0 } }, { part: { a: 0 }, x: 1 }, { part: { part: { b: 0 } } }];
    for (const source of sources) {
      const { config, filesRead } = await run(Config.loadSubset(source, kind, { searchPaths, env }));
      const theirs = await python("config.subset", source, kind, searchPaths, env);
      assert.deepEqual(config, theirs.config);
      assert.deepEqual(filesRead.map(format), theirs.filesRead.map((file: string) => file.replace(/^\//, "file:///")));
    }
  }
});

Deno.test("a subset checks required keys, and takes the defaults of its cls", async () => {
  await using folder = await folderWith({ "box.yaml": "size: 1", "nest.yaml": "items: [{cls: Nest}]" });
  const kind = {
    requiredKeys: ["cls"],
    classes: {
      Box: { defaultConfigFile: "box.yaml", containerKey: "items" },
      Nest: { defaultConfigFile: "nest.yaml", containerKey: "items" },
    },
  };
  const options = { env: { DAF_BUTLER_CONFIG_PATHS: folder.path } };
  const source: Config.ConfigData = { cls: "my.Box", items: [{ cls: "Box", size: 2 }, { cls: "Box" }] };
  const { config } = await run(Config.loadSubset(source, kind, options));
  assert.deepEqual(config, { ...source, size: 1, items: [{ cls: "Box", size: 2 }, { cls: "Box", size: 1 }] });
  assert.deepEqual((await run(Config.loadSubset(source, kind, { ...options, mergeDefaults: false }))).config, source);
  await assertFails(Config.loadSubset(undefined, kind), "InvalidConfig", /lacks "cls"/);
  await assertFails(Config.validate({}, kind), "InvalidConfig", /lacks "cls"/);
  assert.deepEqual(unwrap(Config.validate(source, kind)), source);
  assert.deepEqual((await run(Config.loadSubset(undefined, kind, { validate: false }))).config, {});
  await assertFails(Config.loadSubset({ cls: "Nest" }, kind, options), "LimitExceeded", /nest over 16/);
});

Deno.test("the search path in the environment may hold URIs", async () => {
  const env = { DAF_BUTLER_CONFIG_PATH: "/a::mem://host:80/b:c", DAF_BUTLER_CONFIG_PATHS: "/d" };
  assert.deepEqual((await run(Config.searchPaths({ env, cwd: "/w", searchPaths: ["/first"] }))).map(format), [
    ...["file:///first/", "file:///a/", "mem://host:80/b/", "file:///w/c/", "file:///d/"],
    "resource://lsst.daf.butler/configs/",
  ]);
});
