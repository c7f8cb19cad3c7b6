/** How values look in SQL, where both databases agree. */
import type { FieldValue } from "../../dimensions/record.ts";
import type { Field } from "../../dimensions/universe.ts";
import { type Region, regionFromBase64, regionToBase64 } from "../../sky/mod.ts";
import { makeTimespan, type Timespan } from "../../time/mod.ts";
import type { SqlValue } from "./fragment.ts";

/** The type of one column or parameter. Regions and hashes are base64 text; an instant is an `int` of nanoseconds. */
export type ValueType = "int" | "float" | "string" | "bool" | "uuid";

/** The type in which a field other than a timespan is stored. */
export function valueTypeOf(field: Pick<Field, "type">): ValueType {
  if (field.type === "timespan") return "int";
  return field.type === "hash" || field.type === "region" ? "string" : field.type;
}

// Text that is joined from slices takes four times as long to make, and stays in pieces.
const uuidCodes = Array.from("00000000-0000-0000-0000-000000000000", (character) => character.charCodeAt(0));
const DIGIT_PLACES = [...uuidCodes.keys()].filter((place) => uuidCodes[place] === uuidCodes[0]);

/** A UUID as either database gives it, in lower case with hyphens. */
export function decodeUuid(cell: SqlValue): string {
  const hex = cell as string;
  if (hex.length !== 32) return hex;
  for (let digit = 0; digit < 32; digit++) uuidCodes[DIGIT_PLACES[digit]] = hex.charCodeAt(digit);
  return String.fromCharCode(...uuidCodes);
}

/** A UUID as SQLite stores it, which PostgreSQL reads too. */
export function encodeUuid(id: string): string {
  return id.replaceAll("-", "").toLowerCase();
}

/** A timespan from the two cells of its bounds. */
export function decodeTimespan(begin: SqlValue, end: SqlValue): Timespan | null {
  return begin === null || end === null ? null : makeTimespan(BigInt(begin), BigInt(end));
}

/** The value of a field other than a timespan, from its cell. */
export function decodeField(type: Field["type"], cell: SqlValue): FieldValue {
  if (cell === null) return null;
  if (type === "bool") return Boolean(cell);
  if (type === "region") return regionFromBase64(cell as string);
  return type === "hash" ? Uint8Array.fromBase64(cell as string) : cell;
}

/** The cell for the value of a field other than a timespan. */
export function encodeField(type: Field["type"], value: FieldValue): SqlValue {
  if (value === null) return null;
  if (type === "region") return regionToBase64(value as Region);
  return type === "hash" ? (value as Uint8Array).toBase64() : value as SqlValue;
}

/** A string field of at most this length has its length enforced; a longer one is plain `TEXT`. */
export const LONGEST_CHECKED_STRING = 32;

/** Tells whether a value is text that both databases store unchanged. */
export function isStorableText(value: unknown): value is string {
  return typeof value === "string" && !value.includes("\0") && value.isWellFormed();
}
