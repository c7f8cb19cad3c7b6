import assert from "node:assert/strict";
import * as Config from "../../lib/api/config.ts";
import { type Result, unwrap } from "../../lib/result/mod.ts";
import { fc } from "../support/fast_check.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { python } from "../support/reference.ts";

type Data = Config.ConfigData;

function configs(name: fc.Arbitrary<string>) {
  const mapping = (item: fc.Arbitrary<unknown>) => fc.dictionary(name, item, { maxKeys: 4, noNullPrototype: true });
  const nest = (item: fc.Arbitrary<unknown>) => fc.oneof(item, fc.array(item, { maxLength: 3 }), mapping(item));
  return mapping(nest(nest(fc.oneof(fc.nat(9), fc.boolean())))) as fc.Arbitrary<Data>;
}

const NAME = fc.constantFrom("a", "b", "é", "a.b", "x/y", ".dot", "→", "a b");
const CONFIG = configs(NAME);

testWith([REFERENCE], "keys, updates and listings work as in the reference", async () => {
  const cases: [Data, string, unknown[], Result<unknown>][] = [];
  for (const [config, other, name] of fc.sample(fc.tuple(CONFIG, CONFIG, NAME), 150)) {
    const add = (method: string, args: unknown[], ours: Result<unknown>) => cases.push([config, method, args, ours]);
    add("update", [other], Config.update(config, other));
    add("merge", [other], Config.merge(config, other));
    add("__eq__", [other], Config.equals(config, other));
    add("nameTuples", [], Config.nameTuples(config));
    add("nameTuples", [true], Config.nameTuples(config, { topLevelOnly: true }));
    add("names", [], Config.names(config));
    add("names", [true], Config.names(config, { topLevelOnly: true }));
    add("names", [false, "."], Config.names(config, { delimiter: "." }));
    const paths = unwrap(Config.nameTuples(config));
    const absent = [name, `/new/${name}`, ["new", name]];
    for (const key of [...paths, ...unwrap(Config.names(config, { delimiter: "." })), ...absent]) {
      add("__getitem__", [key], Config.get(config, key));
      add("get", [key, "none"], Config.getOr(config, key, "none"));
      add("__contains__", [key], Config.has(config, key));
      add("asArray", [key], Config.asArray(config, key));
      add("__setitem__", [key, other], Config.set(config, key, other));
      add("setdefault", [key, 1], Config.setDefault(config, key, 1));
    }
    for (const key of [...paths, ...absent]) add("__delitem__", [key], Config.remove(config, key));
  }
  assert.ok(cases.length > 5000);
  const answers = await python("config.operate", cases.map((test) => test.slice(0, 3)));
  cases.forEach(([config, method, args, ours], index) => {
    const outcome = ours._tag === "Right" ? { value: ours.right } : { error: ours.left.kind };
    const expected = answers[index].error === "KeyError" ? { error: "MissingKey" } : answers[index];
    assert.deepEqual({ config, method, args, outcome }, { config, method, args, outcome: expected });
  });
});

Deno.test("each name finds its value, whatever the names and the delimiter hold", () => {
  const name = fc.string({ unit: fc.constantFrom(..."a./\\→😀\r_"), maxLength: 4 }).map((text) => `k${text}`);
  fc.assert(fc.property(configs(name), fc.constantFrom(undefined, ".", "/", "😀", "_"), (config, delimiter) => {
    const values = (keys: Config.ConfigKey[]) => keys.map((key) => unwrap(Config.get(config, key)));
    assert.deepEqual(values(unwrap(Config.names(config, { delimiter }))), values(unwrap(Config.nameTuples(config))));
  }));
});

Deno.test("lists take indexes from either end, and answer for their members", async () => {
  const config = { bands: ["g", "r", { name: "i" }] };
  assert.equal(unwrap(Config.get(config, ".bands.-1.name")), "i");
  assert.deepEqual(unwrap(Config.remove(config, "/bands/0")), { bands: ["r", { name: "i" }] });
  assert.equal(unwrap(Config.has(config, ".bands.r")), true);
  assert.equal(unwrap(Config.has(config, ".bands.length")), false);
  await assertFails(Config.set(config, ".bands.3", "z"), "InvalidConfig", /"bands" has no item "3"/);
  await assertFails(Config.set(config, ".bands.0.x", 1), "InvalidConfig", /is a string, not a mapping/);
  await assertFails(Config.get(config, "bnads"), "MissingKey", /did you mean "bands"/);
  await assertFails(Config.section(config, "bands"), "InvalidConfig", /a list/);
});

Deno.test("a configuration is frozen throughout, and shares nothing with the caller's objects", () => {
  const mine = { a: { list: [1] } };
  const config = unwrap(Config.set(unwrap(Config.from(mine)), "b", mine.a));
  mine.a.list.push(2);
  assert.deepEqual(config, { a: { list: [1] }, b: { list: [1] } });
  for (const path of unwrap(Config.nameTuples(config))) assert.ok(Object.isFrozen(unwrap(Config.get(config, path))));
  const copy = unwrap(Config.toObject(config)) as typeof mine;
  copy.a.list.push(3);
  assert.deepEqual(unwrap(Config.section(config, "a")), { list: [1] });
  assert.equal(unwrap(Config.equals(config, { b: { list: [1] }, a: { list: [1] } })), true);
});

