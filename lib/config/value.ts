import { fail } from "../result/mod.ts";
import { describeType, isPlainObject, markedFloat, MAX_DEPTH, setOwn } from "../text/data.ts";
import { rememberSpelling, spelledLike } from "./spelling.ts";

/** A value in a configuration. Integers past 2^53 are bigints, and YAML's dates are `Temporal` values. */
export type ConfigValue =
  | null
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | Temporal.PlainDate
  | Temporal.PlainDateTime
  | Temporal.Instant
  | readonly ConfigValue[]
  | ConfigData;

/** A configuration: a deeply frozen plain object. */
export interface ConfigData {
  /** The value under a key. */
  readonly [key: string]: ConfigValue;
}

/** The configuration with no keys. */
export const EMPTY_CONFIG: ConfigData = Object.freeze({});

/** Tells whether a value is a mapping, and not a list or a scalar. */
export function isMapping(value: unknown): value is ConfigData {
  return isPlainObject(value);
}

/** Tells whether a value is a list. */
export function isList(value: unknown): value is readonly ConfigValue[] {
  return Array.isArray(value);
}

/** The value under one key, never an inherited property such as `constructor`. */
export function own(config: ConfigData, key: string): ConfigValue | undefined {
  return Object.hasOwn(config, key) ? config[key] : undefined;
}

/** How many values a configuration may hold, with its aliases and includes expanded. */
export const MAX_VALUES = 1_000_000;

/** How many more values may be copied. Several copies can draw on one allowance. */
export interface Allowance {
  values: number;
}

/** The mappings that we froze, which need no second check or copy. */
const CHECKED = new WeakSet<object>();

/** Freezes a value that we built ourselves, in place. Whatever is frozen already is taken to be so throughout. */
export function deepFreeze<A extends ConfigValue>(value: A): A {
  if (typeof value !== "object" || Object.isFrozen(value) || !(isList(value) || isMapping(value))) return value;
  for (const item of Object.values(value)) deepFreeze(item);
  if (isMapping(value)) CHECKED.add(value);
  return Object.freeze(value) as A;
}

function copyScalar(value: unknown): ConfigValue {
  if (value === null || value === undefined) return null;
  if (["string", "number", "boolean", "bigint"].includes(typeof value)) return value as ConfigValue;
  if (value instanceof Uint8Array) return new Uint8Array(value);
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value.toTemporalInstant();
  if (value instanceof Temporal.PlainDate || value instanceof Temporal.PlainDateTime) return value;
  if (value instanceof Temporal.Instant) return value;
  fail("InvalidConfig", `Cannot make a configuration: it cannot hold ${describeType(value)}`);
}

/** A checked, unfrozen copy of a value. A `Set` becomes a list, a `Map` a mapping; undefined properties are dropped. */
export function copyValue(value: unknown, depth = 0, allowance: Allowance = { values: MAX_VALUES }): ConfigValue {
  if (--allowance.values < 0) fail("LimitExceeded", `Cannot make a configuration: it has over ${MAX_VALUES} values`);
  const isCollection = Array.isArray(value) || value instanceof Set;
  if (!isCollection && !isPlainObject(value) && !(value instanceof Map)) return copyScalar(value);
  const float = markedFloat(value);
  if (float !== undefined) return float;
  if (depth >= MAX_DEPTH) {
    fail(
      "LimitExceeded",
      `Cannot make a configuration: it contains itself, or nests more than ${MAX_DEPTH} levels deep`,
    );
  }
  const copy = spelledLike(value, isCollection ? [] : {}) as Record<string, ConfigValue>;
  const entries = isCollection ? Array.from(value).entries() : value instanceof Map ? value : Object.entries(value);
  for (const [key, item] of entries) {
    if (item !== undefined || isCollection) setOwn(copy, String(key), copyValue(item, depth + 1, allowance));
    rememberSpelling(copy, key, item);
  }
  return copy;
}

/** Makes a configuration from a caller's mapping, which it checks and copies. */
export function toConfig(value: unknown, allowance?: Allowance): ConfigData {
  if (CHECKED.has(value as object)) return value as ConfigData;
  const copy = copyValue(value, 0, allowance);
  if (isMapping(copy)) return deepFreeze(copy);
  fail("InvalidConfig", `Cannot make a configuration: a mapping is needed, not ${describeType(value)}`);
}

/** Tells whether two values are the same throughout. The order of keys does not count. */
export function isEqual(a: ConfigValue, b: ConfigValue | undefined): boolean {
  if (isList(a)) return isList(b) && a.length === b.length && a.every((item, index) => isEqual(item, b[index]));
  if (isMapping(a)) {
    const keys = Object.keys(a);
    return isMapping(b) && keys.length === Object.keys(b).length && keys.every((key) => isEqual(a[key], own(b, key)));
  }
  if (typeof a !== "object" || a === null) return a === b || Object.is(a, b);
  // What is left are bytes and dates, whose text says all about them.
  return b instanceof a.constructor && String(a) === String(b);
}
