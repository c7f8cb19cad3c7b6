// An instant is a bigint: whole nanoseconds of TAI since 1970-01-01 00:00:00 TAI.

/** Nanoseconds in a second. */
export const SECOND = 1_000_000_000n;
/** Nanoseconds in a day that has no leap second. */
export const DAY = 86_400n * SECOND;
/** The epoch, and the earliest instant that a registry stores. As the start of a timespan it means "unbounded". */
export const MIN_TIME = 0n;
/** 2100-01-01 TAI, the latest instant that a registry stores. As the end of a timespan it means "unbounded". */
export const MAX_TIME = 4_102_444_800n * SECOND;

/** The nearest instant that a registry can store. */
export function clampTime(time: bigint): bigint {
  return time < MIN_TIME ? MIN_TIME : time > MAX_TIME ? MAX_TIME : time;
}

/** Divides by a positive number, rounding down. */
export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return dividend % divisor < 0n ? quotient - 1n : quotient;
}

/** Divides by a positive number, rounding to the nearest; halves go up. */
export function roundDivide(dividend: bigint, divisor: bigint): bigint {
  return floorDivide(2n * dividend + divisor, 2n * divisor);
}
