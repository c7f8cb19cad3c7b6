// Arrow's arrays as our columns.
import { narrowInteger } from "../../text/data.ts";
import { allocate, ARRAY_OF, type Column, type ColumnType, type Field, sizeOf, type Slots } from "../table/mod.ts";
import { type Batch, type DataType, type Field as ArrowField, tableFromIPC, Type } from "./arrow.ts";

const TIME_UNITS = ["ms", "ms", "us", "ns"] as const;

function flatField(type: DataType): Omit<Field, "name"> {
  switch (type.typeId) {
    case Type.Bool:
      return { type: "bool" };
    case Type.Int:
      return { type: `${type.signed ? "" : "u"}int${type.bitWidth}` as ColumnType };
    case Type.Float:
      return { type: `float${16 << type.precision}` as ColumnType };
    case Type.Timestamp:
      return { type: "timestamp", timeUnit: TIME_UNITS[type.unit], timeZone: type.timezone ?? undefined };
    case Type.Date:
      return { type: "timestamp", timeUnit: "ms" };
    case Type.Decimal:
      return { type: "float64" };
    case Type.Time:
      return { type: type.bitWidth === 32 ? "int32" : "int64" };
    case Type.Utf8:
      return { type: "string" };
    case Type.Binary:
    case Type.FixedSizeBinary:
      return { type: "binary" };
    default:
      return { type: "object" };
  }
}

/** The field for a type as the Parquet decoder gives it. */
export function fieldFromArrow({ name, type }: ArrowField): Field {
  return { name, ...flatField(type.typeId === Type.List ? type.children[0].type : type) };
}

/** Tells whether Arrow holds a column of this type just as we do: one number a row, in a typed array. */
export function isPlainNumbers({ typeId }: DataType): boolean {
  return typeId === Type.Int || typeId === Type.Float || typeId === Type.Timestamp;
}

/** Decodes Arrow's stream format. */
export function parseArrow(ipc: Uint8Array): ReturnType<typeof tableFromIPC> {
  return tableFromIPC(ipc, { useBigInt: true, useDate: true });
}

/** One byte for each bit, inverted if `flip` is 1. */
export function unpackBits(bits: Uint8Array, length: number, flip: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[i] = (bits[i >> 3] >> (i & 7) & 1) ^ flip;
  return bytes;
}

function nullsOf(batch: Batch<unknown>): Uint8Array | undefined {
  if (batch.type.typeId === Type.Null) return new Uint8Array(batch.length).fill(1);
  return batch.nullCount > 0 ? unpackBits(batch.validity, batch.length, 1) : undefined;
}

function stringsOf(batch: Batch<unknown>): string[] {
  const [bytes, offsets] = [batch.values as Uint8Array, batch.offsets as Int32Array];
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const strings = new Array<string>(batch.length);
  // One call decodes a block of cells; where it is all ASCII, byte offsets are also offsets into the text.
  for (let first = 0; first < strings.length; first += 4096) {
    const last = Math.min(first + 4096, strings.length);
    const base = offsets[first];
    const text = decoder.decode(bytes.subarray(base, offsets[last]));
    const ascii = text.length === offsets[last] - base;
    for (let i = first; i < last; i++) {
      strings[i] = ascii
        ? text.slice(offsets[i] - base, offsets[i + 1] - base)
        : decoder.decode(bytes.subarray(offsets[i], offsets[i + 1]));
    }
  }
  return strings;
}

function plain(value: unknown): unknown {
  if (typeof value === "bigint") return narrowInteger(value);
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if (value instanceof Date) return value.toJSON();
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as unknown[], plain);
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, plain(entry)]));
}

function flatValues(type: ColumnType, batch: Batch<unknown>): Column["values"] {
  if (type === "bool") return unpackBits(batch.values as Uint8Array, batch.length, 0);
  if (type === "string") return stringsOf(batch);
  if (batch.type.typeId === Type.Date) return BigInt64Array.from(batch, (date) => BigInt(Number(date)));
  if (batch.type.typeId === Type.Decimal) return Float64Array.from(batch, Number);
  const Typed = ARRAY_OF[type];
  const raw = batch.values as Uint8Array;
  if (Typed) return batch.length === 0 ? new Typed(0) : new Typed(raw.buffer, raw.byteOffset, batch.length);
  return Array.from(batch, (value) => type === "binary" ? value ?? new Uint8Array(0) : plain(value));
}

/** Parquet stores arrays of one size as lists, in which a null row takes no room. */
function withFixedShape(column: Column, rowCount: number): Column {
  const { offsets, nullRows, ...rest } = column;
  const size = sizeOf(column.shape);
  const fits = offsets!.every((offset, row) =>
    row === rowCount || nullRows?.[row] || offsets![row + 1] - offset === size
  );
  if (!fits || column.values.length === 0 && rowCount > 0) return { ...column, shape: undefined };
  if (!nullRows) return rest;
  const values = allocate(column.type, rowCount * size);
  const nulls = new Uint8Array(values.length).fill(1);
  for (let row = 0; row < rowCount; row++) {
    for (let from = offsets![row], to = row * size; from < offsets![row + 1]; from++, to++) {
      (values as Slots)[to] = column.values[from];
      nulls[to] = column.nulls?.[from] ?? 0;
    }
  }
  return { ...rest, values, nulls, nullRows };
}

/** A column from the one batch that holds all its rows; a table without rows has no batch. */
export function columnFromArrow(field: Field, type: DataType, batch: Batch<unknown> | undefined): Column {
  const listed = type.typeId === Type.List;
  if (!batch) {
    return {
      ...field,
      values: allocate(field.type, 0),
      offsets: listed && !field.shape ? new Int32Array(1) : undefined,
    };
  }
  const flat = listed ? batch.children[0] : batch;
  const column = { ...field, values: flatValues(field.type, flat), nulls: nullsOf(flat) };
  if (!listed) return column;
  const offsets = (batch.offsets as Int32Array).subarray(0, batch.length + 1);
  const lists = { ...column, offsets, nullRows: nullsOf(batch) };
  return field.shape ? withFixedShape(lists, batch.length) : lists;
}
