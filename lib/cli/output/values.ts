/** Prints what a dataset holds. */
import { fail } from "../../result/mod.ts";
import { cellAt, cellText, type Column, isTable, type Table, toTable } from "../../formats/table/mod.ts";
import { formatJson } from "../../text/json.ts";
import { formatYaml } from "../../text/yaml.ts";
import type { Context } from "../context.ts";
import { type ListingFormat, printRows } from "./listing.ts";
import { type Cell, pythonFloat, type Row } from "./table.ts";
import { safeJson, safeText } from "./text.ts";

const ROWS_AT_ONCE = 1000;

/** As Astropy shows a cell: `--` for a null, and a float with its point. */
function shownCell(column: Column, cell: unknown): Cell {
  if (cell === null) return "--";
  return typeof cell === "number" && column.type.startsWith("float") ? pythonFloat(cell) : cellText(cell);
}

function* batchesOf({ columns, rowCount }: Table, format: ListingFormat): Generator<Row[]> {
  const rowAt = (index: number): Row =>
    columns.map((column) => {
      const cell = cellAt(column, index, { shortFloats: true, bytesAsText: true });
      return format === "table" ? shownCell(column, cell) : cell as Cell;
    });
  for (let start = 0; start < rowCount; start += ROWS_AT_ONCE) {
    yield Array.from({ length: Math.min(ROWS_AT_ONCE, rowCount - start) }, (_, offset) => rowAt(start + offset));
  }
}

/** Prints bytes as they are, except to a terminal. */
export function printBytes(bytes: Uint8Array, context: Context): void {
  if (context.io.out.terminalWidth === undefined) return context.print(bytes);
  fail("Unsupported", "Cannot print the dataset: it is not text\nSave it with --output, or send it to a pipe.");
}

/** Prints text, with a line end at its end. */
export function printText(text: string, context: Context): void {
  context.print(safeText(text.replaceAll("\r\n", "\n").replace(/\n?$/, "\n")));
}

/** Prints a table as rows, text and bytes as they are, and other data as YAML or JSON. */
export async function printValue(value: unknown, format: ListingFormat, context: Context): Promise<void> {
  if (value instanceof Uint8Array) return printBytes(value, context);
  if (isTable(value) || format === "csv") {
    const table = toTable(value);
    const units = table.columns.some(({ unit }) => unit) ? table.columns.map(({ unit }) => unit ?? "") : undefined;
    const columns = table.columns.map(({ name }) => name);
    const count = await printRows(context, format, { columns, units, batches: batchesOf(table, format) });
    if (count === 0) context.say(`The table has no rows. Its columns are ${columns.join(", ")}.`);
  } else if (format === "table") printText(typeof value === "string" ? value : formatYaml(value), context);
  else context.print(`${safeJson(formatJson(value, format === "json" ? { indent: 2 } : {}))}\n`);
}
