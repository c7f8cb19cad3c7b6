// Binary tables, as columns.
import { fail } from "../../result/mod.ts";
import { readExactly } from "../format.ts";
import { matchColumns } from "../table/select.ts";
import { type Column, makeTable, type NumericArray, sizeOf, type Table, typeOfArray } from "../table/table.ts";
import { byteLengthOf, heapArrayAt, type Rows, rowsOf, type Slot, TYPE_OF_CODE } from "./columns.ts";
import { numberOf, textOf, valueOf, withoutLayout } from "./header.ts";
import { checkSize, copySwapped, findMarked, isIdentity, newArray, offsetType, rescale, viewOf } from "./numbers.ts";
import { inUnit, latin1, type Unit } from "./scan.ts";
import { textColumns } from "./text_table.ts";
import type { Header } from "./types.ts";

/** A column that is decoded only if it is wanted. */
export interface LazyColumn {
  readonly name: string;
  decode(data: Uint8Array): Column;
}

/** Each row's cell: where it starts and, in `offsets`, how many elements come before it. */
interface Cells {
  readonly startOf: (row: number) => number;
  readonly countOf: (row: number) => number;
  readonly total: number;
  readonly offsets?: Int32Array;
}

/** Rows may share an array in the heap, but not so often that a small file fills the memory. */
const MAX_SHARING = 64;
const UTF8 = new TextDecoder("utf-8", { fatal: true });

function cellsOf(view: DataView, rows: Rows, slot: Slot, budget: { bytes: number }): Cells {
  const parts = "CM".includes(slot.code) ? 2 : 1;
  if (!slot.descriptor) {
    const count = slot.repeat * parts;
    return { startOf: (row) => row * rows.width + slot.offset, countOf: () => count, total: count * rows.count };
  }
  const starts = new Float64Array(rows.count);
  const offsets = new Int32Array(rows.count + 1);
  let total = 0;
  for (let row = 0; row < rows.count; row++) {
    const { start, count } = heapArrayAt(view, row * rows.width, slot, rows);
    starts[row] = start;
    offsets[row + 1] = total += count * parts;
  }
  checkSize(total);
  budget.bytes -= byteLengthOf(slot.code, total / parts);
  if (budget.bytes < 0) fail("LimitExceeded", `the table's arrays are over ${MAX_SHARING} times its size`);
  return { startOf: (row) => starts[row], countOf: (row) => offsets[row + 1] - offsets[row], total, offsets };
}

function shapeOf(header: Header, { number, repeat }: Slot): number[] {
  const stated = /^\s*\(([\d\s,]+)\)$/.exec(textOf(header, `TDIM${number}`) ?? "")?.[1].split(",").map(Number)
    .reverse();
  return stated && repeat > 0 && sizeOf(stated) === repeat ? stated : repeat === 1 ? [] : [repeat];
}

function decodeString(data: Uint8Array, start: number, length: number): string {
  let end = start;
  while (end < start + length && data[end] !== 0) end++;
  while (end > start && data[end - 1] === 0x20) end--;
  const bytes = data.subarray(start, end);
  try {
    return UTF8.decode(bytes);
  } catch {
    return latin1(bytes);
  }
}

function bitAt(data: Uint8Array, start: number, bit: number): number {
  return (data[start + (bit >>> 3)] >>> (7 - (bit & 7))) & 1;
}

function gather(data: Uint8Array, rowCount: number, code: string, { startOf, countOf, total }: Cells): NumericArray {
  const values = newArray(TYPE_OF_CODE[code], total);
  const [from, to, size] = [viewOf(data), viewOf(values), values.BYTES_PER_ELEMENT];
  for (let row = 0, done = 0; row < rowCount && done < total; row++) {
    const start = startOf(row);
    const count = countOf(row);
    if (code !== "X") copySwapped(from, start, to, done * size, count, size);
    else for (let bit = 0; bit < count; bit++) values[done + bit] = bitAt(data, start, bit);
    done += count;
  }
  return values;
}

