/** Numbers in the cells of text tables, as spreadsheets and pandas write them. What is no such number stays as it is. */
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
