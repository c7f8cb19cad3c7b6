// Finds the table in a file as a spreadsheet saves it: its separator, its header, and the rows and columns in use.
import { fail } from "../../result/mod.ts";
import { floatOf } from "./cells.ts";
import { checkLimit } from "./limits.ts";
import { splitRows, type TextRow, type TextTable } from "./split.ts";

const SEPARATORS = ["\t", ";", ",", "|"];
const SAMPLED_ROWS = 50;
/** Excel's way to name the separator, on a first line of its own. */
const SEPARATOR_LINE = /^"?sep=([^\r\n"])"?(?=[\r\n])/i;

/** Text that a spreadsheet would run as a formula. It is written after an apostrophe, which reading takes off. */
export const FORMULA = /^'*[=+\-@\t\r]/;

const isFilled = (cell: string): boolean => cell !== "";
const isNumber = (cell: string): boolean => /\d/.test(cell) && floatOf(cell.replace(",", ".")) !== undefined;

function filledRows(text: string, separator: string): IteratorObject<TextRow> {
  return splitRows(text, separator).filter((row) => row.cells.some(isFilled));
}

/** A column may well be named "#", or "#id". */
function isComment({ cells }: TextRow): boolean {
  return /^#\s/.test(cells[0]) || (cells[0] === "#" && !cells[1]);
}

/** Passes over comments and titles. A row of one cell counts as a title only if names follow it. */
function headerIndex(rows: readonly TextRow[]): number {
  const top = rows.slice(0, SAMPLED_ROWS);
  const wide = top.findIndex((row) => !isComment(row) && row.cells.slice(1).some(isFilled));
  if (wide >= 0 && !top[wide].cells.some(isNumber)) return wide;
  return Math.max(0, top.findIndex((row) => !isComment(row)));
}

/** How well a separator explains the first rows: the number of them that are as wide as the header. */
function score(text: string, separator: string): number {
  const rows: TextRow[] = [];
  try {
    for (const row of filledRows(text, separator).take(SAMPLED_ROWS)) rows.push(row);
  } catch {
    // Quotes that this separator cannot explain: only the rows before them count.
  }
  const width = rows[headerIndex(rows)]?.cells.length ?? 0;
  return width < 2 ? 0 : rows.filter((row) => row.cells.length === width).length;
}

function detectSeparator(text: string): string {
  const scores = SEPARATORS.map((separator) => score(text, separator));
  // With one column, a comma in a cell is more likely a decimal mark than a stray separator.
  return SEPARATORS[scores.indexOf(Math.max(...scores))];
}

function unescaped(cell: string): string {
  if (cell[0] === "'" && FORMULA.test(cell)) return cell.slice(1);
  return cell[0] === "=" ? /^="([^"]*)"$/.exec(cell)?.[1] ?? cell : cell;
}

/** Splits CSV or TSV. Empty rows and unused columns are left out, and a short row is filled up with empty cells. */
export function splitCsv(file: string, given?: string): TextTable {
  const text = file.replace(SEPARATOR_LINE, "");
  const separator = given ?? SEPARATOR_LINE.exec(file)?.[1] ?? detectSeparator(text);
  if (!/^[^"\r\n]$/.test(separator)) fail("InvalidArgument", "the separator must be one character, and not a quote");
  const all = filledRows(text, separator).toArray();
  if (all.length === 0) fail("CorruptData", "the table is empty: a header row is expected");
  const start = headerIndex(all);
  const [header, body] = [all[start], all.slice(start + 1)];
  const inUse = header.cells.map(isFilled);
  for (const { line, cells } of body) {
    const width = cells.findLastIndex(isFilled) + 1;
    if (width > inUse.length) {
      fail("CorruptData", `line ${line} has ${width} cells, and the header on line ${header.line} has ${inUse.length}`);
    }
    for (let index = 0; index < width; index++) inUse[index] ||= isFilled(cells[index]);
  }
  const used = [...inUse.keys()].filter((index) => inUse[index]);
  const names = used.map((index) => unescaped(header.cells[index]) || `col${index}`);
  const seen = new Set<string>();
  const twice = names.find((name) => seen.size === seen.add(name).size);
  if (twice !== undefined) fail("CorruptData", `the header on line ${header.line} names the column "${twice}" twice`);
  checkLimit("cells", names.length * body.length);
  // Filling up short rows must not turn a small file into a huge table.
  if (names.length * body.length > 1_000_000 + 20 * text.length) {
    fail("CorruptData", `most rows have far fewer than the ${names.length} cells of the header on line ${header.line}`);
  }
  const rows = body.map(({ line, cells }) => ({ line, cells: used.map((index) => unescaped(cells[index] ?? "")) }));
  return { names, rows, separator };
}
