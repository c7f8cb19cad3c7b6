import { fail } from "../result/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import { DAY, floorDivide, roundDivide } from "./instant.ts";
import { type ClockReading, fromUtc, toUtc, utcDayLength } from "./leap_seconds.ts";

/** A time scale that converts to TAI by rule. */
export type TimeScale = "tai" | "utc" | "tt" | "tcg" | "tdb" | "tcb";

const SCALES: readonly TimeScale[] = ["tai", "utc", "tt", "tcg", "tdb", "tcb"];

const TT_MINUS_TAI = 32_184_000_000n;
// TT, TCG and TCB all read the same at 1977-01-01 00:00:00 TAI, and part at rates that the IAU has fixed.
const COMMON_ORIGIN = 2557n * DAY + TT_MINUS_TAI;
const RATE_UNIT = 10n ** 19n;
const TCG_RATE = 6_969_290_134n;
const TCB_RATE = 155_051_976_800n;
const TDB_AT_ORIGIN = -65_500n;
const J2000 = 10_957n * DAY + DAY / 2n;

// The largest terms of Fairhead and Bretagnon's series for TDB - TT: microseconds, radians per millennium, radians.
const TDB_TERMS = [
  [1656.674564, 6283.075849991, 6.240054195],
  [22.417471, 5753.384884897, 4.296977442],
  [13.839792, 12566.151699983, 6.19690441],
  [4.770086, 529.690965095, 0.444401603],
  [4.67674, 6069.776754553, 4.021195093],
  [2.256707, 213.299095438, 5.543113262],
  [1.694205, -3.523118349, 5.025132748],
  [1.554905, 77713.77146792, 5.19846709],
  [1.276839, 7860.419392439, 5.988822341],
  [1.193379, 5223.693919802, 3.64982373],
  [1.115322, 3930.20969622, 1.422745069],
  [0.794185, 11506.769769794, 2.322313077],
  [0.600309, 1577.343542448, 2.678271909],
  [0.496817, 6208.294251424, 5.696701824],
  [0.486306, 5884.926846583, 0.520007179],
  [0.468597, 6244.942814354, 5.866398759],
  [0.447061, 26.2983198, 3.615796498],
  [0.435206, -398.149003408, 4.349338347],
  [0.432392, 74.781598567, 2.435898309],
  [0.37551, 5507.553238667, 4.103476804],
];

function tdbMinusTt(count: bigint): bigint {
  const millennia = Number(count - J2000) / (365_250 * Number(DAY));
  let microseconds = 102.156724 * millennia * Math.sin(6283.075849991 * millennia + 4.249032005);
  for (const [size, rate, phase] of TDB_TERMS) microseconds += size * Math.sin(rate * millennia + phase);
  return BigInt(Math.round(microseconds * 1000));
}

function uniformToTt(count: bigint, scale: Exclude<TimeScale, "utc">): bigint {
  switch (scale) {
    case "tai":
      return count + TT_MINUS_TAI;
    case "tt":
      return count;
    case "tcg":
      return count - roundDivide((count - COMMON_ORIGIN) * TCG_RATE, RATE_UNIT);
    case "tdb":
      return count - tdbMinusTt(count);
    case "tcb":
      return uniformToTt(count - roundDivide((count - COMMON_ORIGIN) * TCB_RATE, RATE_UNIT) + TDB_AT_ORIGIN, "tdb");
  }
}

/** Checks the name of a scale, in either case. `action` starts the error message. */
export function toScale(name: string, action: string): TimeScale {
  const lower = String(name).toLowerCase();
  if (lower === "ut1") {
    fail("Unsupported", `${action}: UT1 needs tables of the Earth's rotation; use UTC, which is within 0.9 s of it`);
  }
  return SCALES.find((scale) => scale === lower) ??
    fail("InvalidArgument", `${action}: the scale is not one of ${SCALES.join(", ")}${didYouMean(lower, SCALES)}`);
}

/** The nanoseconds that a clock of a scale counts in a day. */
export function dayLength(day: bigint, scale: TimeScale): bigint {
  return scale === "utc" ? utcDayLength(day) : DAY;
}

/** The instant at which a clock of a scale shows a reading. */
export function fromReading(reading: ClockReading, scale: TimeScale): bigint {
  if (scale === "utc") return fromUtc(reading);
  return uniformToTt(reading.day * DAY + reading.sinceMidnight, scale) - TT_MINUS_TAI;
}

/** What a clock of a scale shows at an instant. */
export function toReading(time: bigint, scale: TimeScale): ClockReading {
  if (scale === "utc") return toUtc(time);
  let count = time;
  // The scales run at rates within 2e-8 of each other, so each correction gains seven digits.
  for (let step = 0; step < 3 && scale !== "tai"; step++) count += time + TT_MINUS_TAI - uniformToTt(count, scale);
  const day = floorDivide(count, DAY);
  return { day, sinceMidnight: count - day * DAY };
}