function decodeValues(data: Uint8Array, rows: Rows, slot: Slot, header: Header, cells: Cells): Omit<Column, "name"> {
  const { code, number } = slot;
  const { offsets } = cells;
  const dimensions = offsets ? [] : [...shapeOf(header, slot), ..."CM".includes(code) ? [2] : []];
  if (code === "A") {
    // The fastest dimension is the length of each string.
    const shape = dimensions.slice(0, -1);
    const perRow = sizeOf(shape);
    const values = Array.from({ length: rows.count * perRow }, (_, i) => {
      const row = Math.floor(i / perRow);
      const length = cells.countOf(row) / perRow;
      return decodeString(data, cells.startOf(row) + (i % perRow) * length, length);
    });
    return { type: "string", values, shape: shape.length > 0 ? shape : undefined };
  }
  const layout = { offsets, shape: dimensions.length > 0 ? dimensions : undefined };
  const raw = gather(data, rows.count, code, cells);
  if (code === "X") return { type: "bool", values: raw, ...layout };
  if (code === "L") {
    const values = (raw as Uint8Array).map((letter) => Number(letter === 0x54));
    return { type: "bool", values, nulls: findMarked(raw, 0), ...layout };
  }
  const nulls = findMarked(raw, valueOf(header, `TNULL${number}`));
  const scaling = { scale: numberOf(header, `TSCAL${number}`, 1), zero: numberOf(header, `TZERO${number}`, 0) };
  const values = isIdentity(scaling)
    ? raw
    : rescale(raw, scaling, offsetType(TYPE_OF_CODE[code], scaling) ?? "float64");
  return { type: typeOfArray(values)!, values, nulls, ...layout };
}

/** Rubin's catalogs pack their flags into one column of bits, and name each bit in a keyword. */
function flagColumns(header: Header, rows: Rows, slot: Slot): LazyColumn[] | undefined {
  if (slot.code !== "X" || slot.descriptor || valueOf(header, "FLAGCOL") !== slot.number) return undefined;
  const flags: LazyColumn[] = [];
  for (let bit = 0; bit < slot.repeat; bit++) {
    const name = textOf(header, `TFLAG${bit + 1}`);
    if (name === undefined) return undefined;
    const decode = (data: Uint8Array): Column => ({
      name,
      type: "bool",
      description: textOf(header, `TFDOC${bit + 1}`),
      values: new Uint8Array(rows.count).map((_, row) => bitAt(data, row * rows.width + slot.offset, bit)),
    });
    flags.push({ name, decode });
  }
  return flags;
}

function binaryColumns(unit: Unit): LazyColumn[] {
  const { header } = unit;
  const rows = rowsOf(unit);
  const budget = { bytes: MAX_SHARING * unit.dataLength };
  return rows.slots.flatMap((slot) =>
    flagColumns(header, rows, slot) ?? {
      name: slot.name,
      decode: (data: Uint8Array): Column => ({
        name: slot.name,
        unit: textOf(header, `TUNIT${slot.number}`),
        description: textOf(header, `TDOC${slot.number}`) ?? textOf(header, `TCOMM${slot.number}`),
        ...decodeValues(data, rows, slot, header, cellsOf(viewOf(data), rows, slot, budget)),
      }),
    }
  );
}

export function isTableUnit({ layout }: Unit): boolean {
  return layout === "table" || layout === "text table";
}

/** A table's columns by name, from its header alone. A repeated name gets a suffix, as in `flux_2`. */
export function columnsOf(unit: Unit): Map<string, LazyColumn> {
  const columns = new Map<string, LazyColumn>();
  for (const column of unit.layout === "table" ? binaryColumns(unit) : textColumns(unit)) {
    let name = column.name;
    for (let copy = 2; columns.has(name); copy++) name = `${column.name}_${copy}`;
    columns.set(name, column);
  }
  return columns;
}

/** Reads a table, or the columns that a `columns` parameter picks. */
export function readTable(unit: Unit, wanted: unknown = []): Promise<Table> {
  return inUnit(unit.index, async () => {
    const available = columnsOf(unit);
    const names = matchColumns([...available.keys()], wanted);
    checkSize(unit.dataLength);
    const data = await readExactly(unit.source, unit.dataStart, unit.dataStart + unit.dataLength);
    const columns = names.map((name) => ({ ...available.get(name)!.decode(data), name }));
    return makeTable(numberOf(unit.header, "NAXIS2"), columns, withoutLayout(unit.header, unit.layout));
  });
}
