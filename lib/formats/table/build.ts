// From plain values to columns.
import { fail } from "../../result/mod.ts";
import { isPlainObject } from "../../text/data.ts";
import {
  allocate,
  ARRAY_OF,
  checkTable,
  type Column,
  type ColumnType,
  type Field,
  FRACTION_DIGITS,
  isTable,
  makeTable,
  type NumericArray,
  sizeOf,
  type Table,
  typeOfArray,
} from "./table.ts";

/** What a caller may say of a column; the rest is inferred from its values. */
export type FieldHints = Partial<Omit<Field, "name">>;

/** Options for making a table. */
export interface TableOptions {
  /** Types, units and descriptions, by column name. */
  readonly fields?: Readonly<Record<string, FieldHints>>;
  /** The table's metadata. */
  readonly metadata?: Readonly<Record<string, unknown>>;
  /** The columns that pandas is to use as the index. */
  readonly index?: readonly string[];
}

function isMissing(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof Uint8Array));
}

function typeOfValue(value: unknown): ColumnType {
  if (typeof value === "number") return Number.isSafeInteger(value) && !Object.is(value, -0) ? "int64" : "float64";
  if (typeof value === "bigint") return value >= 2n ** 63n ? "uint64" : "int64";
  if (typeof value === "boolean") return "bool";
  if (typeof value === "string") return "string";
  return value instanceof Date ? "timestamp" : value instanceof Uint8Array ? "binary" : "object";
}

function inferType(name: string, elements: ArrayLike<unknown>): ColumnType {
  const types = new Set<ColumnType>();
  for (let i = 0; i < elements.length; i++) if (!isMissing(elements[i])) types.add(typeOfValue(elements[i]));
  if (types.has("float64") || types.has("uint64")) types.delete("int64");
  if (types.size > 1) fail("InvalidArgument", `column "${name}" mixes values of types ${[...types].join(" and ")}`);
  return [...types][0] ?? "float64";
}

/** A date, or its text in ISO 8601, counted in a unit since 1970. */
export function ticksOf(value: unknown, unit: keyof typeof FRACTION_DIGITS): bigint | undefined {
  if (typeof value === "bigint") return value;
  const digits = FRACTION_DIGITS[unit];
  const text = value instanceof Date ? value.toJSON() : value;
  const parts = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(?:\.(\d+))?)?Z?$/.exec(String(text));
  const milliseconds = parts ? Date.parse(`${parts[1]}T${parts[2] ?? "00:00"}Z`) : NaN;
  if (Number.isNaN(milliseconds)) return undefined;
  return BigInt(milliseconds / 1000) * 10n ** BigInt(digits) +
    BigInt((parts![3] ?? "").padEnd(digits, "0").slice(0, digits));
}

/** The form in which a value is stored, or undefined if it is not of the column's type. */
function storedForm(value: unknown, field: Field): unknown {
  switch (field.type) {
    case "object":
      return value;
    case "string":
    case "binary":
      return typeOfValue(value) === field.type ? value : undefined;
    case "bool":
      return typeof value === "boolean" ? Number(value) : undefined;
    case "timestamp":
      return ticksOf(value, field.timeUnit ?? "ns");
    case "int64":
    case "uint64":
      return typeof value === "bigint" || Number.isInteger(value) ? BigInt(value as number) : undefined;
    default:
      if (typeof value === "bigint") return BigInt(Number(value)) === value ? Number(value) : undefined;
      return typeof value === "number" ? value : undefined;
  }
}

function flatColumn(field: Field, elements: ArrayLike<unknown>): Column {
  const values = allocate(field.type, elements.length);
  const exact = ARRAY_OF[field.type] !== undefined && !field.type.startsWith("float");
  let nulls: Uint8Array | undefined;
  for (let i = 0; i < elements.length; i++) {
    if (isMissing(elements[i])) {
      (nulls ??= new Uint8Array(elements.length))[i] = 1;
      continue;
    }
    const stored = storedForm(elements[i], field);
    if (stored !== undefined) values[i] = stored;
    if (stored === undefined || (exact && values[i] !== stored)) {
      fail("InvalidArgument", `column "${field.name}" of type ${field.type} cannot hold the value ${elements[i]}`);
    }
  }
  return { ...field, values, nulls };
}

function shapeOf(value: unknown): number[] {
  return isList(value) ? [value.length, ...shapeOf(value[0])] : [];
}

/** Appends an array's elements, and tells whether it has the shape. */
function flatten(value: unknown, shape: readonly number[], into: unknown[], depth = 0): boolean {
  if (depth === shape.length) return into.push(value) > 0 && !isList(value);
  if (!isList(value) || value.length !== shape[depth]) return false;
  return Array.prototype.every.call(value, (item) => flatten(item, shape, into, depth + 1));
}

