import { fail } from "../result/mod.ts";
import type { DimensionGroup } from "./group.ts";
import { elementOf, type Universe } from "./universe.ts";

/** The value of one dimension. An integer is a `bigint` only where a `number` cannot hold it. */
export type DataIdValue = string | number | bigint;

/** Values of dimensions, such as `{ instrument: "HSC", visit: 903342 }`. */
export type DataId = Readonly<Record<string, DataIdValue>>;

/** The integer that a number, a bigint or decimal text stands for, if it fits in 64 bits. */
export function toInteger(value: unknown): number | bigint | undefined {
  if (typeof value === "number") return Number.isSafeInteger(value) ? value + 0 : undefined;
  const whole = typeof value === "string" && /^[+-]?\d{1,30}$/.test(value) ? BigInt(value) : value;
  if (typeof whole !== "bigint" || BigInt.asIntN(64, whole) !== whole) return undefined;
  return Number.isSafeInteger(Number(whole)) ? Number(whole) : whole;
}

/** A value as messages show it: text in quotes, anything else bare. */
export function formatValue(value: unknown): string {
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

/** A data ID as messages show it. */
export function formatDataId(dataId: Readonly<Record<string, unknown>>): string {
  return `{${Object.entries(dataId).map(([name, value]) => `${name}: ${formatValue(value)}`).join(", ")}}`;
}

/** A dimension's value in the type of its primary key. */
export function toKeyValue(universe: Universe, dimension: string, value: unknown): DataIdValue {
  const isText = elementOf(universe, dimension).keys[0].type === "string";
  const integer = isText && typeof value === "string" ? undefined : toInteger(value);
  if (integer !== undefined) return isText ? String(integer) : integer;
  if (isText && typeof value === "string" && !value.includes("\0")) return value;
  const expected = isText ? "text" : "a whole number";
  return fail("InvalidDataId", `dimension "${dimension}" takes ${expected}, not ${formatValue(value)}`);
}

/** A data ID with every required dimension of a group, then those implied ones that were given, and nothing else. */
export function standardizeDataId(
  universe: Universe,
  group: DimensionGroup,
  given: Readonly<Record<string, unknown>>,
): DataId {
  const dataId: Record<string, DataIdValue> = {};
  for (const name of group.required) {
    if (given[name] === undefined || given[name] === null) {
      const missing = group.required.filter((other) => given[other] === undefined || given[other] === null);
      fail("InvalidDataId", `data ID ${formatDataId(given)} lacks ${missing.map(formatValue).join(", ")}`);
    }
    dataId[name] = toKeyValue(universe, name, given[name]);
  }
  for (const name of group.implied) {
    if (given[name] !== undefined && given[name] !== null) dataId[name] = toKeyValue(universe, name, given[name]);
  }
  return Object.freeze(dataId);
}

/** The values of some dimensions of a data ID that has them all. */
export function pickDimensions(dataId: DataId, dimensions: readonly string[]): DataId {
  const picked: Record<string, DataIdValue> = {};
  for (const name of dimensions) picked[name] = dataId[name];
  return picked;
}

/** Text that is equal for two standardised data IDs exactly when they agree on these dimensions. */
export function dataIdKey(dataId: DataId, dimensions: readonly string[]): string {
  let key = "";
  for (const name of dimensions) key += `${dataId[name]}\0`;
  return key;
}
