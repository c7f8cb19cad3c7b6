/** Prints what a dataset holds. */
import { cellAt, cellText, type Column, isTable, type Table, toTable } from "../../formats/table/mod.ts";
import { during, fail } from "../../result/mod.ts";
import { isPlainObject } from "../../text/data.ts";
import { asFloat, formatJson } from "../../text/json.ts";
import { formatYaml } from "../../text/yaml.ts";
import type { Context } from "../context.ts";
import { type ListingFormat, printRows } from "./listing.ts";
import { type Cell, pythonFloat, type Row } from "./table.ts";
import { safeJson, safeText } from "./text.ts";

const ROWS_AT_ONCE = 1000;

/** A table shows `--` for a null, as Astropy does. There and in CSV, a whole float keeps its point. */
function cellFor(format: ListingFormat, column: Column, row: number): unknown {
  const cell = cellAt(column, row, { shortFloats: true, bytesAsText: true });
  const isFloat = typeof cell === "number" && column.type.startsWith("float");
  if (format === "table") return cell === null ? "--" : isFloat ? pythonFloat(cell) : cellText(cell);
  return format === "csv" && isFloat && Number.isInteger(cell) ? asFloat(cell) : cell;
}

function* batchesOf({ columns, rowCount }: Table, format: ListingFormat): Generator<Row[]> {
  const rowAt = (index: number): Row => columns.map((column) => cellFor(format, column, index) as Cell);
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
    // A mapping of single values is a table of one row.
    const isRow = isPlainObject(value) &&
      Object.values(value).every((item) => item === null || typeof item !== "object");
    const table = await during("Cannot print the dataset as CSV", () => toTable(isRow ? [value] : value));
    const units = table.columns.some(({ unit }) => unit) ? table.columns.map(({ unit }) => unit ?? "") : undefined;
    const columns = table.columns.map(({ name }) => name);
    const count = await printRows(context, format, { columns, units, batches: batchesOf(table, format) });
    if (count === 0) context.say(`The table has no rows. Its columns are ${columns.join(", ")}.`);
  } else if (format === "table") printText(typeof value === "string" ? value : formatYaml(value), context);
  else context.print(`${safeJson(formatJson(value, format === "json" ? { indent: 2 } : {}))}\n`);
}
