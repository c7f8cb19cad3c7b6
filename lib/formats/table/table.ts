import { fail } from "../../result/mod.ts";
import { HALF_A_CHARACTER } from "../../text/decode.ts";

/** The type of a column's values. `object` holds what has no flat form, such as structs, as plain values. */
export type ColumnType =
  | "bool"
  | "int8"
  | "uint8"
  | "int16"
  | "uint16"
  | "int32"
  | "uint32"
  | "int64"
  | "uint64"
  | "float16"
  | "float32"
  | "float64"
  | "timestamp"
  | "string"
  | "binary"
  | "object";

/** A typed array of numbers. */
export type NumericArray =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float16Array
  | Float32Array
  | Float64Array;

/** What a column holds, without its values. */
export interface Field {
  /** The column's name. */
  readonly name: string;
  /** The type of its values, or of the elements of its arrays. */
  readonly type: ColumnType;
  /** For arrays of one size: their dimensions, slowest first. */
  readonly shape?: readonly number[];
  /** The physical unit, as Astropy spells it. */
  readonly unit?: string;
  /** What the column means. */
  readonly description?: string;
  /** A Python format for showing the values, such as `.3f`. */
  readonly format?: string;
  /** Astropy's `meta` of the column. */
  readonly metadata?: Readonly<Record<string, unknown>>;
  /** For timestamps: what is counted since 1970. */
  readonly timeUnit?: "ms" | "us" | "ns";
  /** For timestamps: the time zone, if they have one. */
  readonly timeZone?: string;
}

/** A column. The elements of an array column lie end to end in `values`. */
export interface Column extends Field {
  /** A typed array (`bool` as 0 and 1, `timestamp` as 64-bit integers), or an array of strings, bytes or objects. */
  readonly values: NumericArray | readonly unknown[];
  /** 1 for each entry of `values` that is null; absent if none is. */
  readonly nulls?: Uint8Array;
  /** For arrays of varying length: row `i` is `values` from `offsets[i]` up to `offsets[i + 1]`. */
  readonly offsets?: Int32Array;
  /** For array columns: 1 for each row whose whole array is null. */
  readonly nullRows?: Uint8Array;
}

/** Columns of equal length: the one value for Parquet, ECSV, CSV and FITS tables. */
export interface Table {
  /** Tells it from other values. */
  readonly kind: "table";
  /** How many rows it has. */
  readonly rowCount: number;
  /** Its columns, in order. */
  readonly columns: readonly Column[];
  /** Astropy's `meta`, or the header keywords of a FITS table. */
  readonly metadata: Readonly<Record<string, unknown>>;
  /** The columns that pandas uses as the index. */
  readonly index?: readonly string[];
}

/** What the typed array constructors have in common. */
export interface NumericArrayConstructor {
  new (length: number): NumericArray;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): NumericArray;
  readonly BYTES_PER_ELEMENT: number;
}

/** The typed array of each column type that has one. */
export const ARRAY_OF = {
  bool: Uint8Array,
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float16: Float16Array,
  float32: Float32Array,
  float64: Float64Array,
  timestamp: BigInt64Array,
} as unknown as Readonly<Partial<Record<ColumnType, NumericArrayConstructor>>>;

/** How many digits of a second each time unit counts. */
export const FRACTION_DIGITS = { ms: 3, us: 6, ns: 9 };

/** The column type that a typed array stands for. */
export function typeOfArray(values: unknown): ColumnType | undefined {
  return (Object.keys(ARRAY_OF) as ColumnType[]).find((type) => type !== "bool" && values instanceof ARRAY_OF[type]!);
}

/** Values of any column type that can be filled in one by one. */
export type Slots = { [index: number]: unknown; readonly length: number };

/** Room for values of one type: zeros, empty strings or nulls. */
export function allocate(type: ColumnType, length: number): Slots & Column["values"] {
  const Typed = ARRAY_OF[type];
  if (Typed) return new Typed(length);
  return new Array(length).fill(type === "string" ? "" : type === "binary" ? new Uint8Array(0) : null);
}

/** The number of elements in an array of this shape. */
export function sizeOf(shape: readonly number[] = []): number {
  return shape.reduce((product, length) => product * length, 1);
}

/** Tells whether a value is a table. */
export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && (value as Table).kind === "table" &&
    Array.isArray((value as Table).columns);
}

/** An object without its undefined entries, so that equal columns compare equal. */
export function compact<A extends object>(value: A): A {
  return Object.freeze(Object.fromEntries(Object.entries(value).filter(([, entry]) => entry !== undefined))) as A;
}

/** A column's description, without its values. */
export function fieldOf(column: Column): Field {
  const { values: _values, nulls: _nulls, offsets: _offsets, nullRows: _nullRows, ...field } = column;
  return compact(field);
}

/** Makes a frozen table. */
export function makeTable(
  rowCount: number,
  columns: readonly Column[],
  metadata: Table["metadata"] = {},
  index: readonly string[] = [],
): Table {
  const present = index.filter((name) => columns.some((column) => column.name === name));
  return compact({
    kind: "table",
    rowCount,
    columns: Object.freeze(columns.map(compact)),
    metadata: Object.freeze({ ...metadata }),
    index: present.length > 0 ? Object.freeze(present) : undefined,
  });
}

function columnProblem(column: Column, rowCount: number): string | undefined {
  const { type, values, offsets, nulls, nullRows } = column;
  const Typed = Object.hasOwn(ARRAY_OF, type) ? ARRAY_OF[type] : undefined;
  if (!Typed && !["string", "binary", "object"].includes(type)) return `has the unknown type "${type}"`;
  if (!(values instanceof (Typed ?? Array))) return `needs its values in the array that belongs to type "${type}"`;
  if (type === "string" && values.some((value) => typeof value !== "string")) return "holds a value that is not text";
  if (type === "string" && values.some((value) => !(value as string).isWellFormed())) {
    return `holds ${HALF_A_CHARACTER}`;
  }
  if (offsets) {
    const rising = offsets.every((offset, i) => i === 0 ? offset === 0 : offset >= offsets[i - 1]);
    if (offsets.length !== rowCount + 1 || !rising) return `needs ${rowCount + 1} offsets that rise from 0`;
  }
  const expected = offsets ? offsets[rowCount] : rowCount * sizeOf(column.shape);
  if (values.length !== expected) return `has ${values.length} values where ${expected} are expected`;
  if (nulls && nulls.length !== expected) return "needs one entry in nulls for each value";
  if (nullRows && nullRows.length !== rowCount) return "needs one entry in nullRows for each row";
  return undefined;
}

/** Refuses a table whose parts do not fit together. */
export function checkTable(table: Table): Table {
  const names = new Set<string>();
  for (const column of table.columns) {
    const problem = names.has(column.name) ? "appears twice" : columnProblem(column, table.rowCount);
    if (problem) fail("InvalidArgument", `column "${column.name}" ${problem}`);
    names.add(column.name);
  }
  return table;
}
