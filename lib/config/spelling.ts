/**
 * What Python tells apart and plain objects cannot: `30.0` from `30`, and the key `1` from `"1"`. It is remembered
 * beside each list and mapping, so that a configuration that is read, changed and written keeps its meaning.
 */
import { asFloat, isPlainObject, markedFloat } from "../text/data.ts";

/** How one entry of a list or mapping is written. */
interface Spelling {
  /** The key, if it is a number, a boolean or null. */
  readonly key?: unknown;
  readonly isFloat: boolean;
}

/** Only the entries that need one have a spelling. */
const SPELLINGS = new WeakMap<object, Map<string, Spelling>>();

function note(holder: object, name: string, spelling: Spelling | undefined): void {
  if (spelling === undefined) SPELLINGS.get(holder)?.delete(name);
  else SPELLINGS.set(holder, (SPELLINGS.get(holder) ?? new Map()).set(name, spelling));
}

function spellingOf(holder: object, name: string): Spelling | undefined {
  return SPELLINGS.get(holder)?.get(name);
}

/** Gives an entry of `copy` the spelling of an entry of `source`. */
export function copySpelling(copy: object, source: object, name: string, sourceName = name): void {
  note(copy, name, spellingOf(source, sourceName));
}

/** Gives a copy the spellings of its source, and returns it. */
export function spelledLike<A extends object>(source: object, copy: A): A {
  if (SPELLINGS.has(source)) SPELLINGS.set(copy, new Map(SPELLINGS.get(source)));
  return copy;
}

/** Remembers how a parser gave an entry, if that is more than the entry can hold. */
export function rememberSpelling(holder: object, key: unknown, item: unknown): void {
  const isFloat = isPlainObject(item) && markedFloat(item) !== undefined;
  const isTyped = !Array.isArray(holder) && (key === null || ["number", "bigint", "boolean"].includes(typeof key));
  if (isFloat || isTyped) note(holder, String(key), { key: isTyped ? key : undefined, isFloat });
}

/** Forgets that an entry was a float, now that it has another value. Its key stays as it was. */
export function forgetFloat(holder: object, name: string): void {
  const spelling = spellingOf(holder, name);
  if (spelling !== undefined) note(holder, name, { ...spelling, isFloat: false });
}

/** A value in the form that the YAML and JSON writers spell as it was read. */
export function spelled(value: unknown): unknown {
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  const entries = Object.entries(value).map(([name, item]): [unknown, unknown] => {
    const { key = name, isFloat } = spellingOf(value, name) ?? {};
    return [key, isFloat && typeof item === "number" ? asFloat(item) : spelled(item)];
  });
  return Array.isArray(value) ? entries.map(([, item]) => item) : new Map(entries);
}
