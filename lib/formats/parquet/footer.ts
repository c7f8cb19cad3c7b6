// Where each column's bytes lie, and how to wrap one column as a Parquet file of its own. Decoding column by column
// lets us fetch only what is wanted, and keeps the WebAssembly heap, which never shrinks, as small as one column.
import { fail } from "../../result/mod.ts";
import { type ByteSource, readExactly } from "../format.ts";
import { pagesFit } from "./pages.ts";
import {
  countAt,
  damaged,
  listField,
  readStruct,
  type Struct,
  structAt,
  structsAt,
  textAt,
  WIRE,
  withFields,
  writeStruct,
} from "./thrift.ts";

// Field IDs from parquet.thrift.
const FILE = { schema: 2, rows: 3, rowGroups: 4, keyValues: 5, columnOrders: 7 };
const ELEMENT = { repetition: 3, name: 4, children: 5 };
const GROUP = { chunks: 1, rows: 3, sorting: 4 };
const CHUNK = { offset: 2, metadata: 3 };
const META = {
  codec: 4,
  values: 5,
  plainSize: 6,
  size: 7,
  dataOffset: 9,
  indexOffset: 10,
  dictionaryOffset: 11,
  statistics: 12,
};
const REPEATED = 2;

/** The first and last four bytes of a Parquet file. */
export const MAGIC: Uint8Array = new TextEncoder().encode("PAR1");

/** The bytes of one leaf of one column in one row group. */
export interface Chunk {
  readonly start: number;
  readonly end: number;
  readonly metadata: Struct;
}

/** A top-level column. */
export interface StoredColumn {
  readonly name: string;
  readonly elements: readonly Struct[];
  /** Its leaves' places among the chunks of a row group. */
  readonly leaves: readonly number[];
}

/** A file's footer. */
export interface Footer {
  readonly struct: Struct;
  readonly rowCount: number;
  readonly columns: readonly StoredColumn[];
  readonly keyValues: ReadonlyMap<string, string>;
}

/** Tells whether bytes end as a Parquet file does. */
export function endsAsParquet(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, i) => bytes[bytes.length - 4 + i] === byte);
}

function storedColumns(elements: readonly Struct[]): StoredColumn[] {
  const columns: StoredColumn[] = [];
  for (let at = 1, leaf = 0; at < elements.length;) {
    const [start, leaves] = [at, [] as number[]];
    for (let open = 1; open > 0; open--) {
      const children = countAt(elements[at++] ?? damaged("its schema is incomplete"), ELEMENT.children, 0);
      if (children === 0) leaves.push(leaf++);
      open += children;
    }
    columns.push({
      name: textAt(elements[start], ELEMENT.name),
      elements: elements.slice(start, at),
      leaves,
    });
  }
  return columns;
}

/** Reads the footer, and nothing else. */
export async function readFooter(source: ByteSource): Promise<Footer> {
  const tail = await readExactly(source, Math.max(0, source.size - 8), source.size);
  if (source.size < 12 || !endsAsParquet(tail)) fail("CorruptData", "the file is truncated, or is not a Parquet file");
  const length = new DataView(tail.buffer, tail.byteOffset).getUint32(0, true);
  if (length > source.size - 12) damaged(`its footer claims ${length} bytes, in a file of ${source.size}`);
  const { struct } = readStruct(await readExactly(source, source.size - 8 - length, source.size - 8));
  const rowCount = countAt(struct, FILE.rows);
  const inGroups = structsAt(struct, FILE.rowGroups).reduce((sum, group) => sum + countAt(group, GROUP.rows), 0);
  if (inGroups !== rowCount) damaged(`it claims ${rowCount} rows, and its row groups ${inGroups}`);
  const keyValues = new Map(structsAt(struct, FILE.keyValues).map((pair) => [textAt(pair, 1), textAt(pair, 2)]));
  return { struct, rowCount, columns: storedColumns(structsAt(struct, FILE.schema)), keyValues };
}

