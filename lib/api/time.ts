/**
 * Instants and timespans. An instant is a `bigint` of TAI nanoseconds since 1970-01-01 00:00:00 TAI.
 *
 * @module
 */
import { attempt, type Result } from "../result/mod.ts";
import * as time from "../time/mod.ts";
import type { FormatTimeOptions, ParseTimeOptions, TimeInput, Timespan, TimespanInput } from "../time/mod.ts";

export type {
  CalendarFormat,
  FormatTimeOptions,
  NumericFormat,
  ParseTimeOptions,
  TimeFormat,
  TimeInput,
  TimeScale,
  Timespan,
  TimespanInput,
} from "../time/mod.ts";

/** The earliest instant that can be stored, 1970-01-01 TAI. A timespan that begins here has no start. */
export const MIN: bigint = time.MIN_TIME;
/** The latest instant that can be stored, 2100-01-01 TAI. A timespan that ends here has no end. */
export const MAX: bigint = time.MAX_TIME;
/** The timespan that holds nothing. */
export const EMPTY: Timespan = time.EMPTY_TIMESPAN;
/** The timespan that is open at both ends. */
export const UNBOUNDED: Timespan = time.UNBOUNDED_TIMESPAN;

/**
 * The instant of a `Date`, or of text in the form `[format/]value[/scale]`. Text is in TAI unless it, or the options,
 * name another scale; a zone (`Z`, `+02:00`) means UTC. A time outside `MIN` to `MAX` becomes that limit.
 */
export function parse(input: TimeInput, options?: ParseTimeOptions): Result<bigint> {
  return attempt(() => time.toTime(input, options));
}

/** Writes an instant as an ISO date and time: by default in TAI, to the nanosecond. */
export function format(instant: TimeInput, options?: FormatTimeOptions): Result<string> {
  return attempt(() => time.formatTime(time.toTime(instant), options));
}

/** An instant as a `Date`, rounded down to the millisecond. A leap second becomes the millisecond before it. */
export function toDate(instant: TimeInput): Result<Date> {
  return attempt(() => new Date(time.toUnixMilliseconds(time.toTime(instant))));
}

/** Makes a timespan. Bounds in the wrong order give `EMPTY`, and equal ones the nanosecond that starts there. */
export function span(input: TimespanInput, options?: ParseTimeOptions): Result<Timespan> {
  return attempt(() => time.toTimespan(input, options));
}

/** Writes a timespan in TAI, to the second: `[2024-03-01T12:00:00, ∞)`, or `(empty)`. */
export function formatSpan(timespan: TimespanInput): Result<string> {
  return attempt(() => time.formatTimespan(time.toTimespan(timespan)));
}

/** Tells whether a timespan holds no instant. */
export function isEmpty(timespan: TimespanInput): Result<boolean> {
  return attempt(() => time.isEmptyTimespan(time.toTimespan(timespan)));
}

/** Tells whether two timespans share an instant. */
export function overlaps(a: TimespanInput, b: TimespanInput): Result<boolean> {
  return attempt(() => time.timespansOverlap(time.toTimespan(a), time.toTimespan(b)));
}

/** Tells whether a timespan holds an instant, or all of another timespan. */
export function contains(timespan: TimespanInput, other: TimespanInput | TimeInput): Result<boolean> {
  return attempt(() => {
    const inner = typeof other !== "object" || other instanceof Date ? time.toTime(other) : time.toTimespan(other);
    return time.timespanContains(time.toTimespan(timespan), inner);
  });
}

/** The instants that are in both timespans. */
export function intersection(a: TimespanInput, b: TimespanInput): Result<Timespan> {
  return attempt(() => time.timespanIntersection(time.toTimespan(a), time.toTimespan(b)));
}

/** The parts of a timespan that lie outside another, in order: none, one or two. */
export function difference(timespan: TimespanInput, removed: TimespanInput): Result<readonly Timespan[]> {
  return attempt(() => Object.freeze(time.timespanDifference(time.toTimespan(timespan), time.toTimespan(removed))));
}
