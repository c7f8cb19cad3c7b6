/** Checks of data that was read from a file. `what` names the place for the message. */
import { fail } from "../../result/mod.ts";
import { describeType, isPlainObject } from "../../text/data.ts";

/** Refuses a value that is missing or of the wrong kind. */
export function misshapen(what: string, expected: string, value: unknown): never {
  const problem = value === undefined ? "is missing" : `must be ${expected}, not ${describeType(value)}`;
  return fail("CorruptData", `${what} ${problem}`);
}

export function asMapping(value: unknown, what: string): Record<string, unknown> {
  return isPlainObject(value) ? value : misshapen(what, "a mapping", value);
}

export function asList(value: unknown, what: string): unknown[] {
  return Array.isArray(value) ? value : misshapen(what, "a list", value);
}

export function asText(value: unknown, what: string): string {
  return typeof value === "string" ? value : misshapen(what, "text", value);
}

export function asOptionalText(value: unknown, what: string): string | undefined {
  return value === undefined || value === null ? undefined : asText(value, what);
}

export function asInteger(value: unknown, what: string): number {
  return Number.isSafeInteger(value) ? value as number : misshapen(what, "a whole number", value);
}

export function asTexts(value: unknown, what: string): string[] {
  return asList(value, what).map((item) => asText(item, `each of ${what}`));
}
