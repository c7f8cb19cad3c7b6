// The older kind of table, whose cells are fixed-width text.
import { fail } from "../../result/mod.ts";
import { buildColumn } from "../table/build.ts";
import type { Column } from "../table/table.ts";
import { countOf, numberOf, parseNumber, textOf } from "./header.ts";
import { isIdentity } from "./numbers.ts";
import type { LazyColumn } from "./read_table.ts";
import { latin1, type Unit } from "./scan.ts";

export function textColumns({ header }: Unit): LazyColumn[] {
  const [rowWidth, rowCount] = [countOf(header, "NAXIS1"), countOf(header, "NAXIS2")];
  return Array.from({ length: countOf(header, "TFIELDS", undefined, 999) }, (_, index) => {
    const number = index + 1;
    const name = textOf(header, `TTYPE${number}`) ?? `col${number}`;
    const [, code, digits] = /^\s*([AIFED])(\d+)/.exec(textOf(header, `TFORM${number}`) ?? "") ?? [];
    const [start, width] = [countOf(header, `TBCOL${number}`) - 1, Number(digits)];
    if (!(start >= 0 && width > 0 && start + width <= rowWidth)) {
      fail("CorruptData", `TFORM${number} and TBCOL${number} do not describe a part of the row`);
    }
    const scaling = { scale: numberOf(header, `TSCAL${number}`, 1), zero: numberOf(header, `TZERO${number}`, 0) };
    const type = code === "A" ? "string" : code === "I" && isIdentity(scaling) ? "int64" : "float64";
    const missing = textOf(header, `TNULL${number}`)?.trim();

    function parseCell(text: string): unknown {
      const trimmed = text.trim();
      if (type === "string") return trimmed === missing ? null : text.trimEnd();
      if (trimmed === missing || trimmed === "") return null;
      const value = /^nan$/i.test(trimmed) ? NaN : parseNumber(trimmed);
      if (value === undefined || (type === "int64" && !/^[+-]?0*\d{1,18}$/.test(trimmed))) {
        fail("CorruptData", `column "${name}" holds "${trimmed}", which is not a number of its type`);
      }
      return type === "int64" ? value : Number(value) * scaling.scale + scaling.zero;
    }

    function decode(data: Uint8Array): Column {
      const cell = (at: number): unknown => parseCell(latin1(data.subarray(at, at + width)));
      const cells = Array.from({ length: rowCount }, (_, row) => cell(row * rowWidth + start));
      return buildColumn(name, cells, { type, unit: textOf(header, `TUNIT${number}`) });
    }
    return { name, decode };
  });
}
