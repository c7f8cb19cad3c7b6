import { SECOND } from "./instant.ts";

/** A way to write a time as a date and a time of day. */
export type CalendarFormat = "iso" | "isot" | "fits" | "yday";

const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d?)(?::(?<second>\d\d?)(?:\.(?<fraction>\d*))?)?`;
const MONTH_DAY = String.raw`-(?<month>\d\d?)-(?<day>\d\d?)`;

/** Each calendar format's pattern, in the order in which they are tried when no format is named. */
export const CALENDAR_PATTERNS: ReadonlyMap<string, RegExp> = new Map<CalendarFormat, RegExp>([
  ["iso", new RegExp(String.raw`^(?<year>\d{4})${MONTH_DAY}(?: ${CLOCK})?$`)],
  ["isot", new RegExp(String.raw`^(?<year>\d{4})${MONTH_DAY}(?:T${CLOCK})?$`, "i")],
  ["fits", new RegExp(String.raw`^(?<year>\d{4}|[+-]\d{5})${MONTH_DAY}(?:T${CLOCK})?$`, "i")],
  ["yday", new RegExp(String.raw`^(?<year>\d{4}):(?<day>\d{1,3})(?::${CLOCK})?$`)],
]);

/** A date and a time of day, as written. */
export interface CalendarTime {
  /** Days since 1970-01-01. */
  readonly day: bigint;
  /** Minutes since midnight. */
  readonly minute: number;
  /** Nanoseconds since the start of the minute; they may pass 60 s. */
  readonly sinceMinute: bigint;
}

/** Days from 1970-01-01 to the first of January of a year. */
export function startOfYear(year: number): bigint {
  return BigInt(new Date(0).setUTCFullYear(year, 0, 1) / 86_400_000);
}

/** The time that the groups of a calendar pattern spell, or undefined if the calendar or the clock has none such. */
export function readCalendar(groups: Readonly<Record<string, string | undefined>>): CalendarTime | undefined {
  const [year, month] = [Number(groups.year), Number(groups.month ?? 1) - 1];
  const [hour, minute] = [Number(groups.hour ?? 0), Number(groups.minute ?? 0)];
  const date = new Date(0);
  date.setUTCFullYear(year, month, Number(groups.day));
  const overflowed = date.getUTCFullYear() !== year || (groups.month !== undefined && date.getUTCMonth() !== month);
  if (overflowed || hour > 23 || minute > 59) return undefined;
  const tenthsOfNanoseconds = Number((groups.fraction ?? "").padEnd(10, "0").slice(0, 10));
  return {
    day: BigInt(date.getTime() / 86_400_000),
    minute: hour * 60 + minute,
    sinceMinute: BigInt(groups.second ?? 0) * SECOND + BigInt(Math.round(tenthsOfNanoseconds / 10)),
  };
}
