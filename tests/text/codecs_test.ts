import assert from "node:assert/strict";
import { attempt, isButlerError } from "../../lib/result/mod.ts";
import { formatJson, parseJson } from "../../lib/text/json.ts";
import { asFloat, formatYaml, parseYaml } from "../../lib/text/yaml.ts";
import { fc } from "../support/fast_check.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { python } from "../support/reference.ts";
import { typed, wholeFloats } from "./typed.ts";

const SCALARS = [
  ..."yes Yes YES yEs no y n Y N on off Off true True tRUE ~ null Null nULL None".split(" "),
  ..."1e5 1e+5 1.e+5 1.5e5 1.5e-5 010 08 0o10 0x1F 0b101 1_000 +1 -0 -0.0 .5 -.5 +.5 5. 1:30 1:60 1:30.5".split(" "),
  ...".inf -.INF .NaN nan inf 9007199254740993 -123456789012345678901234567890 0. 00 0_ 0x_ 1__ 1,000".split(" "),
  ..."2020-01-02 2020-1-2 2020-13-01 2021-02-29 2020-01-02T03:04:05 2020-01-02t3:04:05.123456789Z".split(" "),
  ...["2020-01-02 03:04:05 -5", "2020-01-02 03:04:05.5+05:30", "2020-01-02 03:04:60", "0000-01-01", "12:30:45"],
];

function spelledFrom(characters: string, maxLength: number) {
  return fc.string({ unit: fc.constantFrom(...characters), minLength: 1, maxLength });
}

const NUMBER_LIKE = spelledFrom("00112589_.:-+exbo", 7);
const TEXT = fc.oneof(
  fc.constantFrom(...SCALARS, "", "<<", "=", "__proto__", "x".repeat(200), "word ".repeat(40)),
  NUMBER_LIKE,
  spelledFrom(" \t\n\r#:-?,[]{}&*!|>'\"%@`\\a\x00\x85\xa0\u2028\ufeffé😀", 6),
  fc.string({ unit: "binary", maxLength: 5 }),
);
const JSON_SCALAR = fc.oneof(
  TEXT,
  TEXT,
  fc.double(),
  fc.integer(),
  fc.bigInt({ min: 2n ** 53n, max: 2n ** 90n }),
  fc.constantFrom(null, true, false, NaN, -Infinity, -0, 1e21, 1e-7),
);
const YAML_SCALAR = fc.oneof(
  { arbitrary: JSON_SCALAR, weight: 8 },
  fc.uint8Array({ maxLength: 80 }),
  fc.constantFrom(
    Temporal.PlainDate.from("0987-06-05"),
    Temporal.PlainDateTime.from("2020-01-02T03:04:05.000006"),
    Temporal.Instant.from("2020-01-02T03:04:00Z"),
  ),
);

function documents(scalar: fc.Arbitrary<unknown>, count: number) {
  const nest = (item: fc.Arbitrary<unknown>) =>
    fc.oneof(item, fc.array(item, { maxLength: 3 }), fc.dictionary(TEXT, item, { maxKeys: 3, noNullPrototype: true }));
  return fc.sample(nest(nest(nest(scalar))), count);
}

async function assertReadAlike(texts: string[], reader: string, read: (text: string) => unknown) {
  const answers = await python(reader, texts);
  texts.forEach((text, index) => {
    const ours = attempt(() => read(text));
    if (ours._tag === "Left") assert.ok(isButlerError(ours.left, "CorruptData"), `${text}: ${ours.left.stack}`);
    assert.deepEqual(
      { text, value: ours._tag === "Right" ? typed(ours.right) : undefined },
      { text, value: answers[index].error ? undefined : wholeFloats(answers[index].value) },
    );
  });
}

testWith([REFERENCE], "parseYaml gives each plain scalar the meaning that PyYAML gives it", async () => {
  const texts = [...SCALARS, ...fc.sample(NUMBER_LIKE, 5000)].map((scalar) => `key: ${scalar}\n`);
  await assertReadAlike(texts, "config.read_yaml", parseYaml);
});