function filledGroups(footer: Footer): Struct[] {
  return structsAt(footer.struct, FILE.rowGroups).filter((group) => countAt(group, GROUP.rows) > 0);
}

/** A column's chunks, row group by row group. */
export function chunksOf(footer: Footer, column: StoredColumn): Chunk[] {
  const repeats = column.elements.some((element) => countAt(element, ELEMENT.repetition, 0) === REPEATED);
  return filledGroups(footer).flatMap((group) =>
    column.leaves.map((leaf) => {
      const metadata = structAt(structsAt(group, GROUP.chunks)[leaf] ?? [], CHUNK.metadata);
      const [values, rows] = [countAt(metadata, META.values), countAt(group, GROUP.rows)];
      if (repeats ? values < rows : values !== rows) {
        damaged(`column "${column.name}" has ${values} values for ${rows} rows`);
      }
      const start = countAt(metadata, META.dictionaryOffset, 0) || countAt(metadata, META.dataOffset);
      return { start, end: start + countAt(metadata, META.size), metadata };
    })
  );
}

function movedChunk({ start, metadata }: Chunk, to: number): Struct {
  const moved = (id: number): Struct[number] =>
    countAt(metadata, id, 0) > 0 ? [WIRE.i64, countAt(metadata, id) - start + to] : undefined;
  return withFields([], {
    [CHUNK.offset]: [WIRE.i64, 0],
    [CHUNK.metadata]: [
      WIRE.struct,
      withFields(metadata.slice(0, META.statistics), {
        [META.dataOffset]: moved(META.dataOffset),
        [META.indexOffset]: undefined,
        [META.dictionaryOffset]: moved(META.dictionaryOffset),
      }),
    ],
  });
}

function closing(footer: Footer, columns: readonly StoredColumn[], groups: Struct[], keptKey?: string): Uint8Array[] {
  const root = withFields(structsAt(footer.struct, FILE.schema)[0] ?? [], {
    [ELEMENT.children]: [WIRE.i32, columns.length],
  });
  const bytes = writeStruct(withFields(footer.struct.slice(0, FILE.columnOrders), {
    [FILE.schema]: listField([root, ...columns.flatMap((column) => column.elements)]),
    [FILE.rows]: [WIRE.i64, groups.length > 0 ? footer.rowCount : 0],
    [FILE.rowGroups]: listField(groups),
    [FILE.keyValues]: listField(structsAt(footer.struct, FILE.keyValues).filter((pair) => textAt(pair, 1) === keptKey)),
  }));
  return [bytes, new Uint8Array(Uint32Array.of(bytes.length).buffer), MAGIC];
}

/** The pieces of a file with these columns and no rows. Of the metadata, it has at most one key. */
export function emptyFile(footer: Footer, columns: readonly StoredColumn[], keptKey?: string): Uint8Array[] {
  return [MAGIC, ...closing(footer, columns, [], keptKey)];
}

/** The pieces of a file that holds just this column. */
export function columnFile(footer: Footer, column: StoredColumn, bytesOf: (chunk: Chunk) => Uint8Array): Uint8Array[] {
  const pieces = [MAGIC];
  let offset = MAGIC.length;
  const moved = chunksOf(footer, column).map((chunk) => {
    const bytes = bytesOf(chunk);
    const { metadata } = chunk;
    const [codec, values, plainSize] = [META.codec, META.values, META.plainSize].map((id) => countAt(metadata, id));
    if (!pagesFit(bytes, { codec, values, plainSize })) {
      damaged(`the pages of column "${column.name}" have wrong sizes`);
    }
    pieces.push(bytes);
    offset += bytes.length;
    return movedChunk(chunk, offset - bytes.length);
  });
  const width = column.leaves.length;
  const groups = filledGroups(footer).map((group, i) =>
    withFields(group.slice(0, GROUP.sorting), { [GROUP.chunks]: listField(moved.slice(i * width, (i + 1) * width)) })
  );
  return [...pieces, ...closing(footer, [column], groups)];
}
