import assert from "node:assert/strict";
import * as Time from "../../lib/api/time.ts";
import { attempt, unwrap } from "../../lib/result/mod.ts";
import { parseTimeLiteral, SECOND } from "../../lib/time/mod.ts";
import { assertReadOrRefused, mutations } from "../sky/mutations.ts";
import { fc } from "../support/fast_check.ts";
import { assertFails } from "../support/outcomes.ts";

const at = (input: Time.TimeInput) => unwrap(Time.parse(input));
const span = (begin?: Time.TimeInput, end?: Time.TimeInput) => unwrap(Time.span({ begin, end }));

Deno.test("one instant can be written in many ways", () => {
  const noon = 1_709_294_400n * SECOND;
  // deno-fmt-ignore
  const ways = [
    "2024-03-01T12:00:00", " 2024-03-01 12:00\r\n", "\ufeff2024:061:12:00", "+02024-03-01T12:00:00", "60370.5",
    "jd/2460371", "unix_tai/1709294400", "unix/1709294363", "2024-03-01T11:59:23/utc", "2024-03-01T11:59:23Z",
    "2024-03-02T01:59:23+14:00", "2024-03-01T12:00:32.184/TT", new Date("2024-03-01T11:59:23Z"),
  ];
  for (const way of ways) assert.equal(at(way), noon, String(way));
});

Deno.test("a date with no scale is TAI in plain text, and UTC in a query", () => {
  assert.equal(parseTimeLiteral("2024-03-01") - at("2024-03-01"), 37n * SECOND);
  assert.equal(parseTimeLiteral("60370.5"), at("60370.5"));
  assert.equal(unwrap(Time.parse("2024-03-01", { scale: "utc" })), parseTimeLiteral("2024-03-01"));
});

Deno.test("a leap second is read, written and counted", async () => {
  const leap = at("2016-12-31T23:59:60.5Z");
  assert.equal(at("2017-01-01T00:00:00Z") - at("2016-12-31T23:59:59Z"), 2n * SECOND);
  assert.equal(unwrap(Time.format(leap, { scale: "utc", digits: 1 })), "2016-12-31T23:59:60.5");
  assert.equal(unwrap(Time.toDate(leap)).toISOString(), "2016-12-31T23:59:59.999Z");
  await assertFails(Time.parse("2017-12-31T23:59:60Z"), "InvalidArgument", /no such second/);
});

Deno.test("times one nanosecond apart stay distinct through text, in TAI, UTC and TT", () => {
  const instants = fc.noBias(fc.bigInt(at("1972-01-02"), Time.MAX - 1n));
  fc.assert(fc.property(instants, fc.constantFrom("tai", "utc", "tt"), (instant, scale) => {
    for (const time of [instant, instant + 1n]) {
      assert.equal(at(`${unwrap(Time.format(time, { scale }))}/${scale}`), time);
    }
  }));
});

Deno.test("times outside the stored range become its limits", () => {
  assert.deepEqual(["1900-01-01", -5n, "2200-01-01", "mjd/1e300"].map(at), [Time.MIN, Time.MIN, Time.MAX, Time.MAX]);
});

Deno.test("an empty timespan stays empty when read again, and overlaps nothing", () => {
  const empty = span("2024-01-02", "2024-01-01");
  assert.deepEqual(unwrap(Time.span({ ...empty })), Time.EMPTY);
  assert.equal(unwrap(Time.formatSpan(empty)), "(empty)");
  for (const other of [Time.UNBOUNDED, empty, span("2023-01-01", "2025-01-01")]) {
    assert.deepEqual([unwrap(Time.overlaps(empty, other)), unwrap(Time.overlaps(other, empty))], [false, false]);
  }
});

Deno.test("timespans are half open, and may be open at either end", () => {
  assert.deepEqual(span(), Time.UNBOUNDED);
  assert.deepEqual(span(5n, 5n), { begin: 5n, end: 6n });
  assert.deepEqual([4n, 5n, 8n, 9n].map((t) => unwrap(Time.contains(span(5n, 9n), t))), [false, true, true, false]);
  assert.equal(unwrap(Time.overlaps(span(5n, 9n), span(9n))), false);
  assert.deepEqual(unwrap(Time.intersection(span(5n), span(undefined, 9n))), span(5n, 9n));
  assert.deepEqual(unwrap(Time.difference(span(1n, 20n), span(5n, 9n))), [span(1n, 5n), span(9n, 20n)]);
  assert.equal(unwrap(Time.formatSpan({ begin: "2024-03-01" })), "[2024-03-01T00:00:00, ∞)");
});

Deno.test("bad times are refused with the reason", async () => {
  await assertFails(Time.parse("2023-02-29"), "InvalidArgument", /no such date/);
  await assertFails(Time.parse("mdj/5.0"), "InvalidArgument", /format "mdj" is unknown/);
  await assertFails(Time.parse("2024-01-01/utcc"), "InvalidArgument", /did you mean.*utc/i);
  await assertFails(Time.parse("2024-01-01/ut1"), "Unsupported", /UTC/);
  await assertFails(Time.parse(1709294400 as never), "InvalidArgument", /bigint/);
  await assertFails(Time.parse(new Date(NaN)), "InvalidArgument");
  await assertFails(Time.parse("1".repeat(201)), "LimitExceeded");
  await assertFails(Time.span({ start: "2024-01-01" } as never), "InvalidArgument", /"start"/);
  await assertFails(Time.format(0n, { digits: 10 }), "InvalidArgument", /digits/);
});

Deno.test("damaged time text is refused, or gives an instant that can be stored and written", () => {
  // deno-fmt-ignore
  const samples = [
    "2016-12-31T23:59:60.123456789/utc", "iso/2024-03-01 12:00+02:00", "2024:061:12:00:00/tcb", "60370.5/tdb",
    "fits/+02024-03-01T12:00:00", "decimalyear/2024.5/utc", "decimalyear/2024.5/tcb", "unix/1709294363", "jyear/2e3/tcg",
  ];
  const alphabet = [..."0169.:/-+TZe \n\0é٣", "e308", "e-320", "99999"];
  const inputs = mutations(samples.map((text) => [...text]), alphabet, 10_000).map((parts) => parts.join(""));
  for (const read of [(text: string) => Time.parse(text), (text: string) => attempt(() => parseTimeLiteral(text))]) {
    assertReadOrRefused(inputs, read, ["InvalidArgument"], (time, text) => {
      assert.ok(time >= Time.MIN && time <= Time.MAX, text);
      assert.equal(at(unwrap(Time.format(time))), time, text);
    });
  }
});
