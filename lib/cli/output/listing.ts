/** Rows in any of the four formats. Only a table waits for its last row, because it needs the widths. */
import { isPlainObject } from "../../text/data.ts";
import type { Context } from "../context.ts";
import { formatTable, type Row, type TextTable } from "./table.ts";
import { safeJson, safeText } from "./text.ts";

export type ListingFormat = "table" | "json" | "jsonl" | "csv";

/** Items that come a batch at a time. */
export type Batches<A> = AsyncIterable<readonly A[]> | Iterable<readonly A[]>;

/** Rows that have the same columns. */
export interface Section extends Omit<TextTable, "rows"> {
  readonly batches: Batches<Row>;
}

/** Sections that make one JSON array or one CSV file, or a table each. */
export interface Listing {
  /** The columns of all sections, which CSV needs before the first row. */
  readonly columns: readonly string[];
  readonly sections: AsyncIterable<Section> | Iterable<Section>;
  /** Puts an empty line before each table and after the last. */
  readonly spaced?: boolean;
}

/** Only the table of a dataset has lists and mappings in its cells. */
function jsonCell(cell: unknown): string {
  if (Array.isArray(cell)) return `[${cell.map(jsonCell).join(",")}]`;
  if (isPlainObject(cell)) {
    return `{${Object.entries(cell).map(([key, item]) => `${JSON.stringify(key)}:${jsonCell(item)}`).join(",")}}`;
  }
  // JSON has no NaN and no infinities, and `stringify` gives null for them.
  return typeof cell === "bigint" ? String(cell) : JSON.stringify(cell);
}

function jsonObjects(columns: readonly string[], rows: readonly Row[]): string[] {
  const keys = columns.map((name, index) => `${index === 0 ? "" : ","}${JSON.stringify(name)}:`);
  return rows.map((row) => {
    let members = "";
    for (let index = 0; index < keys.length; index++) members += keys[index] + jsonCell(row[index]);
    return `{${members}}`;
  });
}

/** Prints one table, even if it has no rows. */
export function printTable(context: Context, table: TextTable): void {
  for (const piece of formatTable(table, context.paint)) context.print(piece);
}

async function printTables(context: Context, { sections, spaced }: Listing): Promise<number> {
  let count = 0;
  for await (const section of sections) {
    const rows = (await Array.fromAsync(section.batches)).flat();
    if (rows.length === 0) continue;
    if (spaced) context.print("\n");
    printTable(context, { ...section, rows });
    count += rows.length;
  }
  if (spaced) context.print("\n");
  return count;
}

/** How rows of a format are written, and what stands around them. */
interface Layout {
  readonly start: string;
  readonly between: string;
  readonly end: string;
  readonly empty: string;
  encode(columns: readonly string[], rows: readonly Row[]): string;
}

function jsonLayout(separator: string, start: string, end: string, empty: string): Layout {
  const encode: Layout["encode"] = (columns, rows) => safeJson(jsonObjects(columns, rows).join(separator));
  return { start, between: separator, end, empty, encode };
}

async function csvLayout(allColumns: readonly string[]): Promise<Layout> {
  const { formatDelimitedRow } = await import("../../formats/text_table/csv.ts");
  // A line with nothing on it would not be read as a row.
  const line = (cells: readonly unknown[]): string => (formatDelimitedRow(cells) || '""') + "\n";
  const header = allColumns.length === 0 ? "" : safeText(line(allColumns));
  function encode(columns: readonly string[], rows: readonly Row[]): string {
    const places = allColumns.map((name) => columns.indexOf(name));
    return safeText(rows.map((row) => line(places.map((at) => row[at]))).join(""));
  }
  return { start: header, between: "", end: "", empty: header, encode };
}

/** Prints a listing, and gives the number of rows. Without rows there is no table, but there is `[]` or a header. */
export async function printListing(context: Context, format: ListingFormat, listing: Listing): Promise<number> {
  if (format === "table") return await printTables(context, listing);
  const layout = format === "csv"
    ? await csvLayout(listing.columns)
    : format === "json"
    ? jsonLayout(",\n", "[\n", "\n]\n", "[]\n")
    : jsonLayout("\n", "", "\n", "");
  let count = 0;
  for await (const { columns, batches } of listing.sections) {
    for await (const rows of batches) {
      if (rows.length === 0) continue;
      // Nothing is printed before the first row, so that a query that fails leaves the output empty.
      context.print((count === 0 ? layout.start : layout.between) + layout.encode(columns, rows));
      count += rows.length;
    }
  }
  context.print(count === 0 ? layout.empty : layout.end);
  return count;
}

/** Prints a listing of one section, and gives the number of rows. */
export function printRows(context: Context, format: ListingFormat, section: Section): Promise<number> {
  return printListing(context, format, { columns: section.columns, sections: [section] });
}
