// From columns to plain values, and to text.
import { narrowInteger } from "../../text/data.ts";
import { formatJson } from "../../text/json.ts";
import { type Column, FRACTION_DIGITS, sizeOf, type Table } from "./table.ts";

/** A timestamp in ISO 8601, with every digit that it has. */
function isoTime(ticks: bigint, column: Column): string {
  const digits = FRACTION_DIGITS[column.timeUnit ?? "ns"];
  const perSecond = 10n ** BigInt(digits);
  const fraction = ((ticks % perSecond) + perSecond) % perSecond;
  const date = new Date(Number((ticks - fraction) / perSecond) * 1000);
  if (Number.isNaN(date.getTime())) return "NaT";
  return `${date.toISOString().slice(0, -5)}.${String(fraction).padStart(digits, "0")}${column.timeZone ? "Z" : ""}`;
}

/** The shortest decimal that rounds to this narrow float: 0.1, not 0.10000000149011612. */
function shortest(value: number, round: (value: number) => number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  for (let digits = round === Math.fround ? 6 : 3; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (round(candidate) === value) return candidate;
  }
  return Number(value.toPrecision(9));
}

/** NumPy keeps text as bytes, so most are readable. */
function bytesText(bytes: Uint8Array): string {
  return bytes.every((byte) => byte >= 0x20 && byte < 0x7f) ? new TextDecoder().decode(bytes) : bytes.toHex();
}

/** How cells are turned into plain values. */
export interface RowOptions {
  /** Gives 32-bit and 16-bit floats as their shortest decimals, for printing. */
  readonly shortFloats?: boolean;
  /** Gives bytes as text, for printing: as they are if they are printable ASCII, and otherwise in hexadecimal. */
  readonly bytesAsText?: boolean;
}

function elementAt(column: Column, index: number, options: RowOptions): unknown {
  if (column.nulls?.[index]) return null;
  const value = column.values[index];
  switch (column.type) {
    case "bool":
      return value !== 0;
    case "int64":
    case "uint64":
      return narrowInteger(value as bigint);
    case "timestamp":
      return isoTime(value as bigint, column);
    case "binary":
      return options.bytesAsText ? bytesText(value as Uint8Array) : value;
    case "float32":
      return options.shortFloats ? shortest(value as number, Math.fround) : value;
    case "float16":
      return options.shortFloats ? shortest(value as number, Math.f16round) : value;
    default:
      return value;
  }
}

function nested(column: Column, start: number, shape: readonly number[], options: RowOptions): unknown {
  if (shape.length === 0) return elementAt(column, start, options);
  const inner = shape.slice(1);
  return Array.from({ length: shape[0] }, (_, i) => nested(column, start + i * sizeOf(inner), inner, options));
}

/** One cell as a plain value: null, a boolean, a number, a `bigint` past 2^53, text, bytes or nested arrays. */
export function cellAt(column: Column, row: number, options: RowOptions = {}): unknown {
  const { offsets, shape } = column;
  if (column.nullRows?.[row]) return null;
  if (offsets) return nested(column, offsets[row], [offsets[row + 1] - offsets[row]], options);
  return shape ? nested(column, row * sizeOf(shape), shape, options) : elementAt(column, row, options);
}

/** A table's rows as objects. */
export function tableRows(table: Table, options: RowOptions = {}): Record<string, unknown>[] {
  // Copying an object that already owns every key keeps a column named __proto__ an ordinary key.
  const blank = Object.fromEntries(table.columns.map((column) => [column.name, null as unknown]));
  return Array.from({ length: table.rowCount }, (_, index) => {
    const row = { ...blank };
    for (const column of table.columns) row[column.name] = cellAt(column, index, options);
    return row;
  });
}

/** A plain value as the text of one cell: null is empty, and the rest reads as Python prints it. */
export function cellText(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "number" && !Number.isFinite(value)) return value > 0 ? "inf" : value < 0 ? "-inf" : "nan";
  if (value instanceof Uint8Array) return bytesText(value);
  if (Object.is(value, -0)) return "-0.0";
  return typeof value === "object" ? formatJson(value) : String(value);
}
