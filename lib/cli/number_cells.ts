/** Numbers in the cells of text tables, as spreadsheets and pandas write them. What is no such number stays as it is. */
import type { Table } from "../formats/table/mod.ts";
import { floatOf } from "../formats/text_table/cells.ts";
import { COULD_BE_THOUSANDS, DECIMAL_COMMA } from "../formats/text_table/csv.ts";
import { fail } from "../result/mod.ts";
import type { RowsFile } from "./rows_file.ts";

const WITH_FRACTION = /^([-+]?\d+)[.,](\d+)(?:e\+?(\d\d?))?$|^([-+]?\d+)e\+?00?$/i;

/** The digits of a whole number such as `12.0` or `1.2E+01`, unless rounding may have lost some, as in `2.02E+12`. */
export function wholeNumber(cell: unknown): unknown {
  const match = typeof cell === "string" && !COULD_BE_THOUSANDS.test(cell) ? WITH_FRACTION.exec(cell) : null;
  if (match === null) return cell;
  const [, whole = match[4], fraction = "", exponent = "0"] = match;
  const shift = Number(exponent);
  return shift <= fraction.length && /^0*$/.test(fraction.slice(shift)) ? whole + fraction.slice(0, shift) : cell;
}

/** A reader for the cells of a table's float columns, which gives them decimal points. */
export function decimalReader({ separator, rows }: RowsFile, isFloat: readonly boolean[]): (cell: unknown) => unknown {
  const usesCommas = separator !== undefined && separator !== "," &&
    rows.some(({ cells }) => cells.some((cell, index) => isFloat[index] && DECIMAL_COMMA.test(String(cell))));
  return (cell) => {
    if (!usesCommas || typeof cell !== "string") return cell;
    // Spreadsheets separate with semicolons exactly where the comma is the decimal mark; a tab tells nothing.
    if (COULD_BE_THOUSANDS.test(cell) && (separator !== ";" || cell.includes("."))) {
      fail("InvalidArgument", `"${cell}" could be a decimal or a whole number; save it with no thousands marks`);
    }
    return cell.includes(".") ? cell : cell.replace(",", ".");
  };
}

/** A warning for each column that is mostly numbers, and that a cell such as `n/a` or `1,200` has made text. */
export function spoiledColumns({ columns }: Table): string[] {
  const looksNumeric = (cell: string): boolean => /^[-+]?\d[\d\s,.']*$/.test(cell.normalize("NFKC"));
  return columns.filter(({ type }) => type === "string").flatMap(({ name, values }) => {
    const cells = (values as readonly string[]).filter(Boolean);
    const culprit = cells.find((cell) => floatOf(cell) === undefined);
    if (culprit === undefined || 2 * cells.filter(looksNumeric).length < cells.length) return [];
    return `The column "${name}" is stored as text, not as numbers, because of "${culprit.slice(0, 60)}"`;
  });
}
