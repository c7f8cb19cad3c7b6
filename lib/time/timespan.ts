import { fail } from "../result/mod.ts";
import { formatTime } from "./format.ts";
import { clampTime, MAX_TIME, MIN_TIME } from "./instant.ts";
import { type ParseTimeOptions, type TimeInput, toTime } from "./parse.ts";

/** The instants from `begin` up to, but without, `end`, in the form that a registry stores. */
export interface Timespan {
  /** TAI nanoseconds; the earliest time if the span has no start, and the latest if it is empty. */
  readonly begin: bigint;
  /** TAI nanoseconds; the latest time if the span has no end, and the earliest if it is empty. */
  readonly end: bigint;
}

/** A timespan as a caller writes it. A bound that is null or left out is open. */
export interface TimespanInput {
  /** The first instant inside. */
  readonly begin?: TimeInput | null;
  /** The first instant after it. */
  readonly end?: TimeInput | null;
}

/** The one form of the timespan that holds nothing. */
export const EMPTY_TIMESPAN: Timespan = Object.freeze({ begin: MAX_TIME, end: MIN_TIME });
/** The timespan that is open at both ends. */
export const UNBOUNDED_TIMESPAN: Timespan = Object.freeze({ begin: MIN_TIME, end: MAX_TIME });

/** The timespan between two instants; a missing bound is open. It is empty unless `begin` is before `end`. */
export function makeTimespan(begin?: bigint | null, end?: bigint | null): Timespan {
  const span = { begin: clampTime(begin ?? MIN_TIME), end: clampTime(end ?? MAX_TIME) };
  return span.begin < span.end ? Object.freeze(span) : EMPTY_TIMESPAN;
}

/** The timespan of one nanosecond that holds an instant. */
export function instantTimespan(time: bigint): Timespan {
  const begin = clampTime(time);
  return makeTimespan(begin, begin + 1n);
}

/** Reads a caller's timespan. Equal bounds give the nanosecond that starts there, as in the reference. */
export function toTimespan(input: TimespanInput, options: ParseTimeOptions = {}): Timespan {
  const action = "Cannot read a timespan";
  if (typeof input !== "object" || input === null || Array.isArray(input) || input instanceof Date) {
    fail("InvalidArgument", `${action}: expected an object with "begin" and "end"`);
  }
  // A misspelt bound would otherwise leave that end open without a word.
  const stray = Object.keys(input).find((key) => key !== "begin" && key !== "end");
  if (stray !== undefined) fail("InvalidArgument", `${action}: it has "${stray}", but its keys are "begin" and "end"`);
  const begin = toTime(input.begin ?? MIN_TIME, options);
  const end = toTime(input.end ?? MAX_TIME, options);
  if (begin !== end) return makeTimespan(begin, end);
  if (begin === MIN_TIME || begin >= MAX_TIME - 1n) {
    fail("InvalidArgument", `${action}: it lies outside the years that can be stored, 1970 to 2099`);
  }
  return instantTimespan(begin);
}

/** Tells whether a value has the shape of a stored timespan. */
export function isTimespan(value: unknown): value is Timespan {
  const span = value as Partial<Timespan> | null | undefined;
  return typeof span?.begin === "bigint" && typeof span.end === "bigint";
}

/** Tells whether a timespan holds no instant. */
export function isEmptyTimespan(span: Timespan): boolean {
  return span.begin >= span.end;
}

/** Tells whether two timespans hold the same instants. */
export function timespansEqual(a: Timespan, b: Timespan): boolean {
  return a.begin === b.begin && a.end === b.end;
}

/** Tells whether two timespans share an instant. */
export function timespansOverlap(a: Timespan, b: Timespan): boolean {
  return a.end > b.begin && b.end > a.begin;
}

/** Tells whether a timespan holds an instant, or all of another timespan. Every timespan holds the empty one. */
export function timespanContains(span: Timespan, other: Timespan | bigint): boolean {
  if (typeof other === "bigint") return span.begin <= other && other < span.end;
  return span.begin <= other.begin && other.end <= span.end;
}

/** The instants that are in both timespans. */
export function timespanIntersection(a: Timespan, b: Timespan): Timespan {
  return makeTimespan(a.begin > b.begin ? a.begin : b.begin, a.end < b.end ? a.end : b.end);
}

/** The parts of `span` outside `removed`, in order: none, one or two, and never an empty one. */
export function timespanDifference(span: Timespan, removed: Timespan): Timespan[] {
  const parts = timespansOverlap(span, removed)
    ? [makeTimespan(span.begin, removed.begin), makeTimespan(removed.end, span.end)]
    : [span];
  return parts.filter((part) => !isEmptyTimespan(part));
}

// The reference rounds to the microsecond, then drops the fraction.
function wholeSeconds(time: bigint): string {
  return formatTime(time, { digits: 6 }).slice(0, -7);
}

/** A timespan as the reference's tables show it, in TAI: `[2024-03-01T12:00:00, ∞)`, or `(empty)`. */
export function formatTimespan(span: Timespan): string {
  if (isEmptyTimespan(span)) return "(empty)";
  const start = span.begin === MIN_TIME ? "(-∞" : `[${wholeSeconds(span.begin)}`;
  return `${start}, ${span.end === MAX_TIME ? "∞" : wholeSeconds(span.end)})`;
}