function arrayColumn(name: string, cells: readonly unknown[], hints: FieldHints, varying: boolean): Column {
  const first = cells.find(isList);
  const shape = hints.shape ?? shapeOf(first);
  const nullRows = cells.some(isMissing) ? Uint8Array.from(cells, (cell) => Number(isMissing(cell))) : undefined;
  const finish = (elements: unknown[], layout: Partial<Column>): Column => {
    const type = hints.type ?? typeOfArray(first) ?? inferType(name, elements);
    return { ...flatColumn(withTimeUnit({ ...hints, name, type }), elements), nullRows, ...layout };
  };
  const fixed: unknown[] = [];
  const fits = (cell: unknown): boolean =>
    isMissing(cell)
      ? flatten(new Array(sizeOf(shape)).fill(null), [sizeOf(shape)], fixed)
      : flatten(cell, shape, fixed);
  // Parquet has no null among arrays of one size that every reader accepts, so such columns count as varying.
  if (!varying && (hints.shape || (!nullRows && sizeOf(shape) > 0)) && cells.every(fits)) {
    return finish(fixed, { shape });
  }
  if (hints.shape) fail("InvalidArgument", `column "${name}" has a cell whose shape is not [${shape}]`);
  const elements: unknown[] = [];
  const offsets = new Int32Array(cells.length + 1);
  cells.forEach((cell, row) => {
    if (isList(cell)) { for (let i = 0; i < cell.length; i++) elements.push(cell[i]); }
    else if (!isMissing(cell)) fail("InvalidArgument", `column "${name}" mixes arrays and single values`);
    offsets[row + 1] = elements.length;
  });
  return finish(elements, { offsets });
}

function withTimeUnit(field: Field): Field {
  return field.type === "timestamp" ? { ...field, timeUnit: field.timeUnit ?? "us" } : field;
}

/**
 * Makes a column from one plain value for each row, or from a typed array, which is not copied.
 * @param varying Keeps arrays as of varying length even if all are equally long.
 */
export function buildColumn(
  name: string,
  cells: readonly unknown[] | NumericArray,
  hints: FieldHints = {},
  varying = false,
): Column {
  if (ArrayBuffer.isView(cells)) {
    const type = hints.type ?? typeOfArray(cells)!;
    const field = withTimeUnit({ ...hints, name, type });
    return cells instanceof (ARRAY_OF[type] ?? Array) ? { ...field, values: cells } : flatColumn(field, cells);
  }
  if (hints.type !== "object" && (varying || hints.shape || cells.some(isList))) {
    return arrayColumn(name, cells, hints, varying);
  }
  return flatColumn(withTimeUnit({ ...hints, name, type: hints.type ?? inferType(name, cells) }), cells);
}

function cellsByColumn(value: unknown, known: readonly string[]): [string, unknown[] | NumericArray][] {
  if (Array.isArray(value) && value.every(isPlainObject)) {
    const names = new Set(value.length === 0 ? known : []);
    for (const row of value) for (const name in row) names.add(name);
    return [...names].map((name) => [name, value.map((row) => Object.hasOwn(row, name) ? row[name] : null)]);
  }
  if (isPlainObject(value) && Object.values(value).every((cells) => Array.isArray(cells) || typeOfArray(cells))) {
    return Object.entries(value as Record<string, unknown[]>);
  }
  fail("InvalidArgument", "a table is expected: a Table, an array of row objects, or an object of column arrays");
}

/** Gives a checked table for a table, an array of row objects, or an object with one array for each column. */
export function toTable(value: unknown, options: TableOptions = {}): Table {
  if (isTable(value)) return checkTable(value);
  const hints = new Map(Object.entries(options.fields ?? {}));
  const columns = cellsByColumn(value, [...hints.keys()]).map(([name, cells]) =>
    buildColumn(name, cells, hints.get(name))
  );
  for (const name of [...hints.keys(), ...options.index ?? []]) {
    if (!columns.some((column) => column.name === name)) fail("MissingKey", `the table has no column "${name}"`);
  }
  const [first] = columns;
  const rowCount = !first ? 0 : first.offsets ? first.offsets.length - 1 : first.values.length / sizeOf(first.shape);
  return checkTable(makeTable(rowCount, columns, options.metadata, options.index));
}

/** The table without rows that a list of fields describes. */
export function emptyTable(fields: unknown): Table {
  if (!Array.isArray(fields) || !fields.every((field) => typeof field?.name === "string")) {
    fail("InvalidArgument", "a schema is expected: a list of fields, each with a name and a type");
  }
  return checkTable(makeTable(0, fields.map((field: Field) => buildColumn(field.name, [], field))));
}
