// The encoding of dictionary indexes and of nulls.
import { damaged } from "./thrift.ts";

/** An index of this many bits, at any bit of a byte, still lies within 32. */
export const MAX_WIDTH = 25;

/** Unpacks numbers of `width` bits into `output`, from `to` up to `end`. */
function unpack(input: DataView, start: number, width: number, output: Int32Array, to: number, end: number): void {
  const mask = (1 << width) - 1;
  const last = input.byteLength - 4;
  for (let bit = 0; to < end; to++, bit += width) {
    const at = start + (bit >>> 3);
    output[to] = (at <= last ? input.getInt32(at, true) : readShort(input, at, 4)) >> (bit & 7) & mask;
  }
}

/** A little-endian number of up to four bytes. Bytes past the end count as zeros. */
function readShort(input: DataView, at: number, size: number): number {
  let number = 0;
  for (let i = 0; i < size && at + i < input.byteLength; i++) number |= input.getUint8(at + i) << 8 * i;
  return number;
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/**
 * Fills `output` from Parquet's mix of repeated and bit-packed numbers.
 * @returns The one number that fills it all, if it is stored as one run.
 */
export function readRuns(input: Uint8Array, width: number, output: Int32Array): number | undefined {
  const view = viewOf(input);
  for (let at = 0, to = 0; to < output.length;) {
    let header = 0;
    for (let shift = 0; shift === 0 || input[at - 1] >= 128; shift += 7) header |= (input[at++] & 127) << shift;
    const isPacked = (header & 1) === 1;
    const count = Math.min(output.length - to, (header >>> 1) * (isPacked ? 8 : 1));
    const size = Math.ceil((isPacked ? count * width : width) / 8);
    if (!(width <= MAX_WIDTH && at + size <= input.length)) damaged("a page's indexes or nulls are cut short");
    if (isPacked) unpack(view, at, width, output, to, to + count);
    else output.fill(readShort(view, at, size), to, to + count);
    if (!isPacked && count === output.length) return output[0];
    at += size;
    to += count;
  }
  return undefined;
}

/** The length that stands before a page's nulls. */
export function lengthPrefix(bytes: Uint8Array): number {
  return readShort(viewOf(bytes), 0, 4) >>> 0;
}
