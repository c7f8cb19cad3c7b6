/** What the YAML and JSON codecs share: plain data as Python sees it. */

/** How deep lists and mappings may nest in a document that is read or written. */
export const MAX_DEPTH = 100;

const FLOAT = Symbol("float");

/** A number that is written as a float even when it is whole. */
export interface MarkedFloat {
  readonly [FLOAT]: number;
}

/** Marks a number so that YAML and JSON write `30.0`, which Python reads as a float, and not `30`. */
export function asFloat(value: number): MarkedFloat {
  return { [FLOAT]: value };
}

/** The number behind `asFloat`, or undefined for any other object. */
export function markedFloat(value: object): number | undefined {
  return (value as Partial<MarkedFloat>)[FLOAT];
}

/** Tells whether a value is an object made by `{}` or `Object.create(null)`. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Sets a property, even one named `__proto__`. */
export function setOwn<A>(target: Record<string, A>, key: string, value: A): void {
  if (key !== "__proto__") target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** An integer as a number where that is exact, and as a bigint otherwise. */
export function narrowInteger(value: bigint): number | bigint {
  const rounded = Number(value);
  return Number.isSafeInteger(rounded) ? rounded : value;
}

/** Tells whether a number is written as an integer. Minus zero, and whole numbers past 2^53, are floats. */
export function isWrittenAsInteger(value: number): boolean {
  return Number.isSafeInteger(value) && !Object.is(value, -0);
}

/** A finite float as Python prints it: `30.0`, `1e-05`, `1.5e+16`. */
export function floatText(value: number): string {
  const size = Math.abs(value);
  if (size === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  if (size < 1e-4 || size >= 1e16) return value.toExponential().replace(/e([-+])(\d)$/, "e$10$2");
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

/** Names a value's type for a message: "a function", "a RegExp". */
export function describeType(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return "a list";
  if (isPlainObject(value)) return "a mapping";
  const name = typeof value === "object" ? value.constructor?.name ?? "object" : typeof value;
  return `${/^[aeio]/i.test(name) ? "an" : "a"} ${name}`;
}

/** Where an offset lies in a document, for a message: `"butler.yaml" at line 3, column 7`. */
export function describePosition(text: string, offset: number, source: string | undefined, format: string): string {
  let line = 1;
  let lineStart = 0;
  for (const lineEnd of text.slice(0, offset).matchAll(/\r\n?|\n/g)) {
    line++;
    lineStart = lineEnd.index + lineEnd[0].length;
  }
  return `${source === undefined ? format : `"${source}"`} at line ${line}, column ${offset - lineStart + 1}`;
}
