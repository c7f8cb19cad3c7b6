import { startOfYear } from "./calendar.ts";
import { DAY, floorDivide, roundDivide, SECOND } from "./instant.ts";
import { dayLength, fromReading, type TimeScale } from "./scales.ts";

/** A way to write a time as one number. */
export type NumericFormat =
  | "mjd"
  | "jd"
  | "unix"
  | "unix_tai"
  | "unix_tai_fast"
  | "gps"
  | "cxcsec"
  | "galexsec"
  | "plot_date"
  | "stardate"
  | "jyear"
  | "byear"
  | "decimalyear";

/** A count of equal units from an origin, both in nanoseconds of a calendar whose days all have 86,400 s. */
interface Count {
  readonly origin: bigint;
  readonly unit: bigint;
  /** The scale that the format's definition fixes, where it does. */
  readonly scale?: TimeScale;
}

const JULIAN_YEAR = 31_557_600n * SECOND;
const BESSELIAN_YEAR = 31_556_925_974_678_400n;

const COUNTS: Readonly<Record<Exclude<NumericFormat, "decimalyear">, Count>> = {
  mjd: { origin: -40_587n * DAY, unit: DAY },
  jd: { origin: -2_440_587n * DAY - DAY / 2n, unit: DAY },
  unix: { origin: 0n, unit: SECOND, scale: "utc" },
  unix_tai: { origin: 0n, unit: SECOND, scale: "tai" },
  // The reference adds this name to astropy's, so its queries accept it.
  unix_tai_fast: { origin: 0n, unit: SECOND, scale: "tai" },
  gps: { origin: 3657n * DAY + 19n * SECOND, unit: SECOND, scale: "tai" },
  cxcsec: { origin: 10_227n * DAY, unit: SECOND, scale: "tt" },
  galexsec: { origin: 3657n * DAY, unit: SECOND, scale: "utc" },
  plot_date: { origin: -719_163n * DAY, unit: DAY, scale: "utc" },
  stardate: { origin: 127_289n * DAY + 39_600n * SECOND, unit: 34_367_056_358_400n, scale: "tai" },
  jyear: { origin: 10_957n * DAY + DAY / 2n - 2000n * JULIAN_YEAR, unit: JULIAN_YEAR },
  byear: { origin: -25_568n * DAY + 81_352n * DAY / 100_000n - 1900n * BESSELIAN_YEAR, unit: BESSELIAN_YEAR },
};

/** The names of the numeric formats. */
export const NUMERIC_FORMATS: readonly string[] = [...Object.keys(COUNTS), "decimalyear"];

// Numbers are held in fixed point, with more binary places than a nanosecond needs in any unit.
const ONE = 1n << 96n;
// Past these sizes every format is far outside the years that can be stored.
const LARGEST_COUNT = 1e12;
const LARGEST_YEAR = 9999;

function toFixedPoint(value: number): bigint {
  return BigInt(Math.round(Math.min(Math.max(value, -LARGEST_COUNT), LARGEST_COUNT) * Number(ONE)));
}

/** The fraction is a share of the year's real length, which in UTC includes its leap seconds. */
function readDecimalYear(value: number, scale: TimeScale): bigint {
  const year = Math.min(Math.max(Math.floor(value), 0), LARGEST_YEAR);
  const [day, nextYear] = [startOfYear(year), startOfYear(year + 1)];
  const share = toFixedPoint(value) - BigInt(year) * ONE;
  if (scale !== "utc") {
    return fromReading({ day, sinceMidnight: roundDivide(share * (nextYear - day) * DAY, ONE) }, scale);
  }
  const [start, end] = [day, nextYear].map((day) => fromReading({ day, sinceMidnight: 0n }, scale));
  return start + roundDivide(share * (end - start), ONE);
}

/** The instant that a number stands for. A fraction of a UTC day is a share of its real length, as in astropy. */
export function readNumber(value: number, format: NumericFormat, givenScale: TimeScale): bigint {
  if (format === "decimalyear") return readDecimalYear(value, givenScale);
  const { origin, unit, scale = givenScale } = COUNTS[format];
  const count = origin * ONE + toFixedPoint(value) * unit;
  const day = floorDivide(count, DAY * ONE);
  const sinceMidnight = roundDivide((count - day * DAY * ONE) * dayLength(day, scale), DAY * ONE);
  return fromReading({ day, sinceMidnight }, scale);
}
