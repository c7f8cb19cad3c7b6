import assert from "node:assert/strict";
import { attempt } from "../../lib/result/mod.ts";
import * as time from "../../lib/time/mod.ts";
import { fc } from "../support/fast_check.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { python } from "../support/reference.ts";

// Astropy's two doubles may round a half nanosecond the other way. TDB, and TCB through it, come from a shorter series.
const TOLERANCES: Record<string, bigint> = { "": 1n, tai: 1n, utc: 1n, tt: 1n, tcg: 1n, tdb: 3000n, tcb: 3000n };
// Astropy turns these into days with ordinary doubles, which loses up to a microsecond.
const ROUNDED_FORMATS = /^(jyear|byear|stardate)\//;

function instants(count: number) {
  const share = fc.noBias(fc.bigInt(time.DAY, time.MAX_TIME - time.DAY));
  return fc.sample(share, count);
}

/** Asserts that both programs refuse each literal, or read the same instant; gives how many they read. */
async function assertSameLiterals(texts: string[]) {
  const theirs: (string | null)[] = await python("times.literals", texts);
  const differing = texts.flatMap((text, i) => {
    const ours = attempt(() => time.parseTimeLiteral(text));
    if (ours._tag === "Left") return theirs[i] === null ? [] : [`${text}: ${ours.left.message}`];
    if (theirs[i] === null) return [`${text}: the reference refuses it`];
    const gap = ours.right - BigInt(theirs[i]);
    const tolerance = TOLERANCES[/\/([a-z]+)$/i.exec(text)?.[1].toLowerCase() ?? ""] +
      (ROUNDED_FORMATS.test(text) ? 1000n : 0n);
    return gap > tolerance || -gap > tolerance ? [`${text}: ${gap} ns apart`] : [];
  });
  assert.deepEqual(differing, []);
  return theirs.filter((value) => value !== null).length;
}

testWith([REFERENCE], "the earliest and latest times are the reference's", async () => {
  assert.deepEqual([time.MIN_TIME, time.MAX_TIME].map(String), await python("times.limits"));
});

testWith([REFERENCE], "literals in each format and scale give the reference's instants", async () => {
  const texts = instants(8).flatMap((instant) => {
    const days = Number(instant) / 864e11;
    const [date, clock] = time.formatTime(instant).split("T");
    const numbers = {
      mjd: 40587 + days,
      jd: 2440587.5 + days,
      plot_date: 719163 + days,
      stardate: (days - 127289) / 0.397766856,
      ...Object.fromEntries(["unix", "unix_tai", "gps", "cxcsec", "galexsec"].map((name) => [name, days * 43200])),
      ...Object.fromEntries(["jyear", "byear", "decimalyear"].map((name) => [name, 1970 + days / 366])),
    };
    return [
      ...Object.entries(numbers).map(([format, value]) => `${format}/${value.toFixed(11)}`),
      numbers.mjd.toFixed(6),
      date,
      `${date} ${clock}`,
      `isot/${date}T${clock.slice(0, 5)}`,
      `+0${date}T${clock}`,
      `${date.slice(0, 4)}:${String(1 + Math.floor(days) % 365).padStart(3, "0")}:${clock}`,
    ].flatMap((text) => Object.keys(TOLERANCES).map((scale) => scale ? `${text}/${scale}` : text));
  });
  assert.equal(await assertSameLiterals(texts), texts.length);
});

testWith([REFERENCE], "each of astropy's formats is read or refused as the reference does", async () => {
  const { formats, scales } = await python("times.names");
  const values = ["2000.5", "2020-03-04", "+02020-03-04T01:02:03", "2020:064:01:02"];
  const texts = formats.flatMap((format: string) => values.map((value) => `${format}/${value}`));
  assert.ok(await assertSameLiterals(texts) >= 16);
  assert.deepEqual(scales.filter((scale: string) => !(scale in TOLERANCES)), ["ut1", "local"]);
});

testWith([REFERENCE], "every half year since 1970 ends with the reference's leap second, or with none", async () => {
  const texts = [];
  for (let year = 1970; year <= 2030; year++) {
    for (const [date, next] of [[`${year}-06-30`, `${year}-07-01`], [`${year}-12-31`, `${year + 1}-01-01`]]) {
      texts.push(`${date}T23:59:60.05`, next, `unix/${Date.parse(next) / 1000 - 100}.25`);
    }
  }
  assert.equal(await assertSameLiterals(texts), texts.length);
});

testWith([REFERENCE], "odd literals are read or refused as the reference does", async () => {
  // deno-fmt-ignore
  await assertSameLiterals([
    "2020-1-2 3:4:5", "2020-01-02 03:04:05.", "2020-01-02 03:04:05.1234567891234", "2020-01-02 03:04:05+00:00",
    "2020-01-02T03:04:05+00:00/tai", "MJD/58000.5/TAI", "58000.", ".5", "-1.5", "1969-12-31 23:59:55", "1900-01-01",
    "9999-12-31", "2100-01-01/tai", "mjd/99999999.0", "2020-02-29", "2021-02-29", "2020-13-01", "2020-00-10",
    "2020-01-00", "2020-01-01 24:00:00", "2020-01-01 00:60:00", "2020-01-01 00:00:61", "2020:366", "2020:1", "2020:000",
    "2020:367", "20-01-01", "58000", "", "now", "iso/2020-01-01T00:00:00", "isot/2020-01-01 00:00:00", "mjd/2020-01-01",
    "jdd/5.0", "58000.0/gmt", "58000.0/local", "2020-01-01 12", "2020/01/01", "jyear/12345.0", "unix/-5.0",
  ]);
});

testWith([REFERENCE], "times are written as astropy writes them", async () => {
  const leap = time.parseTime("2016-12-31T23:59:60/utc");
  const edges = [-1n, 0n, 499_999_999n, 999_999_999n, time.SECOND].map((offset) => leap + offset);
  const cases = [...instants(40), ...edges, time.MAX_TIME - 1n].flatMap((instant) =>
    (["tai", "utc", "tt"] as const).flatMap((scale) =>
      [0, 3, 9].map((digits) => [instant, digits === 3 ? "iso" : "isot", scale, digits] as const)
    )
  );
  assert.deepEqual(
    cases.map(([instant, format, scale, digits]) => time.formatTime(instant, { format, scale, digits })),
    await python("times.formatted", cases.map(([instant, ...rest]) => [String(instant), ...rest])),
  );
});

testWith([REFERENCE], "timespans combine and print as the reference's do", async () => {
  const second = 1_700_000_000n * time.SECOND;
  const points = [time.MIN_TIME, second - 600n, second - 1n, second, time.MAX_TIME];
  const spans = points.flatMap((begin, i) => points.slice(i + 1).map((end) => time.makeTimespan(begin, end)));
  spans.push(time.EMPTY_TIMESPAN);
  const bounds = (span: time.Timespan) => [String(span.begin), String(span.end)];
  const pairs = spans.flatMap((a) => spans.map((b) => [a, b]));
  assert.deepEqual(
    pairs.map(([a, b]) => ({
      text: time.formatTimespan(a),
      overlaps: time.timespansOverlap(a, b),
      contains: time.timespanContains(a, b),
      intersection: bounds(time.timespanIntersection(a, b)),
      difference: time.timespanDifference(a, b).map(bounds),
    })),
    await python("times.span_facts", pairs.map((pair) => pair.map(bounds))),
  );
});
