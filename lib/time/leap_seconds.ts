import { DAY, floorDivide, roundDivide, SECOND } from "./instant.ts";

// The months (year * 100 + month) whose first day raised TAI - UTC by a second, from 10 s in January 1972.
// deno-fmt-ignore
const LEAP_MONTHS = [
  197201, 197207, 197301, 197401, 197501, 197601, 197701, 197801, 197901, 198001, 198107, 198207, 198307, 198507,
  198801, 199001, 199101, 199207, 199307, 199407, 199601, 199707, 199901, 200601, 200901, 201207, 201507, 201701,
];
const LEAP_DAYS = LEAP_MONTHS.map((month) => BigInt(Date.UTC(Math.floor(month / 100), month % 100 - 1) / 86_400_000));

// Until 1972 the UTC second was longer than the SI second, and TAI - UTC grew steadily.
const OFFSET_AT_EPOCH = 8_000_082_000n;
const EARLY_DAILY_DRIFT = 2_592_000n;

/** A reading of a clock: the day since 1970-01-01, and nanoseconds since its midnight. */
export interface ClockReading {
  readonly day: bigint;
  readonly sinceMidnight: bigint;
}

function offsetAtMidnight(day: bigint): bigint {
  const index = LEAP_DAYS.findLastIndex((leapDay) => leapDay <= day);
  return index < 0 ? OFFSET_AT_EPOCH + day * EARLY_DAILY_DRIFT : BigInt(10 + index) * SECOND;
}

function dailyDrift(day: bigint): bigint {
  return day < LEAP_DAYS[0] ? EARLY_DAILY_DRIFT : 0n;
}

/** The nanoseconds that a UTC clock counts in a day, its leap second included. */
export function utcDayLength(day: bigint): bigint {
  return DAY + offsetAtMidnight(day + 1n) - offsetAtMidnight(day) - dailyDrift(day);
}

/** The instant at which a UTC clock shows a reading. */
export function fromUtc({ day, sinceMidnight }: ClockReading): bigint {
  return day * DAY + offsetAtMidnight(day) + sinceMidnight + roundDivide(sinceMidnight * dailyDrift(day), DAY);
}

/** What a UTC clock shows at an instant. During a leap second it reads past 86,400 s. */
export function toUtc(time: bigint): ClockReading {
  let day = floorDivide(time, DAY) + 1n;
  while (day * DAY + offsetAtMidnight(day) > time) day--;
  const elapsed = time - day * DAY - offsetAtMidnight(day);
  return { day, sinceMidnight: roundDivide(elapsed * DAY, DAY + dailyDrift(day)) };
}

/** The instant of a Unix time in nanoseconds, as a system clock counts them: leap seconds left out. */
export function fromUnixNanoseconds(unix: bigint): bigint {
  const day = floorDivide(unix, DAY);
  return fromUtc({ day, sinceMidnight: unix - day * DAY });
}

/** The Unix time of an instant, in nanoseconds. The count stands still during a leap second. */
export function toUnixNanoseconds(time: bigint): bigint {
  const { day, sinceMidnight } = toUtc(time);
  return day * DAY + (sinceMidnight < DAY ? sinceMidnight : DAY - 1n);
}

/** The instant of a Unix time in milliseconds, such as `Date.now()` gives. */
export function fromUnixMilliseconds(milliseconds: number): bigint {
  const whole = Math.floor(milliseconds);
  return fromUnixNanoseconds(BigInt(whole) * 1_000_000n + BigInt(Math.round((milliseconds - whole) * 1e6)));
}

/** The Unix time of an instant in whole milliseconds, rounded down, for `new Date()`. */
export function toUnixMilliseconds(time: bigint): number {
  return Number(floorDivide(toUnixNanoseconds(time), 1_000_000n));
}
