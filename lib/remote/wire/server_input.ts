/** Reads the JSON of a request. A value of the wrong shape is refused by its place, such as `query.tree.dimensions`. */
import { toUuid } from "../../datasets/ids.ts";
import { type DataId, type DataIdValue, toInteger } from "../../dimensions/data_id.ts";
import { fail } from "../../result/mod.ts";
import { describeType, isPlainObject } from "../../text/data.ts";
import { parseJson } from "../../text/json.ts";

/** A value that is still to be checked. */
export interface Input {
  readonly value: unknown;
  /** Its key or its position in `outer`. */
  readonly key?: string | number;
  readonly outer?: Input;
}

function placeOf({ key, outer }: Input): string {
  return outer?.outer === undefined ? String(key ?? "") : `${placeOf(outer)}.${key}`;
}

export function refuse(input: Input, expected: string): never {
  const place = input.outer === undefined ? "its body" : `"${placeOf(input)}"`;
  const found = input.value === undefined ? "it is missing" : `it is ${describeType(input.value)}`;
  fail("InvalidArgument", `Cannot read the request: ${place} must be ${expected}, but ${found}`);
}

export function parseRequest(body: string): Input {
  return { value: parseJson(body, { source: "the request", errorKind: "InvalidArgument" }) };
}

function object(input: Input): Readonly<Record<string, unknown>> {
  return isPlainObject(input.value) ? input.value as Record<string, unknown> : refuse(input, "an object");
}

/** A member of an object. `fallback` stands in for one that is absent or null. */
export function at(outer: Input, key: string, fallback?: unknown): Input {
  return { value: object(outer)[key] ?? fallback, key, outer };
}

/** Reads a member that may be absent or null. */
export function optional<A>(input: Input, read: (input: Input) => A): A | undefined {
  return input.value === undefined ? undefined : read(input);
}

export function members(outer: Input): [key: string, value: Input][] {
  return Object.entries(object(outer)).map(([key, value]) => [key, { value, key, outer }]);
}

export function items(outer: Input): Input[] {
  return Array.isArray(outer.value)
    ? outer.value.map((value, key) => ({ value, key, outer }))
    : refuse(outer, "a list");
}

export function text(input: Input): string {
  const { value } = input;
  if (typeof value !== "string") refuse(input, "text");
  return value.includes("\0") || !value.isWellFormed() ? refuse(input, "free of NUL and half characters") : value;
}

export function texts(input: Input): string[] {
  return items(input).map(text);
}

export function truth(input: Input): boolean {
  return typeof input.value === "boolean" ? input.value : refuse(input, "true or false");
}

export function integer(input: Input): number | bigint {
  return (typeof input.value === "string" ? undefined : toInteger(input.value)) ??
    refuse(input, "an integer of 64 bits");
}

export function uuid(input: Input): string {
  return toUuid(text(input));
}

/** What a table has under the given word or number. */
export function oneOf<A>(input: Input, table: Readonly<Record<string, A>>): A {
  const { value } = input;
  const isKey = (typeof value === "string" || typeof value === "number") && Object.hasOwn(table, value);
  return isKey ? table[value] : refuse(input, `one of ${Object.keys(table).join(", ")}`);
}

export function dataIdValue(input: Input): DataIdValue {
  return typeof input.value === "string" ? text(input) : integer(input);
}

/** A data ID as it was written, less its nulls. */
export function dataId(input: Input): DataId {
  const given = members(input).filter(([, { value }]) => value !== null);
  return Object.fromEntries(given.map(([name, value]) => [name, dataIdValue(value)]));
}

/** A value from the request's address, checked as text in its body is. */
export function parameter(name: string, value: string | null): string {
  return text(at({ value: { [name]: value } }, name));
}
