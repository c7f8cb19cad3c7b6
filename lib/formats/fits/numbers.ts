// FITS numbers are big-endian, and only its bytes are unsigned. Deno runs on little-endian machines alone.
import { fail } from "../../result/mod.ts";
import { ARRAY_OF, type NumericArray } from "../table/table.ts";

/** The types that a file can hold. */
export type StoredType = "uint8" | "int16" | "int32" | "int64" | "float32" | "float64";

export const BITPIX_OF: Readonly<Record<StoredType, number>> = {
  uint8: 8,
  int16: 16,
  int32: 32,
  int64: 64,
  float32: -32,
  float64: -64,
};

/** The types that are stored as one of the other sign, and the zero point that says so. */
export const OFFSET_TYPES = [
  { type: "int8", stored: "uint8", zero: -128n },
  { type: "uint16", stored: "int16", zero: 2n ** 15n },
  { type: "uint32", stored: "int32", zero: 2n ** 31n },
  { type: "uint64", stored: "int64", zero: 2n ** 63n },
] as const;

/** The most bytes that one array, or one unpacked `.gz` file, may have. */
export const MAX_BYTES = 2 ** 31 - 1;

export function typeOfBitpix(bitpix: number): StoredType {
  return (Object.keys(BITPIX_OF) as StoredType[]).find((type) => BITPIX_OF[type] === bitpix) ??
    fail("CorruptData", `BITPIX is ${bitpix}, not one of 8, 16, 32, 64, -32 and -64`);
}

export function bytesPer(type: StoredType): number {
  return Math.abs(BITPIX_OF[type]) / 8;
}

export function checkSize(bytes: number): void {
  if (bytes > MAX_BYTES) {
    fail("LimitExceeded", `the data takes ${bytes} bytes, and the limit is 2 GiB; read a part of it with "bbox"`);
  }
}

export function newArray(type: StoredType, length: number): NumericArray {
  checkSize(length * bytesPer(type));
  return new ARRAY_OF[type]!(length);
}

export function viewOf(array: ArrayBufferView): DataView {
  return new DataView(array.buffer, array.byteOffset, array.byteLength);
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** Copies `count` numbers of `size` bytes each and reverses their byte order, which both reads and writes them. */
export function copySwapped(from: DataView, at: number, to: DataView, into: number, count: number, size: number): void {
  const end = at + count * size;
  if (size === 4) { for (; at < end; at += 4, into += 4) to.setInt32(into, from.getInt32(at), true); }
  else if (size === 2) { for (; at < end; at += 2, into += 2) to.setInt16(into, from.getInt16(at), true); }
  else if (size === 1) { for (; at < end; at++, into++) to.setUint8(into, from.getUint8(at)); }
  else {
    for (; at < end; at += 8, into += 8) {
      to.setInt32(into + 4, from.getInt32(at), true);
      to.setInt32(into, from.getInt32(at + 4), true);
    }
  }
}

/** Moves integers by half their range, in place, and gives them as the type of the other sign. */
function flipSign(values: NumericArray, type: keyof typeof ARRAY_OF): NumericArray {
  const bytes = bytesOf(values);
  const size = values.BYTES_PER_ELEMENT;
  for (let i = size - 1; i < bytes.length; i += size) bytes[i] ^= 0x80;
  return new ARRAY_OF[type]!(values.buffer, values.byteOffset, values.length);
}

/** Turns stored numbers into the values that they stand for. */
export interface Scaling {
  readonly scale: number;
  readonly zero: number;
}

export function isIdentity({ scale, zero }: Scaling): boolean {
  return scale === 1 && zero === 0;
}

/** The integer type that a scaling stands for, if it only changes the sign convention. */
export function offsetType(stored: StoredType, { scale, zero }: Scaling): keyof typeof ARRAY_OF | undefined {
  return OFFSET_TYPES.find((entry) => entry.stored === stored && scale === 1 && Number(entry.zero) === zero)?.type;
}

/** Applies a scaling to give `type`. It may reuse the memory of `raw`. */
export function rescale(raw: NumericArray, { scale, zero }: Scaling, type: keyof typeof ARRAY_OF): NumericArray {
  if (!type.startsWith("float")) return flipSign(raw, type);
  const values = newArray(type as StoredType, raw.length) as Float32Array | Float64Array;
  // Each step is rounded to the result's precision, which gives the same bits as NumPy.
  const [factor, offset] = type === "float32" ? [Math.fround(scale), Math.fround(zero)] : [scale, zero];
  for (let i = 0; i < raw.length; i++) {
    values[i] = Number(raw[i]) * factor;
    values[i] += offset;
  }
  return values;
}

/** 1 for each stored integer that equals the marker of missing values; undefined if none does. */
export function findMarked(raw: NumericArray, marker: unknown): Uint8Array | undefined {
  if (typeof marker !== "bigint" && !Number.isInteger(marker)) return undefined;
  if (raw instanceof Float32Array || raw instanceof Float64Array) return undefined;
  const wanted = raw instanceof BigInt64Array ? BigInt(marker as number) : Number(marker);
  let marked: Uint8Array | undefined;
  for (let i = 0; i < raw.length; i++) if (raw[i] === wanted) (marked ??= new Uint8Array(raw.length))[i] = 1;
  return marked;
}

/** Values in a type that a file can hold, with the zero point that restores them. The input is not changed. */
export function toStored(values: NumericArray): { type: StoredType; raw: NumericArray; zero?: bigint } {
  if (values instanceof Float16Array) return { type: "float32", raw: Float32Array.from(values) };
  const offset = OFFSET_TYPES.find(({ type }) => values instanceof ARRAY_OF[type]!);
  if (offset) return { type: offset.stored, raw: flipSign(values.slice(), offset.stored), zero: offset.zero };
  return {
    type: (Object.keys(BITPIX_OF) as StoredType[]).find((type) => values instanceof ARRAY_OF[type]!)!,
    raw: values,
  };
}
