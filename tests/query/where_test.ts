import assert from "node:assert/strict";
import { DEFAULT_UNIVERSE } from "../../lib/config/defaults/universe.ts";
import { buildUniverse } from "../../lib/dimensions/build_universe.ts";
import { dimensionGroup } from "../../lib/dimensions/group.ts";
import { formatPredicate } from "../../lib/query/format.ts";
import { DEEPEST_EXPRESSION } from "../../lib/query/parse.ts";
import { LONGEST_EXPRESSION } from "../../lib/query/tokens.ts";
import { readWhere } from "../../lib/query/where.ts";
import { attempt, unwrap } from "../../lib/result/mod.ts";
import { assertReadOrRefused, mutations } from "../sky/mutations.ts";
import { assertFails } from "../support/outcomes.ts";
import { ALPHABET, BIND, EXPRESSIONS } from "./expressions.ts";

const universe = buildUniverse(DEFAULT_UNIVERSE);
const scope = { universe, group: dimensionGroup(universe, ["visit", "detector"]), datasetTypes: ["calexp"] };
const read = (text: string, bind: Record<string, unknown> = BIND) => attempt(() => readWhere(scope, text, bind));
const shown = (text: string, bind?: Record<string, unknown>) => formatPredicate(unwrap(read(text, bind)));

Deno.test("operators bind as in SQL", () => {
  assert.equal(shown("visit = 1 or not detector = 2 And band = 'r'"), "visit = 1 OR (NOT detector = 2 AND band = 'r')");
  assert.equal(shown("visit - 1 - 2 * 3 % 4 > -detector"), "(visit - 1) - ((2 * 3) % 4) > -detector");
  assert.equal(shown("visit NOT IN (-3..4:2, 7)"), "NOT (visit IN (7) OR visit IN (-3..4:2))");
});

Deno.test("names resolve to dimensions, fields and dataset fields", () => {
  assert.equal(shown("visit.id = detector.id"), "visit = detector");
  assert.equal(
    shown("raft = run AND visit.physical_filter = 'x'"),
    "detector.raft = calexp.run AND physical_filter = 'x'",
  );
  assert.equal(shown("raft = 'x'", { raft: "hidden" }), "'hidden' = 'x'");
});

Deno.test("IS NULL means the same as = NULL", () => {
  assert.deepEqual(read("visit.azimuth IS NULL"), read("visit.azimuth = NULL"));
  assert.deepEqual(read("exposure.can_see_sky is not null"), read("null != exposure.can_see_sky"));
});

Deno.test("a byte order mark, CRLF and doubled quotes are read", () => {
  assert.equal(shown("\ufeffband = 'it''s'\r\n\tAND visit = 1\r\n"), "band = 'it''s' AND visit = 1");
  assert.equal(shown(" \n"), "TRUE");
});

Deno.test("a bound value takes the type of what it is compared with", () => {
  const expected = read("visit.timespan.end > T'2024-03-01T12:00:00/tai'");
  for (const time of ["2024-03-01T12:00:00", 1709294400_000000000n, new Date("2024-03-01T11:59:23Z")]) {
    assert.deepEqual(read("visit.timespan.end > :time", { time }), expected);
  }
  const id = "0F0E0D0C-0B0A-4908-8706-050403020100";
  assert.deepEqual(read("dataset_id IN (:ids)", { ids: new Set([id]) }), read(`dataset_id IN (UUID('${id}'))`));
});

Deno.test("a mistake has carets under it, on its own line", async () => {
  const error = await assertFails(read("instrument = 'HSC'\n  AND visitt = 3\n  AND band = 'r'"), "InvalidQuery");
  assert.deepEqual(error.message.split("\n"), [
    'Cannot use the expression: "visitt" is not a dimension or a field; did you mean "visit"?',
    "    AND visitt = 3",
    "        ^^^^^^",
  ]);
  const long = await assertFails(
    read(`${"visit = 1 OR ".repeat(500)}visit = 'x' ${"OR visit = 2 ".repeat(500)}`),
    "InvalidQuery",
  );
  const [, line, carets] = long.message.split("\n");
  assert.equal(line.slice(carets.indexOf("^"), carets.length), "visit = 'x'");
  assert.ok(line.length < 200);
});

Deno.test("each kind of mistake says what is wrong, and where", async () => {
  const cases: [text: string, marked: string, reason: RegExp][] = [
    ["detector.purpos = 'x'", "detector.purpos", /did you mean "detector.purpose"/],
    ["obs_id = 'x'", "obs_id", /did you mean "exposure.obs_id"/],
    ["name = 'x'", "name", /ambiguous.*"visit.name"/],
    ["calexpp.run = 'x'", "calexpp.run", /not joined.*did you mean "calexp"/],
    ["visit = :numbre", ":numbre", /did you mean "number"/],
    ["visit = :numbers", ":numbers", /only stand inside IN/],
    ["band IN (:numbers)", ":numbers", /band is text and 1 is an integer/],
    ["visit.region OVERLAPS CIRLCE(1, 2, 3)", "CIRLCE(1, 2, 3)", /did you mean "CIRCLE"/],
    ["visit.region OVERLAPS POINT(1, 91)", "POINT(1, 91)", /91/],
    ["visit.timespan OVERLAPS T'2024-02-30'", "T'2024-02-30'", /no such date/],
    ["ingest_date > '2024-01-01'", "ingest_date > '2024-01-01'", /a time is written T'/],
    ['band = "r"', '"', /single quotes/],
    ["band = 'r", "'", /never closed/],
    ["visit == 1", "=", /write "="/],
    ["visit = 1 band = 'r'", "band", /expected an operator/],
    ["visit", "visit", /a condition is needed/],
    ["visit IN (9..1)", "9..1", /backwards/],
    ["visit IN (1..9:0)", "1..9:0", /stride/],
    ["visit = 9223372036854775808", "9223372036854775808", /64 bits/],
    ["constructor = 1", "constructor", /not a dimension/],
  ];
  for (const [text, marked, reason] of cases) {
    const [, line, carets] = (await assertFails(read(text), "InvalidQuery", reason)).message.split("\n");
    assert.equal(line.slice(carets.indexOf("^"), carets.length), marked);
  }
});

Deno.test("an expression past the limits of length or depth is refused", async () => {
  await assertFails(read(" ".repeat(LONGEST_EXPRESSION + 1)), "LimitExceeded", /1000000 characters/);
  const nests = [
    (n: number) => `${"(".repeat(n)}visit = 1${")".repeat(n)}`,
    (n: number) => `${"NOT ".repeat(n)}visit = 1`,
    (n: number) => `visit = ${"-".repeat(n)}detector`,
    (n: number) => `visit = 1${" + 1".repeat(n)}`,
  ];
  for (const nest of nests) {
    unwrap(read(nest(DEEPEST_EXPRESSION - 1)));
    await assertFails(read(nest(DEEPEST_EXPRESSION + 1)), "LimitExceeded", /nests more than 100/);
    await assertFails(read(nest(100_000)), "LimitExceeded");
  }
});

Deno.test("mutated expressions are read, or refused with carets", () => {
  const texts = mutations(EXPRESSIONS.map((text) => [...text]), ALPHABET, 20_000).map((parts) => parts.join(""));
  assertReadOrRefused(
    texts,
    (text) => {
      const result = read(text);
      if (result._tag === "Left") assert.match(result.left.message, /\n {2}.*\n {2,}\^+$/u, text);
      return result;
    },
    ["InvalidQuery", "LimitExceeded"],
    (predicate) => assert.doesNotMatch(formatPredicate(predicate), /undefined|\[object/),
  );
});
