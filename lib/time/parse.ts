import { fail } from "../result/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import { CALENDAR_PATTERNS, type CalendarFormat, type CalendarTime, readCalendar } from "./calendar.ts";
import { clampTime, DAY, SECOND } from "./instant.ts";
import { fromUnixMilliseconds } from "./leap_seconds.ts";
import { NUMERIC_FORMATS, type NumericFormat, readNumber } from "./numeric.ts";
import { dayLength, fromReading, type TimeScale, toScale } from "./scales.ts";

/** A way to write a time, by astropy's name for it. */
export type TimeFormat = CalendarFormat | NumericFormat;

/** How to read a time whose text does not say. */
export interface ParseTimeOptions {
  /** By default a date's format is recognised, and a number is an MJD. */
  readonly format?: TimeFormat;
  /** TAI by default. */
  readonly scale?: TimeScale;
}

/** A time as TAI nanoseconds, as text for `parseTime`, or as a `Date`. */
export type TimeInput = bigint | string | Date;

/** What differs between plain text and a literal of the query language. */
interface Conventions {
  readonly calendarScale: TimeScale;
  /** Whether seconds may run on past the end of their minute. */
  readonly longMinutes: boolean;
}

const LONGEST_TEXT = 200;
const MINUTE = 60n * SECOND;
const MINUTES_IN_DAY = 1440;
const FORMATS = [...CALENDAR_PATTERNS.keys(), ...NUMERIC_FORMATS];
const PARTS = /^(?:(?<format>[a-z]\w*)\/)?(?<value>[^/]*)(?:\/(?<scale>[a-z]\w*))?$/i;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const ZONE = /(?:Z|(?<=[T ]\d[\d:.]*)(?<sign>[+-])(?<hours>[01]\d|2[0-3]):?(?<minutes>[0-5]\d))$/i;

function inUtc(time: CalendarTime, zone: Readonly<Record<string, string | undefined>>): CalendarTime {
  const ahead = (zone.sign === "-" ? -1 : 1) * (Number(zone.hours ?? 0) * 60 + Number(zone.minutes ?? 0));
  const days = Math.floor((time.minute - ahead) / MINUTES_IN_DAY);
  return { ...time, day: time.day + BigInt(days), minute: time.minute - ahead - days * MINUTES_IN_DAY };
}

function matchCalendar(text: string, format: string | undefined, action: string): CalendarTime {
  for (const [name, pattern] of CALENDAR_PATTERNS) {
    const groups = (format ?? name) === name ? pattern.exec(text)?.groups : undefined;
    if (groups) return readCalendar(groups) ?? fail("InvalidArgument", `${action}: there is no such date or hour`);
  }
  const reason = format ? `it is not in format "${format}"` : "write it like 2024-03-01T12:00:00 or mjd/60370.5";
  return fail("InvalidArgument", `${action}: ${reason}`);
}

function read(text: string, options: ParseTimeOptions, conventions: Conventions): bigint {
  if (typeof text !== "string") fail("InvalidArgument", `Cannot read a time: expected text, not ${typeof text}`);
  if (text.length > LONGEST_TEXT) fail("LimitExceeded", `Cannot read a time: it is over ${LONGEST_TEXT} characters`);
  const action = `Cannot read time ${JSON.stringify(text)}`;
  const parts = PARTS.exec(text.trim())?.groups ?? { value: text };
  const format = (parts.format ?? options.format)?.toLowerCase();
  if (format !== undefined && !FORMATS.includes(format)) {
    fail("InvalidArgument", `${action}: format "${format}" is unknown${didYouMean(format, FORMATS)}`);
  }
  const scaleName = parts.scale ?? options.scale;
  const namedScale = scaleName === undefined ? undefined : toScale(scaleName, action);

  // A bare whole number could as well be a year or a date, so it needs its format named.
  const number = NUMBER.test(parts.value) && (format !== undefined || parts.value.includes("."));
  if (number && NUMERIC_FORMATS.includes(format ?? "mjd")) {
    return clampTime(readNumber(Number(parts.value), (format ?? "mjd") as NumericFormat, namedScale ?? "tai"));
  }

  const zone = ZONE.exec(parts.value);
  const written = matchCalendar(parts.value.slice(0, zone?.index), format, action);
  const { day, minute, sinceMinute } = zone ? inUtc(written, zone.groups!) : written;
  const scale = zone && parts.scale === undefined ? "utc" : namedScale ?? conventions.calendarScale;
  const leap = minute === MINUTES_IN_DAY - 1 ? dayLength(day, scale) - DAY : 0n;
  // Digits past the ninth may round a valid reading up to the end of its minute.
  const roundedUp = sinceMinute === MINUTE + leap && /\.9{9}/.test(parts.value);
  if (sinceMinute >= MINUTE + leap && !roundedUp && !conventions.longMinutes) {
    fail("InvalidArgument", `${action}: that minute of ${scale.toUpperCase()} has no such second`);
  }
  return clampTime(fromReading({ day, sinceMidnight: BigInt(minute) * MINUTE + sinceMinute }, scale));
}

/**
 * Reads `[format/]value[/scale]`. The scale is TAI unless the text or the options name another; a zone (`Z`, `+02:00`)
 * means UTC. A time before 1970 or after 2100 becomes that limit.
 */
export function parseTime(text: string, options: ParseTimeOptions = {}): bigint {
  return read(text, options, { calendarScale: "tai", longMinutes: false });
}

/** Reads the text inside the quotes of `T'...'`. Unlike in `parseTime`, a date with no scale is in UTC. */
export function parseTimeLiteral(text: string): bigint {
  return read(text, {}, { calendarScale: "utc", longMinutes: true });
}

/** The instant that a caller's value stands for, within the range that can be stored. */
export function toTime(input: TimeInput, options: ParseTimeOptions = {}): bigint {
  if (typeof input === "bigint") return clampTime(input);
  if (typeof input === "string") return parseTime(input, options);
  if (input instanceof Date && !Number.isNaN(input.getTime())) return clampTime(fromUnixMilliseconds(input.getTime()));
  return fail("InvalidArgument", "Cannot read a time: give TAI nanoseconds as a bigint, text, or a valid Date");
}
