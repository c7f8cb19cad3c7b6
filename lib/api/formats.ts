/**
 * The values that datasets hold, and their files: tables, documents and logs, with or without a repository.
 *
 * @module
 */
import * as formats from "../formats/mod.ts";
import type { ByteSource, Format } from "../formats/mod.ts";
import * as tables from "../formats/table/mod.ts";
import type { Column, NumericArray, RowOptions, Table, TableOptions } from "../formats/table/mod.ts";
import * as files from "../resource/mod.ts";
import type { StorageOptions } from "../resource/mod.ts";
import { attempt, type Effect, effect, fail, type Result, withContext } from "../result/mod.ts";
import { describeType } from "../text/data.ts";
import { basename, describe } from "../uri/mod.ts";
import type { UriLike } from "./uri.ts";
import { checked } from "./arguments.ts";
import * as Shapes from "./shapes.ts";

export type { ByteSource, Format, ReadRequest, WriteRequest } from "../formats/mod.ts";
export type { Log, LogRecord } from "../formats/logs.ts";
export type {
  Column,
  ColumnType,
  Field,
  FieldHints,
  NumericArray,
  RowOptions,
  Table,
  TableOptions,
} from "../formats/table/mod.ts";
export * from "./fits.ts";
export { isTable } from "../formats/table/mod.ts";
export { asFloat, type MarkedFloat } from "../text/data.ts";

/** What a table can be made from: row objects, or one array for each column. A put takes these too. */
export type TableData =
  | readonly Readonly<Record<string, unknown>>[]
  | Readonly<Record<string, readonly unknown[] | NumericArray>>;

/** How to encode a value. */
export interface EncodeOptions {
  /** Formats of your own, which are tried before the built-in ones. */
  readonly formats?: readonly Format[];
}

/** How to decode a file. */
export interface DecodeOptions extends EncodeOptions {
  /** One part in place of the whole, such as `rowcount`, or a key of a mapping. */
  readonly component?: string;
  /** Read parameters, such as `columns`, or `separator` and `encoding` for CSV. */
  readonly parameters?: Readonly<Record<string, unknown>>;
}

function trying<A>(action: string, work: () => A): Result<A> {
  const result = attempt(work);
  return result._tag === "Left" ? { ...result, left: withContext(`Cannot ${action}`, result.left) } : result;
}

function onTable<A>(action: string, table: Table, work: () => A): Result<A> {
  return trying(action, () => {
    if (!tables.isTable(table)) fail("InvalidArgument", `a table is expected, not ${describeType(table)}`);
    return work();
  });
}

/** Makes a table. Typed arrays are not copied, and whole numbers become `int64` unless `fields` names a type. */
export function table(data: TableData, options?: TableOptions): Result<Table> {
  return trying("make a table", () => tables.toTable(data, options));
}

/** One column, by its name. */
export function column(table: Table, name: string): Result<Column> {
  return onTable("get a column", table, () => tables.findColumn(table, name));
}

/** The rows as objects. A 64-bit integer is a number where that is exact, and a timestamp is text in ISO 8601. */
export function rows(table: Table, options?: RowOptions): Result<Record<string, unknown>[]> {
  return onTable("list rows", table, () => tables.tableRows(table, options));
}

/** A table with only the columns that some names or globs match, in their order. It shares their values. */
export function select(table: Table, columns: string | readonly string[]): Result<Table> {
  return onTable("select columns", table, () => tables.selectColumns(table, columns));
}

/** A table with the rows from `start` up to `end`, counted as `Array.slice` counts. It shares their numbers. */
export function slice(table: Table, start?: number, end?: number): Result<Table> {
  return onTable("slice rows", table, () => tables.sliceRows(table, start, end));
}

async function withFormat<A>(
  action: string,
  name: string,
  options: EncodeOptions,
  work: (format: Format) => Promise<A>,
): Promise<A> {
  try {
    return await work(formats.requireFormatOfFile(name, options.formats));
  } catch (thrown) {
    throw withContext(`Cannot ${action}`, thrown);
  }
}

function decodeAs(name: string, shown: string, source: ByteSource, options: DecodeOptions): Promise<unknown> {
  const { component, parameters } = options;
  return withFormat(`read "${shown}"`, name, options, (format) => {
    const extension = formats.extensionIn(format, name)!;
    return formats.readDataset(format, source, { storageClass: "", extension, component, parameters });
  });
}

function encodeAs(name: string, shown: string, value: unknown, options: EncodeOptions): Promise<Uint8Array> {
  return withFormat(`write "${shown}"`, name, options, (format) => {
    return formats.writeDataset(format, value, { storageClass: "", extension: formats.extensionIn(format, name) });
  });
}

/** Decodes bytes. `name` is a file's name, or just an extension such as `.parquet`, and picks the format. */
export function decode(bytes: Uint8Array | ByteSource, name: string, options: DecodeOptions = {}): Effect<unknown> {
  return effect(() => {
    const source = bytes instanceof Uint8Array ? formats.bytesSource(bytes) : bytes;
    if (typeof source?.read !== "function") {
      fail("InvalidArgument", `Cannot read "${name}": bytes are expected, not ${describeType(bytes)}`);
    }
    return decodeAs(name, name, source, checked(options, Shapes.DECODE));
  });
}

/** Encodes a value in the format that a file's name, or just an extension, stands for. */
export function encode(value: unknown, name: string, options: EncodeOptions = {}): Effect<Uint8Array> {
  return effect(() => encodeAs(name, name, value, options));
}

/** Reads a file in any scheme by its extension, and fetches only the parts that are needed. */
export function read(uri: UriLike, options: DecodeOptions & StorageOptions = {}): Effect<unknown> {
  return effect(async () => {
    const storage = files.makeStorage(options);
    const file = files.resolve(storage, uri);
    return await decodeAs(
      basename(file),
      describe(file),
      await files.openSource(storage, file),
      checked(options, Shapes.DECODE_FILE),
    );
  });
}

/** Writes a value to a file in any scheme, whole or not at all, in the format of its extension. */
export function write(uri: UriLike, value: unknown, options: EncodeOptions & StorageOptions = {}): Effect<void> {
  return effect(async () => {
    const storage = files.makeStorage(options);
    const file = files.resolve(storage, uri);
    await files.write(
      storage,
      file,
      await encodeAs(basename(file), describe(file), value, checked(options, Shapes.ENCODE_FILE)),
    );
  });
}
