/** Checks dimension records as people write them, in code or in the text cells of a table. */
import { formatValue, toInteger } from "../dimensions/data_id.ts";
import type { DimensionRecord, FieldValue } from "../dimensions/record.ts";
import { type DimensionElement, type Field, recordFields, type Universe } from "../dimensions/universe.ts";
import { fail, isButlerError, withContext } from "../result/mod.ts";
import { checkRegion, decodeRegion, parsePos, type Region, regionFromBase64 } from "../sky/mod.ts";
import { describeType } from "../text/data.ts";
import { didYouMean } from "../text/suggest.ts";
import { isTimespan, makeTimespan, type Timespan, type TimespanInput, toTimespan } from "../time/mod.ts";
import { isLinkField } from "./record_rows.ts";
import { isStorableText, LONGEST_CHECKED_STRING } from "./sql/encoding.ts";

/** A record as users write it: fields by name, each in its type or as text, and the optional ones left out. */
export type RecordInput = Readonly<Record<string, unknown>>;

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const HEX = /^(?:[0-9a-f]{2})+$/i;
const SPECIAL_FLOATS = new Map([["nan", NaN], ["inf", Infinity], ["-inf", -Infinity]]);
const BOOLEANS = new Map([["true", true], ["1", true], ["false", false], ["0", false]]);
const BOUNDS = new Map([
  ["timespan_begin", "begin"],
  ["timespan_end", "end"],
  ["datetime_begin", "begin"],
  ["datetime_end", "end"],
]);

function toFloat(value: unknown): number | undefined {
  if (typeof value === "number" || typeof value === "bigint") return Number(value);
  if (typeof value !== "string") return undefined;
  return DECIMAL.test(value) ? Number(value) : SPECIAL_FLOATS.get(value.toLowerCase().replace("infinity", "inf"));
}

function toRegion(value: unknown): Region {
  if (value instanceof Uint8Array) return decodeRegion(value);
  if (typeof value !== "string") return checkRegion(value as Region);
  if (/\s/.test(value)) return parsePos(value);
  return HEX.test(value) ? decodeRegion(Uint8Array.fromHex(value)) : regionFromBase64(value);
}

/** A timespan from a stored one, `{ begin, end }` or a pair. */
export function timespanFrom(value: unknown): Timespan {
  if (isTimespan(value) && value.begin !== value.end) return makeTimespan(value.begin, value.end);
  return toTimespan(
    Array.isArray(value) && value.length === 2 ? { begin: value[0], end: value[1] } : value as TimespanInput,
  );
}

const READERS: Readonly<Record<Field["type"], readonly [string, (value: unknown) => FieldValue | undefined]>> = {
  int: ["a whole number of 64 bits", toInteger],
  float: ["a number", toFloat],
  bool: ["true or false", (value) => typeof value === "object" ? undefined : BOOLEANS.get(String(value).toLowerCase())],
  string: ["text", (value) => isStorableText(value) ? value : toInteger(value)?.toString()],
  hash: ["bytes, or hex digits", (value) => {
    if (value instanceof Uint8Array) return value.slice();
    return typeof value === "string" && HEX.test(value) ? Uint8Array.fromHex(value) : undefined;
  }],
  region: ["a region", toRegion],
  timespan: ["a timespan", timespanFrom],
};

/** The most characters or bytes that the database takes for a field, if it has a limit. */
function lengthLimit({ type, length = Infinity }: Field): number {
  return type === "hash" || length <= LONGEST_CHECKED_STRING ? length : Infinity;
}

/** A value in a field's type. An empty cell is null, except in a long text field, which can hold empty text. */
export function toFieldValue(field: Field, given: unknown): FieldValue {
  const value = typeof given === "string" && field.type !== "string" ? given.trim() : given;
  const isEmpty = value === "" && (field.type !== "string" || lengthLimit(field) < Infinity);
  if (value === undefined || value === null || isEmpty) return null;
  const [expected, read] = READERS[field.type];
  try {
    const result = read(value);
    if (result !== undefined) return result;
  } catch (thrown) {
    throw withContext(`field "${field.name}"`, thrown);
  }
  const shown = typeof value === "object" ? describeType(value) : formatValue(value).slice(0, 80);
  return fail("InvalidArgument", `field "${field.name}" takes ${expected}, not ${shown}`);
}

/** Renames the fields that have a second name, and gathers the two bounds of a timespan. */
function withFieldNames(element: DimensionElement, names: ReadonlySet<string>, given: RecordInput): RecordInput {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    fail("InvalidArgument", `a record is an object of fields, not ${describeType(given)}`);
  }
  if (Object.keys(given).every((key) => names.has(key))) return given;
  const renamed: Record<string, unknown> = {};
  const bounds: Record<string, unknown> = {};
  function set(name: string, value: unknown): void {
    if (!Object.is(renamed[name] ?? value, value)) fail("InvalidArgument", `field "${name}" is given twice`);
    renamed[name] = value;
  }
  for (const [key, value] of Object.entries(given)) {
    if (names.has(key)) set(key, value);
    else if (key === element.name && element.kind !== "join") set(element.keys[0].name, value);
    else if (BOUNDS.has(key) && names.has("timespan")) bounds[BOUNDS.get(key)!] = value === "" ? null : value;
    else fail("InvalidArgument", `it has no field "${key}"${didYouMean(key, names)}`);
  }
  if ((bounds.begin ?? bounds.end ?? null) !== null) set("timespan", bounds);
  return renamed;
}

function checked(field: Field, isOptional: boolean, value: FieldValue): FieldValue {
  if (value === null && !isOptional) fail("InvalidArgument", `field "${field.name}" is required`);
  const limit = lengthLimit(field);
  const isLong = (typeof value === "string" || value instanceof Uint8Array) && value.length > limit;
  // The databases count characters, not UTF-16 units.
  if (isLong && (value.length > 2 * limit || [...value].length > limit)) {
    fail("InvalidArgument", `field "${field.name}" is longer than its limit of ${limit}`);
  }
  return value;
}

/** Whole records, with every field in its type. A failure names the record by its place in the list, from 1. */
export function toRecords(
  universe: Universe,
  element: DimensionElement,
  given: readonly RecordInput[],
): DimensionRecord[] {
  const fields = recordFields(universe, element);
  const names = new Set(fields.map(({ name }) => name));
  const required = new Set(fields.filter((field) => isLinkField(element, field)));
  return given.map((input, index) => {
    try {
      const values = withFieldNames(element, names, input);
      const record: Record<string, FieldValue> = {};
      for (const field of fields) {
        const value = toFieldValue(field, values[field.name]);
        record[field.name] = checked(field, !required.has(field), value);
      }
      return Object.freeze(record);
    } catch (thrown) {
      if (!isButlerError(thrown)) throw thrown;
      throw withContext(`Cannot use "${element.name}" record ${index + 1}`, thrown);
    }
  });
}
