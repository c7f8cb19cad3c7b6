import { fail } from "../../result/mod.ts";
import { type ByteSource, bytesSource, readAll, type ReadRequest } from "../format.ts";
import { fetchRanges, type Range } from "../ranges.ts";
import { type Column, makeTable, matchColumns, type Table } from "../table/mod.ts";
import { type Annotations, readAnnotations } from "./annotations.ts";
import { type Decoder, loadDecoder } from "./decoder.ts";
import { chunksOf, type Footer, readFooter, type StoredColumn } from "./footer.ts";
import { fieldFromArrow } from "./from_arrow.ts";

/** Neighbouring columns are fetched together if no more than this lies between them. */
const GAP = 4096;
/** A whole table of up to this size is read in one request. */
const SMALL_FILE = 32 << 20;
/** A larger one is read some columns at a time, in requests of about this size, so that it is never held twice. */
const REQUEST_SIZE = 4 << 20;
/** How many such batches of columns are on their way while one is decoded. */
const READ_AHEAD = 2;
/** A column must fit the 32-bit WebAssembly heap several times over. */
const MAX_ROWS = 2 ** 27;

interface Batch {
  readonly columns: StoredColumn[];
  readonly ranges: Range[];
  size: number;
}

function wantedColumns(footer: Footer, index: readonly string[], wanted: unknown): readonly StoredColumn[] {
  if (wanted === undefined || wanted === null) return footer.columns;
  const byName = new Map(footer.columns.map((column) => [column.name, column]));
  const names = new Set([...matchColumns([...byName.keys()], wanted), ...index.filter((name) => byName.has(name))]);
  return [...names].map((name) => byName.get(name)!);
}

function batchesOf(footer: Footer, columns: readonly StoredColumn[]): Batch[] {
  const batches: Batch[] = [];
  for (const column of columns) {
    const chunks = chunksOf(footer, column);
    // Each row group takes a request of its own.
    const full = REQUEST_SIZE * Math.max(1, chunks.length / column.leaves.length);
    if ((batches.at(-1)?.size ?? full) >= full) batches.push({ columns: [], ranges: [], size: 0 });
    const batch = batches.at(-1)!;
    batch.columns.push(column);
    for (const chunk of chunks) {
      batch.ranges.push(chunk);
      batch.size += chunk.end - chunk.start;
    }
  }
  return batches;
}

async function readTable(
  source: ByteSource,
  footer: Footer,
  decoder: Decoder,
  annotations: Annotations,
  wanted: unknown,
): Promise<Table> {
  const { rowCount } = footer;
  if (rowCount > MAX_ROWS) fail("LimitExceeded", `the table has ${rowCount} rows, and the limit is ${MAX_ROWS}`);
  const stored = wantedColumns(footer, annotations.index, wanted);
  const batches = batchesOf(footer, stored);
  const fields = decoder.fields(stored);
  const columns: Column[] = [];
  const fetching: ReturnType<typeof fetchRanges>[] = [];
  try {
    for (const [at, batch] of batches.entries()) {
      for (const { ranges } of batches.slice(at + fetching.length, at + 1 + READ_AHEAD)) {
        fetching.push(fetchRanges(source, ranges, GAP));
        // A failure is reported when its turn comes; until then it must not count as unhandled.
        fetching.at(-1)!.catch(() => {});
      }
      const bytesOf = await fetching.shift()!;
      for (const column of batch.columns) {
        const arrow = fields[columns.length];
        const field = annotations.annotate(fieldFromArrow(arrow));
        columns.push(decoder.column(column, field, arrow.type, bytesOf));
      }
    }
  } finally {
    await Promise.allSettled(fetching);
  }
  return makeTable(rowCount, columns, annotations.metadata, annotations.index);
}

/** Tells whether a storage class, such as `ArrowSchema`, holds only a table's fields. */
export function isSchemaClass(storageClass: string): boolean {
  return storageClass.endsWith("Schema");
}

/** Reads a table or a component, and fetches only the bytes that it needs. */
export async function readParquet(stored: ByteSource, request: ReadRequest): Promise<unknown> {
  const { parameters = {} } = request;
  const component = request.component ?? (isSchemaClass(request.readAs ?? request.storageClass) ? "schema" : undefined);
  const inParts = component || parameters.columns || stored.size > SMALL_FILE;
  const source = inParts ? stored : bytesSource(await readAll(stored));
  const footer = await readFooter(source);
  if (component === "rowcount") return footer.rowCount;
  if (component === "columns") return footer.columns.map((column) => column.name);
  const decoder = await loadDecoder(footer);
  const skipAstropy = parameters.strip_astropy_meta_yaml === true;
  const annotations = readAnnotations(footer.keyValues, decoder.writtenFields(), skipAstropy);
  if (component !== "schema") return await readTable(source, footer, decoder, annotations, parameters.columns);
  return decoder.fields(footer.columns).map((field) => annotations.annotate(fieldFromArrow(field)));
}
