/** The files of rows that `ingest-files` and `insert-records` read, in any format and however they were saved. */
import * as Formats from "../api/formats.ts";
import * as Resource from "../api/resource.ts";
import * as Uri from "../api/uri.ts";
import { cellAt } from "../formats/table/mod.ts";
import { parseDelimited } from "../formats/text_table/mod.ts";
import { attempt, fail, run, unwrap, withContext } from "../result/mod.ts";
import { isPlainObject } from "../text/data.ts";
import { decodeText } from "../text/decode.ts";
import { parseJson } from "../text/json.ts";
import { keepingHashes } from "../uri/mod.ts";
import type { Context } from "./context.ts";

/** One row. A cell of a text table is text, and one that is empty or absent is null. */
export interface FileRow {
  /** Such as "line 3". */
  readonly place: string;
  readonly cells: readonly unknown[];
}

export interface RowsFile {
  /** The file's name for messages. */
  readonly name: string;
  readonly columns: readonly string[];
  readonly rows: readonly FileRow[];
  /** What stands between the cells of a text table. */
  readonly separator?: string;
}

type Contents = Omit<RowsFile, "name">;

function fromText(bytes: Uint8Array): Contents {
  const { names, rows, separator } = parseDelimited(bytes);
  return {
    columns: names,
    rows: rows.map(({ line, cells }) => ({ place: `line ${line}`, cells: cells.map((cell) => cell || null) })),
    separator,
  };
}

function fromObjects(items: readonly { readonly place: string; readonly item: unknown }[]): Contents {
  const objects = items.map(({ place, item }) =>
    isPlainObject(item) ? new Map(Object.entries(item)) : fail("InvalidArgument", `${place} is not a mapping of fields`)
  );
  const columns = [...new Set(objects.flatMap((object) => [...object.keys()]))];
  const rows = objects.map((object, i) => ({
    place: items[i].place,
    cells: columns.map((c) => object.get(c) ?? null),
  }));
  return { columns, rows };
}

function fromJsonLines(bytes: Uint8Array): Contents {
  const lines = decodeText(bytes).split(/\r\n?|\n/).map((text, index) => ({ text, place: `line ${index + 1}` }));
  return fromObjects(
    lines.filter(({ text }) => text.trim()).map(({ text, place }) => {
      const parsed = attempt(() => parseJson(text));
      if (parsed._tag === "Right") return { place, item: parsed.right };
      return fail(parsed.left.kind, parsed.left.message.replace(/^.*? at line 1\b/, place), parsed.left);
    }),
  );
}

function fromValue(value: unknown): Contents {
  if (!Formats.isTable(value)) {
    const items = Array.isArray(value) ? value : value === null ? [] : [value];
    return fromObjects(items.map((item, index) => ({ place: `item ${index + 1}`, item })));
  }
  const row = (_: unknown, at: number): FileRow => ({
    place: `row ${at + 1}`,
    cells: value.columns.map((column) => cellAt(column, at)),
  });
  return { columns: value.columns.map(({ name }) => name), rows: Array.from({ length: value.rowCount }, row) };
}

/** A FITS file stands for its first table. */
function withoutFitsWrapper(value: unknown): unknown {
  const file = value as Partial<Formats.FitsFile> | null;
  return (file?.kind === "fits" ? file.hdus?.map(({ data }) => data).find(Formats.isTable) : undefined) ?? value;
}

/** Reads a file by its extension. One that names no other format is CSV, TSV or ECSV. */
export async function readRows(location: string, { access }: Context): Promise<RowsFile> {
  const uri = unwrap(Resource.resolve(keepingHashes(location), access));
  const name = unwrap(Uri.describe(uri));
  const bytes = await run(Resource.read(uri, access));
  const isEncoded = /\.(json|ya?ml|parq|parquet|fits?)(\.gz|\.fz)?$/i.test(name);
  const decoded = isEncoded ? withoutFitsWrapper(await run(Formats.decode(bytes, name))) : undefined;
  try {
    const isJsonLines = /\.(jsonl|ndjson)$/i.test(name);
    return { name, ...(isEncoded ? fromValue(decoded) : isJsonLines ? fromJsonLines(bytes) : fromText(bytes)) };
  } catch (thrown) {
    throw withContext(`Cannot read "${name}"`, thrown);
  }
}

/** For each column, the known name that its heading stands for, whatever its case, spaces and hyphens. */
export function matchHeadings(file: RowsFile, known: readonly string[]): (string | undefined)[] {
  const bare = (name: string): string => name.toLowerCase().replace(/[\s_-]+/g, "");
  const names = file.columns.map((heading) =>
    known.includes(heading) ? heading : known.find((name) => bare(name) === bare(heading))
  );
  const twice = names.find((name, index) => name !== undefined && names.indexOf(name) < index);
  if (twice !== undefined) fail("InvalidArgument", `Cannot read "${file.name}": two columns stand for "${twice}"`);
  return names;
}

/** Fails with the place of the row at fault in front of the reason. */
export function failAtRow(file: RowsFile, index: number, thrown: unknown): never {
  throw withContext(`"${file.name}", ${file.rows[index].place}`, thrown);
}
