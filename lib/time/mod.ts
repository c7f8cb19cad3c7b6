export type { CalendarFormat } from "./calendar.ts";
export * from "./format.ts";
export { clampTime, DAY, MAX_TIME, MIN_TIME, SECOND } from "./instant.ts";
export { fromUnixMilliseconds, fromUnixNanoseconds, toUnixMilliseconds, toUnixNanoseconds } from "./leap_seconds.ts";
export type { NumericFormat } from "./numeric.ts";
export * from "./parse.ts";
export type { TimeScale } from "./scales.ts";
export * from "./timespan.ts";
