import { fail } from "../result/mod.ts";
import { roundDivide, SECOND } from "./instant.ts";
import { dayLength, type TimeScale, toReading, toScale } from "./scales.ts";

/** How to write a time. */
export interface FormatTimeOptions {
  /** `isot` (the default) has a `T` between the date and the time; `iso` has a space. */
  readonly format?: "iso" | "isot";
  /** TAI by default. */
  readonly scale?: TimeScale;
  /** Decimal places of the second, rounded to the nearest: 0 to 9, and 9 by default. */
  readonly digits?: number;
}

const ACTION = "Cannot format a time";
// A registry's columns hold 64 bits, whatever range its writers keep to.
const LARGEST_TIME = 2n ** 63n;

function twoDigits(value: number): string {
  return String(value).padStart(2, "0");
}

/** Writes an instant as an ISO date and time. With the default options `parseTime` reads it back exactly. */
export function formatTime(time: bigint, options: FormatTimeOptions = {}): string {
  const { format = "isot", digits = 9 } = options;
  const scale = toScale(options.scale ?? "tai", ACTION);
  if (typeof time !== "bigint" || time > LARGEST_TIME || time < -LARGEST_TIME) {
    fail("InvalidArgument", `${ACTION}: expected TAI nanoseconds as a bigint of at most 64 bits`);
  }
  if (format !== "iso" && format !== "isot") fail("InvalidArgument", `${ACTION}: the format must be iso or isot`);
  if (!Number.isInteger(digits) || digits < 0 || digits > 9) {
    fail("InvalidArgument", `${ACTION}: digits must be a whole number from 0 to 9`);
  }
  const step = 10n ** BigInt(9 - digits);
  let { day, sinceMidnight } = toReading(time, scale);
  sinceMidnight = roundDivide(sinceMidnight, step) * step;
  if (sinceMidnight >= dayLength(day, scale)) [day, sinceMidnight] = [day + 1n, 0n];

  const seconds = Number(sinceMidnight / SECOND);
  // A leap second lengthens the day's last minute.
  const minutes = Math.min(Math.floor(seconds / 60), 1439);
  const date = new Date(Number(day) * 86_400_000).toISOString().slice(0, 10);
  const clock = [Math.floor(minutes / 60), minutes % 60, seconds - minutes * 60].map(twoDigits).join(":");
  const fraction = digits === 0 ? "" : "." + String(sinceMidnight % SECOND).padStart(9, "0").slice(0, digits);
  return date + (format === "iso" ? " " : "T") + clock + fraction;
}
