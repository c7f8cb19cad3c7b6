// Astropy's ECSV: a YAML header in comment lines, then a row of names, then the rows.
import { fail, messageOf } from "../../result/mod.ts";
import { isPlainObject } from "../../text/data.ts";
import { formatJson, parseJson } from "../../text/json.ts";
import {
  type AstropyHeader,
  currentMetadata,
  type DescribedColumn,
  formatAstropyHeader,
  parseAstropyHeader,
  partsOf,
  SERIALIZED_COLUMNS,
} from "../table/astropy_header.ts";
import {
  ARRAY_OF,
  buildColumn,
  cellAt,
  cellText,
  type Column,
  type ColumnType,
  type Field,
  makeTable,
  sizeOf,
  type Table,
} from "../table/mod.ts";
import { parseColumn, refuseCell } from "./cells.ts";
import { quoted, splitRows, type TextTable } from "./split.ts";

const SIGNATURE = /^\s*#\s*%ECSV \d/;
/** Null cells of array columns take room that the file does not hold; this bounds how much, for a table. */
const MAX_NULL_ELEMENTS = 10_000_000;

/** Tells whether text starts as an ECSV file does. */
export function isEcsv(text: string): boolean {
  return SIGNATURE.test(text);
}

function headerOf(text: string): AstropyHeader {
  if (!isEcsv(text)) fail("CorruptData", 'an ECSV file must start with a line such as "# %ECSV 1.0"');
  const lines: string[] = [];
  for (const [line] of text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    if (/^\s*[^#\s]/.test(line)) break;
    lines.push(line.trim().replace(/^# ?/, ""));
  }
  // The signature is blanked, not removed, so that messages give the file's line numbers.
  const header = parseAstropyHeader(lines.join("\n").replace(/%ECSV.*/, ""));
  if (![" ", ","].includes(header.delimiter)) fail("CorruptData", "an ECSV file's delimiter is a space or a comma");
  return header;
}

/** Splits an ECSV file into its header and its cells. */
export function splitEcsv(text: string): TextTable & { readonly header: AstropyHeader } {
  const header = headerOf(text);
  const names = header.columns.map((column) => column.name);
  const [first, ...rows] = splitRows(text, header.delimiter, true);
  if (formatJson(first?.cells ?? []) !== formatJson(names) || new Set(names).size < names.length) {
    fail("CorruptData", `the row of names must list the header's columns, each once: ${names.join(", ")}`);
  }
  const ragged = rows.find((row) => row.cells.length !== names.length);
  if (ragged) {
    fail("CorruptData", `line ${ragged.line} has ${ragged.cells.length} cells, and the header has ${names.length}`);
  }
  return { names, rows, separator: header.delimiter, header };
}

function typeOf(datatype: string, name: string): Pick<Field, "type" | "timeUnit"> {
  if (datatype.startsWith("datetime64")) {
    return { type: "timestamp", timeUnit: datatype.endsWith("[ns]") ? "ns" : datatype.endsWith("[us]") ? "us" : "ms" };
  }
  if (datatype === "string" || Object.hasOwn(ARRAY_OF, datatype)) return { type: datatype as ColumnType };
  if (datatype === "float128") return { type: "float64" };
  fail("Unsupported", `column "${name}" has the datatype "${datatype}", which is not one of ECSV's`);
}

function jsonCells(table: TextTable, index: number): unknown[] {
  return table.rows.map(({ cells }, row) => {
    try {
      return cells[index] === "" ? null : parseJson(cells[index]);
    } catch {
      return refuseCell(table, row, index, "JSON");
    }
  });
}

function ecsvColumn(table: TextTable, { datatype, subtype, ...notes }: DescribedColumn, index: number): Column {
  const { name } = notes;
  const [, element, dimensions] = /^(\w+)(?:\[([\w, ]*)\])?$/.exec(subtype ?? "") ?? [];
  if (element !== "json" && !dimensions) return parseColumn(table, index, { ...notes, ...typeOf(datatype, name) });
  const cells = jsonCells(table, index);
  const lengths = dimensions?.split(",").map(Number) ?? [];
  const varying = lengths.some(Number.isNaN);
  if (element === "json" || (varying && lengths.length > 1)) {
    return buildColumn(name, cells, { ...notes, type: "object" });
  }
  const shape = varying ? undefined : lengths;
  if (sizeOf(shape) * cells.filter((cell) => cell === null).length * table.names.length > MAX_NULL_ELEMENTS) {
    fail("LimitExceeded", `the null cells of column "${name}" stand for too many values`);
  }
  try {
    return buildColumn(name, cells, { ...notes, ...typeOf(element, name), shape }, varying);
  } catch (thrown) {
    fail("CorruptData", messageOf(thrown), thrown);
  }
}

/** Astropy may write a masked column as two, its data and its mask. They become one column with nulls. */
function withMasksApplied(table: Table): Table {
  const columns = new Map(table.columns.map((column) => [column.name, column]));
  for (const recipe of Object.values(table.metadata[SERIALIZED_COLUMNS] ?? {})) {
    if (!isPlainObject(recipe)) continue;
    const [data, mask] = [recipe.data, recipe.mask].map((part) => columns.get(partsOf(part)[0]));
    if (!data || mask?.type !== "bool" || mask.values.length !== data.values.length) continue;
    columns.set(data.name, { ...data, nulls: mask.values as Uint8Array });
    columns.delete(mask.name);
  }
  const merged = makeTable(table.rowCount, [...columns.values()], table.metadata);
  return makeTable(merged.rowCount, merged.columns, currentMetadata(merged));
}

/** Reads an ECSV file. */
export function parseEcsv(text: string): Table {
  const table = splitEcsv(text);
  const columns = table.header.columns.map((column, index) => ecsvColumn(table, column, index));
  return withMasksApplied(makeTable(table.rows.length, columns, table.header.metadata));
}

function ecsvCell(column: Column, row: number): string {
  const cell = cellAt(column, row, { shortFloats: true, bytesAsText: true });
  if (column.type === "object") return formatJson(cell);
  return column.type === "timestamp" ? cellText(cell).replace(/Z$/, "") : cellText(cell);
}

function ecsvRow(cells: readonly string[]): string {
  return cells.map((cell) => /^$|^#|[\s"]/.test(cell) ? quoted(cell) : cell).join(" ");
}

/** Writes an ECSV file. */
export function formatEcsv(table: Table): string {
  const { columns, rowCount } = table;
  const header = ["%ECSV 1.0", "---", ...formatAstropyHeader(table).trimEnd().split("\n"), "schema: astropy-2.0"];
  const lines = [...header.map((line) => `# ${line}`), ecsvRow(columns.map((column) => column.name))];
  for (let row = 0; row < rowCount; row++) lines.push(ecsvRow(columns.map((column) => ecsvCell(column, row))));
  return `${lines.join("\n")}\n`;
}
