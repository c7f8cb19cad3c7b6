// Where the columns of a binary table lie. Tile-compressed images are such tables too.
import { fail } from "../../result/mod.ts";
import { countOf, textOf } from "./header.ts";
import { bytesPer, type StoredType } from "./numbers.ts";
import type { Unit } from "./scan.ts";

/** The stored type for each letter of a column's format. `C` and `M` are complex: two numbers each. */
export const TYPE_OF_CODE: Readonly<Record<string, StoredType>> = {
  B: "uint8",
  I: "int16",
  J: "int32",
  K: "int64",
  E: "float32",
  D: "float64",
  C: "float32",
  M: "float64",
  L: "uint8",
  A: "uint8",
  X: "uint8",
};

/** One column's place in a row. */
export interface Slot {
  /** The number in its keywords, from 1. */
  readonly number: number;
  readonly name: string;
  /** The letter of its elements' type. */
  readonly code: string;
  readonly repeat: number;
  /** For arrays that lie in the heap: the bytes of their descriptor. */
  readonly descriptor?: 8 | 16;
  readonly offset: number;
}

/** The parts of a binary table. The heap's start is counted from the start of the data. */
export interface Rows {
  readonly width: number;
  readonly count: number;
  readonly heapStart: number;
  readonly heapLength: number;
  readonly slots: readonly Slot[];
}

/** The bytes that `count` elements take. */
export function byteLengthOf(code: string, count: number): number {
  return code === "X" ? Math.ceil(count / 8) : count * bytesPer(TYPE_OF_CODE[code]) * ("CM".includes(code) ? 2 : 1);
}

export function rowsOf({ header, dataLength }: Unit): Rows {
  const [width, count] = [countOf(header, "NAXIS1"), countOf(header, "NAXIS2")];
  const slots: Slot[] = [];
  let offset = 0;
  for (let number = 1, fields = countOf(header, "TFIELDS", undefined, 999); number <= fields; number++) {
    const form = textOf(header, `TFORM${number}`) ?? "";
    const [, digits, pointer, code] = /^\s*(\d*)([PQ]?)([LXBIJKAEDCM])/.exec(form.toUpperCase()) ??
      fail("CorruptData", `the keyword TFORM${number} is "${form}", not a column format`);
    const repeat = digits === "" ? 1 : Number(digits);
    const descriptor = pointer === "" || repeat === 0 ? undefined : pointer === "P" ? 8 : 16;
    slots.push({ number, name: textOf(header, `TTYPE${number}`) ?? `col${number}`, code, repeat, descriptor, offset });
    offset += descriptor ? descriptor * repeat : byteLengthOf(code, repeat);
  }
  if (offset !== width) fail("CorruptData", `the columns take ${offset} bytes, and NAXIS1 gives a row ${width}`);
  if (width === 0 && count > 0 && slots.length > 0) fail("CorruptData", `the table claims ${count} rows of no bytes`);
  const heapStart = countOf(header, "THEAP", width * count, dataLength);
  return { width, count, heapStart, heapLength: dataLength - heapStart, slots };
}

/** An array in the heap: how many elements it has, and its bytes counted from the start of the data. */
export interface HeapArray {
  readonly count: number;
  readonly start: number;
  readonly end: number;
}

/** Reads the descriptor in the row that begins at byte `row` of the view. */
export function heapArrayAt(view: DataView, row: number, slot: Slot, rows: Rows): HeapArray {
  const at = row + slot.offset;
  const wide = slot.descriptor === 16;
  const count = wide ? Number(view.getBigUint64(at)) : view.getUint32(at);
  const offset = count === 0 ? 0 : wide ? Number(view.getBigUint64(at + 8)) : view.getUint32(at + 4);
  const length = byteLengthOf(slot.code, count);
  if (offset + length > rows.heapLength) {
    fail("CorruptData", `an array of column "${slot.name}" lies outside the heap of ${rows.heapLength} bytes`);
  }
  return { count, start: rows.heapStart + offset, end: rows.heapStart + offset + length };
}