testWith([REFERENCE], "parseYaml agrees with PyYAML on anchors, merges, tags and block text", async () => {
  const texts = [
    "a: &x {p: 1, q: 2}\nb: &y {q: 3, r: 4}\nc: {p: 0, <<: [*x, *y]}\nd: {'<<': 1}",
    "a: 1\na: 2",
    "[!!str 1, !!int '0x10', !!float '1.5', !!bool 'on', !!null x, !!binary aGk=, !!timestamp 2020-01-02]",
    "a: |\n  one\n   two\nb: >-\n  three\n  four\n\n  five\nc: |+\n  six\n\n",
    '%YAML 1.1\n---\na:\n- b:\n  c: "\\x41\\u00e9\\N"\n...\n',
    ...[
      "",
      "# nothing",
      "---",
      "a: *missing",
      "a: 1\n---\nb: 2",
      "a: !python/object x",
      "{a: 1",
      "a:\n\tb: 1",
      "[a]: 1",
    ],
  ];
  await assertReadAlike(texts, "config.read_yaml", parseYaml);
});

testWith([REFERENCE], "YAML carries the same values from us to PyYAML, and back in each of its styles", async () => {
  const values = documents(YAML_SCALAR, 1000);
  const texts = values.map((value) => formatYaml(value));
  const answers = await python("config.read_yaml", texts);
  values.forEach((value, index) => assert.deepEqual(answers[index], { value: typed(value) }, texts[index]));
  for (const style of [{}, { default_flow_style: true }, { default_style: '"' }]) {
    const theirs: string[] = await python("config.rewrite_yaml", texts, style);
    values.forEach((value, index) => assert.deepEqual(typed(parseYaml(theirs[index])), typed(value), theirs[index]));
  }
  values.forEach((value, index) => assert.deepEqual(typed(parseYaml(texts[index])), typed(value), texts[index]));
});

testWith([REFERENCE], "JSON is written as Python writes it, and read as Python reads it", async () => {
  const values = documents(JSON_SCALAR, 1000);
  const texts = values.map((value) => formatJson(value, { spaced: true, ascii: true }));
  assert.deepEqual(await python("config.rewrite_json", texts), texts);
  values.forEach((value, index) => assert.deepEqual(typed(parseJson(texts[index])), typed(value), texts[index]));
  const odd = fc.sample(spelledFrom('[]{}",:01.e-\\ ', 6), 3000);
  await assertReadAlike([...texts, ...odd, '{"a": 1, "a": 2}', "1e999", "[1,]", ""], "config.read_json", parseJson);
});

Deno.test("asFloat keeps a whole number a float", () => {
  assert.equal(formatYaml({ a: asFloat(30), b: asFloat(1e22) }), "a: 30.0\nb: 1.0e+22\n");
  assert.equal(formatJson([asFloat(30), 30]), "[30.0,30]");
});

Deno.test("the codecs refuse deep nesting, alias bombs and values that contain themselves", async () => {
  const deep = "[".repeat(100_000) + "]".repeat(100_000);
  await assertFails(attempt(() => parseYaml(deep)), "LimitExceeded", /100 levels/);
  await assertFails(attempt(() => parseJson(deep)), "LimitExceeded", /100 levels/);
  const levels = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`).join(", ")}]`);
  await assertFails(attempt(() => parseYaml(`a0: &a0 x\n${levels.join("\n")}`)), "LimitExceeded", /aliases/);
  await assertFails(attempt(() => parseYaml("&a [*a]")), "CorruptData", /inside its own anchor/);
  const loop: unknown[] = [];
  loop.push(loop);
  await assertFails(attempt(() => formatYaml(loop)), "LimitExceeded", /contains itself/);
  await assertFails(attempt(() => formatJson(loop)), "LimitExceeded", /contains itself/);
});
