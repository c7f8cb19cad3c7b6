/** Tables laid out as Astropy's `pprint_all` does, to the space, since scripts cut the reference's output by column. */
import { floatText } from "../../text/data.ts";
import { type Paint, safeLine } from "./text.ts";

/** One value of a listing. */
export type Cell = string | number | bigint | boolean | null;
export type Row = readonly Cell[];

/** A table's headings and rows. */
export interface TextTable {
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
  /** A second line of headings. */
  readonly units?: readonly string[];
  /** Values stand at the right of their columns unless told otherwise. */
  readonly align?: "left" | "right" | readonly ("left" | "right")[];
}

const NARROWEST = 3;
const LINES_AT_ONCE = 2000;

/** A value as Python prints it. */
export function cellText(cell: Cell): string {
  if (typeof cell === "string") return safeLine(cell);
  return cell === null ? "None" : cell === true ? "True" : cell === false ? "False" : String(cell);
}

/** Python counts code points, not UTF-16 units. */
function lengthOf(text: string): number {
  return /[\ud800-\udbff]/.test(text) ? Array.from(text).length : text.length;
}

/** As Python's `center`, which gives an odd space to the left only in a column of odd width. */
function centre(text: string, width: number): string {
  const margin = width - lengthOf(text);
  const left = (margin >> 1) + (margin & width & 1);
  return " ".repeat(left) + text + " ".repeat(margin - left);
}

/** A table's text, in pieces of whole lines. */
export function* formatTable(table: TextTable, paint: Paint): Generator<string> {
  const { columns, rows, units, align } = table;
  const headings = (units === undefined ? [columns] : [columns, units]).map((line) => line.map(safeLine));
  const widths = columns.map((_, index) => Math.max(NARROWEST, ...headings.map((line) => lengthOf(line[index]))));
  for (const row of rows) {
    for (let index = 0; index < widths.length; index++) {
      widths[index] = Math.max(widths[index], lengthOf(cellText(row[index])));
    }
  }
  for (const line of headings) yield paint("bold", line.map((name, i) => centre(name, widths[i])).join(" ")) + "\n";
  yield paint("dim", widths.map((width) => "-".repeat(width)).join(" ")) + "\n";

  const atLeft = columns.map((_, index) => (typeof align === "object" ? align[index] : align) === "left");
  const pad = (cell: Cell, index: number): string => {
    const text = cellText(cell);
    const margin = " ".repeat(widths[index] - lengthOf(text));
    return atLeft[index] ? text + margin : margin + text;
  };
  for (let start = 0; start < rows.length; start += LINES_AT_ONCE) {
    yield rows.slice(start, start + LINES_AT_ONCE).map((row) => row.map(pad).join(" ") + "\n").join("");
  }
}

/** A float as Python prints it, for a cell: `30.0`, `1e-05`, `nan`. */
export function pythonFloat(value: number): string {
  return Number.isFinite(value) ? floatText(value) : value > 0 ? "inf" : value < 0 ? "-inf" : "nan";
}
