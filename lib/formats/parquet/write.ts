import { fail, messageOf } from "../../result/mod.ts";
import { isPlainObject } from "../../text/data.ts";
import { buildColumn, type Column, sizeOf, type Table } from "../table/mod.ts";
import { writeAnnotations } from "./annotations.ts";
import * as arrow from "./arrow.ts";

type Batch = arrow.Batch<unknown>;

const TIME_UNITS = { ms: arrow.TimeUnit.MILLISECOND, us: arrow.TimeUnit.MICROSECOND, ns: arrow.TimeUnit.NANOSECOND };

function packBits(bytes: Uint8Array, flip: number): Uint8Array {
  const bits = new Uint8Array((bytes.length + 7) >> 3);
  for (let i = 0; i < bytes.length; i++) bits[i >> 3] |= ((bytes[i] ? 1 : 0) ^ flip) << (i & 7);
  return bits;
}

function makeBatch(type: arrow.DataType, length: number, nulls: Uint8Array | undefined, buffers: object): Batch {
  const nullCount = nulls?.reduce((count, flag) => count + (flag ? 1 : 0), 0) ?? 0;
  const validity = nullCount > 0 ? packBits(nulls!, 1) : new Uint8Array(0);
  return new arrow.Batch({ type, length, nullCount, validity, ...buffers });
}

function builtBatch(cells: unknown[], type: arrow.DataType): Batch {
  return arrow.columnFromArray(cells, type).data[0] ??
    makeBatch(type, 0, undefined, { offsets: new Int32Array(1), values: new Uint8Array(0) });
}

/** Objects become structs, and arrays lists, with types inferred from all that they hold. */
function objectBatch(name: string, cells: readonly unknown[]): Batch {
  const present = cells.filter((cell) => cell !== null && cell !== undefined);
  if (present.length === 0) return builtBatch([...cells], arrow.nullType());
  if (!present.every(isPlainObject)) {
    const column = buildColumn(name, cells, {}, present.some(Array.isArray));
    if (column.type !== "object" || column.offsets) return columnBatch(column, cells.length);
    fail("InvalidArgument", `column "${name}" holds a value that is not plain data`);
  }
  const keys = [...new Set(present.flatMap(Object.keys))];
  const children = keys.map((key) =>
    objectBatch(`${name}.${key}`, cells.map((cell) => (cell as Table["metadata"])?.[key]))
  );
  const type = arrow.struct(keys.map((key, i) => arrow.field(key, children[i].type)));
  return makeBatch(type, cells.length, Uint8Array.from(cells, (cell) => Number(!isPlainObject(cell))), { children });
}

function flatBatch({ name, type, values, nulls, timeUnit = "ns", timeZone }: Column): Batch {
  if (type === "string" || type === "binary" || type === "object") {
    const cells = (values as unknown[]).map((value, i) => nulls?.[i] ? null : value);
    if (type === "object") return objectBatch(name, cells);
    return builtBatch(cells, type === "string" ? arrow.utf8() : arrow.binary());
  }
  const arrowType = type === "timestamp" ? arrow.timestamp(TIME_UNITS[timeUnit], timeZone) : arrow[type]();
  return makeBatch(arrowType, values.length, nulls, {
    values: type === "bool" ? packBits(values as Uint8Array, 0) : values,
  });
}

function columnBatch(column: Column, rowCount: number): Batch {
  const { shape, offsets, nullRows } = column;
  const flat = flatBatch(column);
  if (!shape && !offsets) return flat;
  const item = arrow.field("item", flat.type);
  const type = offsets ? arrow.list(item) : arrow.fixedSizeList(item, sizeOf(shape));
  return makeBatch(type, rowCount, nullRows, { offsets, children: [flat] });
}

function toArrow(table: Table, metadata: Map<string, string>): Uint8Array {
  const batches = table.columns.map((column) => columnBatch(column, table.rowCount));
  const fields = table.columns.map(({ name, unit, description }, i) => {
    const notes = Object.entries({ unit, description }).filter((entry): entry is [string, string] => !!entry[1]);
    return arrow.field(name, batches[i].type, true, notes.length > 0 ? new Map(notes) : null);
  });
  const columns = batches.map((batch) => new arrow.Column(table.rowCount > 0 ? [batch] : [], batch.type));
  const schema = { version: arrow.Version.V5, endianness: arrow.Endianness.Little, fields, metadata };
  return arrow.tableToIPC(new arrow.Table(schema, columns), { format: "stream" })!;
}

/** Encodes a table with Snappy compression, as PyArrow does by default. */
export async function writeParquet(table: Table): Promise<Uint8Array> {
  if (table.columns.length === 0) fail("InvalidArgument", "a Parquet file needs at least one column");
  const wasm = await import("./wasm.ts");
  const metadata = writeAnnotations(table);
  try {
    const stream = wasm.Table.fromIPCStream(toArrow(table, metadata));
    const properties = new wasm.WriterPropertiesBuilder().setCompression(wasm.Compression.SNAPPY);
    return wasm.writeParquet(stream, properties.setKeyValueMetadata(metadata).build());
  } catch (thrown) {
    fail("InvalidArgument", `the table cannot be written as Parquet: ${messageOf(thrown)}`, thrown);
  }
}
