// CSV and TSV as tables. The files name no types, so each column's type is inferred from its cells.
import { asFloat } from "../../text/data.ts";
import { cellAt, cellText, type Column, type ColumnType, makeTable, type Table } from "../table/mod.ts";
import { floatOf, isInteger, parseColumn, refuseCell } from "./cells.ts";
import { FORMULA } from "./csv_layout.ts";
import { quoted, type TextTable } from "./split.ts";

/** An identifier such as 007 would lose its zeros as a number, and one of over 20 digits its last digits. */
const IDENTIFIER = /^[-+]?(?:0\d+|\d{21,})$/;
/** A number whose one mark may be a decimal mark, or may separate thousands. */
export const COULD_BE_THOUSANDS = /^[-+]?[1-9]\d{0,2}[,.]\d{3}$/;
/** A number that seems to have a decimal comma. */
export const DECIMAL_COMMA = /^[-+]?[\d.]+,\d+$/;

function integerType(cells: readonly string[]): ColumnType {
  const long = cells.filter((cell) => cell.length > 18).map(BigInt);
  if (long.every((value) => BigInt.asIntN(64, value) === value)) return "int64";
  const unsigned = long.every((value) => BigInt.asUintN(64, value) === value) && !cells.some((cell) => cell[0] === "-");
  return unsigned ? "uint64" : "string";
}

function typeOfCells(cells: readonly string[]): ColumnType {
  if (cells.length === 0 || cells.some((cell) => IDENTIFIER.test(cell))) return "string";
  if (cells.every(isInteger)) return integerType(cells);
  if (cells.every((cell) => floatOf(cell) !== undefined)) return "float64";
  return cells.every((cell) => /^(?:true|false)$/i.test(cell)) ? "bool" : "string";
}

/** Refuses a column in which every `mark` could as well separate thousands. */
function refuseIfAmbiguous(table: TextTable, index: number, mark: string): void {
  const marked = table.rows.filter(({ cells }) => cells[index].includes(mark));
  if (marked.length > 0 && marked.every(({ cells }) => COULD_BE_THOUSANDS.test(cells[index]))) {
    const expected = "clearly a decimal or a whole number; save the table with decimal points and no thousands marks";
    refuseCell(table, table.rows.indexOf(marked[0]), index, expected);
  }
}

function inferColumn(table: TextTable, index: number, hasDecimalCommas: boolean): Column {
  const name = table.names[index];
  const cells = table.rows.map((row) => row.cells[index]).filter((cell) => cell !== "");
  const type = typeOfCells(cells);
  if (hasDecimalCommas && type === "float64") refuseIfAmbiguous(table, index, ".");
  const withPoint = (cell: string): string => cell.replace(",", ".");
  const usesCommas = hasDecimalCommas && type === "string" && !cells.some((cell) => cell.includes(".")) &&
    typeOfCells(cells.map(withPoint)) === "float64";
  if (!usesCommas) return parseColumn(table, index, { name, type });
  // Spreadsheets separate with semicolons exactly where the comma is the decimal mark; a tab tells nothing.
  if (table.separator !== ";") refuseIfAmbiguous(table, index, ",");
  return parseColumn(table, index, { name, type: "float64" }, withPoint);
}

/** Types the cells: 64-bit integers, floats, booleans or text. */
export function inferTable(table: TextTable): Table {
  const hasDecimalCommas = table.separator !== "," &&
    table.rows.some(({ cells }) => cells.some((cell) => DECIMAL_COMMA.test(cell)));
  return makeTable(table.rows.length, table.names.map((_, index) => inferColumn(table, index, hasDecimalCommas)));
}

/** One line of CSV, without its line end. Text that looks like a formula is written so that it stays text. */
export function formatDelimitedRow(cells: readonly unknown[], separator = ","): string {
  return cells.map((cell) => {
    const text = typeof cell === "string" && FORMULA.test(cell) ? `'${cell}` : cellText(cell);
    // Semicolons and tabs are quoted too: a spreadsheet may split at them, and run what follows.
    return /[",;\t\r\n]|^[\s#]|\s$/.test(text) || text.includes(separator) ? quoted(text) : text;
  }).join(separator);
}

/** A cell to be printed. A whole float keeps its `.0`, so that its column is read back as floats. */
function printedCell(column: Column, row: number): unknown {
  const cell = cellAt(column, row, { shortFloats: true, bytesAsText: true });
  return column.type.startsWith("float") && Number.isInteger(cell) ? asFloat(cell as number) : cell;
}

/** A table as CSV or TSV, with a header row. */
export function formatCsv({ columns, rowCount }: Table, separator = ","): string {
  const lines = [formatDelimitedRow(columns.map((column) => column.name), separator)];
  for (let row = 0; row < rowCount; row++) {
    lines.push(formatDelimitedRow(columns.map((column) => printedCell(column, row)), separator));
  }
  return `${lines.join("\n")}\n`;
}
