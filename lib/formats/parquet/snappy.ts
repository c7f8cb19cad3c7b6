// Snappy's block format, decoded into a buffer that the caller reuses.
import { damaged } from "./thrift.ts";

/** Below this many bytes, a loop is quicker than a call. */
const SHORT = 32;

/** Decompresses `input`, which must fill `output` exactly. */
export function unsnappy(input: Uint8Array, output: Uint8Array): Uint8Array {
  let from = 0;
  let to = 0;
  while (input[from++] >= 128); // The length, which the page header has given already.
  while (from < input.length) {
    const tag = input[from++];
    let length = (tag >> 2) + 1;
    if ((tag & 3) === 0) {
      if (length > 60) {
        const width = length - 60;
        length = 1;
        for (let i = 0; i < width; i++) length += input[from++] * 256 ** i;
      }
      if (!(from + length <= input.length && to + length <= output.length)) break;
      if (length < SHORT) { for (let i = 0; i < length; i++) output[to + i] = input[from + i]; }
      else output.set(input.subarray(from, from + length), to);
      from += length;
    } else {
      let distance = input[from++];
      if ((tag & 3) === 1) {
        length = (tag >> 2 & 7) + 4;
        distance |= tag >> 5 << 8;
      } else distance |= input[from++] << 8;
      if ((tag & 3) === 3) distance |= input[from++] << 16 | input[from++] << 24;
      if (!(distance > 0 && distance <= to && to + length <= output.length)) break;
      for (let i = to; i < to + length; i++) output[i] = output[i - distance];
    }
    to += length;
  }
  return from === input.length && to === output.length ? output : damaged("a page cannot be decompressed");
}