Deno.test("__proto__ and constructor are keys like any other", async () => {
  const made = [
    unwrap(Config.parse("__proto__: {x: 1}")),
    unwrap(Config.parse('{"__proto__": {"x": 1}}', { format: "json" })),
    unwrap(Config.set({}, "__proto__", { x: 1 })),
    unwrap(Config.set({}, ".__proto__.x", 1)),
    unwrap(Config.update({}, JSON.parse('{"__proto__": {"x": 1}}'))),
  ];
  for (const config of made) {
    assert.equal(unwrap(Config.dump(config)), "__proto__:\n  x: 1\n");
    assert.equal(Object.getPrototypeOf(config), Object.prototype);
    assert.deepEqual(unwrap(Config.remove(config, "__proto__")), {});
  }
  assert.equal("x" in {}, false);
  await assertFails(Config.get({}, "constructor"), "MissingKey");
});

Deno.test("bad arguments give errors that name the cause", async () => {
  const loop: Record<string, unknown> = {};
  loop.self = loop;
  await assertFails(Config.from(loop), "LimitExceeded", /contains itself/);
  await assertFails(Config.from([1]), "InvalidConfig", /a mapping is needed, not a list/);
  await assertFails(Config.set({}, "a", () => 1), "InvalidConfig", /cannot hold a function/);
  await assertFails(Config.set({}, ".a".repeat(101), 1), "LimitExceeded", /100 levels/);
  await assertFails(Config.get({}, []), "InvalidArgument", /one or more names/);
  await assertFails(Config.names({}, { delimiter: "x" }), "InvalidArgument", /delimiter "x"/);
  await assertFails(Config.dump({}, { format: "toml" as "yaml" }), "InvalidArgument", /"toml"/);
  await assertFails(Config.parse("a: !include b.yaml"), "InvalidConfig", /line 1, column 4.*loadText/);
  await assertFails(Config.parse("a: {includeConfigs: b.yaml}"), "InvalidConfig", /loadText/);
  await assertFails(Config.updateParameters({}, {}, {}, {}), "InvalidArgument", /toUpdate/);
});

Deno.test("pretty puts each value on a line, in order", () => {
  const config = unwrap(Config.parse("b: [2020-01-02]\na: !!binary aGk="));
  assert.equal(unwrap(Config.pretty(config)), '{\n  "a": "<2 bytes>",\n  "b": [\n    "2020-01-02"\n  ]\n}');
});

testWith([REFERENCE], "dump writes the reference's text", async () => {
  const config = { z: [1, { y: "yes", x: [[], {}] }], a: { n: null, f: 1.5e-7, s: "010", t: "a: b" }, m: true };
  for (const format of ["yaml", "json"] as const) {
    assert.equal(unwrap(Config.dump(config, { format })), await python("config.dump", config, format));
  }
});

testWith([REFERENCE], "updateParameters changes what the reference changes", async () => {
  const full = { part: { a: 1, b: { c: 2, d: 3 }, e: 4 } };
  const given: Data[] = [{}, { other: 1 }, { part: { a: 0, b: { c: 0 } } }, { part: { part: { a: 0 } } }];
  const changes = [{ toUpdate: { a: 9, ".x.y": 8 } }, { toCopy: ["a", ".b.c"] }, { toMerge: ["b"] }];
  const kinds = [[{ component: "part" }, full], [{ component: "part" }, full.part], [{}, full.part]] as const;
  for (const config of given) {
    for (const change of changes.flatMap((one) => [one, { ...one, overwrite: false }])) {
      for (const [kind, whole] of kinds) {
        assert.deepEqual(
          unwrap(Config.updateParameters(config, kind, whole, change)),
          await python("config.update_parameters", config, kind, whole, change),
          JSON.stringify([config, kind, whole, change]),
        );
      }
    }
  }
});

testWith([REFERENCE], "whole floats and keys that are not text keep their Python types through changes", async () => {
  const text = "a: {f: 30.0, i: 30, t: !!float 2, l: [1, 1.0, 1.0e+3]}\nk: {1: x, 20: 2.0}\nb: {no: 1}\ns: {'1': x}";
  const config = unwrap(Config.parse(text));
  assert.deepEqual(config.a, { f: 30, i: 30, t: 2, l: [1, 1, 1000] });
  const [theirs] = await python("config.rewrite_yaml", [text], {});
  const copies = [Config.merge(config, { a: { f: 1 } }), Config.from(unwrap(Config.toObject(config)))].map(unwrap);
  for (const same of [config, ...copies]) assert.equal(unwrap(Config.dump(same)), theirs);
  const json = (value: Result<Data>) => unwrap(Config.dump(unwrap(value), { format: "json" }));
  const small = unwrap(Config.parse('{"f": 1.0, "l": [1, 2.0, 3]}', { format: "json" }));
  assert.equal(json(Config.remove(small, ".l.0")), '{"f": 1.0, "l": [2.0, 3]}');
  assert.equal(json(Config.set(small, ".l.1", 4)), '{"f": 1.0, "l": [1, 4, 3]}');
  assert.equal(json(Config.set(small, "f", 4)), '{"f": 4, "l": [1, 2.0, 3]}');
  assert.equal(json(Config.update(small, { f: 4 })), '{"f": 4, "l": [1, 2.0, 3]}');
});
