// Rice decoding, as the FITS standard's section on tiled images defines it.
import { fail } from "../../result/mod.ts";

/** For each pixel size in bytes: the bits of a block's code, and the code of a block that is stored plainly. */
const CODES: Readonly<Record<number, readonly [number, number]>> = { 1: [3, 7], 2: [4, 15], 4: [5, 26] };
export const MAX_BLOCK_SIZE = 64;

/** Ones after the data end every run of zeros, so the position needs checking only once in a block. */
const PADDING = MAX_BLOCK_SIZE * 5 + 16;

/** The most pixels that a stream of this length can hold. */
export function riceCapacity(byteLength: number, blockSize: number): number {
  return Math.floor(byteLength * 8 / 3) * blockSize;
}

function readBits(view: DataView, position: number, count: number): number {
  const at = position >>> 3;
  const skip = position & 7;
  const word = (view.getInt32(at) << skip) | (view.getUint8(at + 4) >>> (8 - skip));
  return count === 0 ? 0 : (word >>> (32 - count)) | 0;
}

/** Adds a difference whose sign is folded into its lowest bit. */
function add(last: number, folded: number): number {
  return (last + ((folded >>> 1) ^ ((folded << 31) >> 31))) | 0;
}

/** Gives the position after the last bit that it used. Sums wrap at 32 bits. */
function decodeBlocks(view: DataView, end: number, pixels: Int32Array, pixelBytes: number, blockSize: number): number {
  const [codeBits, plainCode] = CODES[pixelBytes];
  const pixelBits = pixelBytes * 8;
  let last = readBits(view, 0, pixelBits);
  let position = pixelBits;
  for (let i = 0; i < pixels.length && position <= end;) {
    const stop = Math.min(i + blockSize, pixels.length);
    const code = readBits(view, position, codeBits);
    position += codeBits;
    if (code > plainCode) return Infinity;
    if (code === 0) {
      while (i < stop) pixels[i++] = last;
    } else if (code === plainCode) {
      for (; i < stop; position += pixelBits) {
        const folded = readBits(view, position, pixelBits);
        pixels[i++] = last = add(last, folded);
      }
    } else {
      const low = code - 1;
      while (i < stop) {
        // Each difference is a run of zeros, a one, and its low bits. The word has at least 25 good bits.
        const word = view.getInt32(position >>> 3) << (position & 7);
        const zeros = Math.clz32(word);
        const length = (zeros + code) | 0;
        let folded: number;
        if (length <= 25) {
          folded = ((word >>> (32 - length)) + ((zeros - 1) << low)) | 0;
          position = (position + length) | 0;
          // The same word usually holds the next difference too, which saves waiting for memory.
          const rest = word << length;
          const nextZeros = Math.clz32(rest);
          const nextLength = (nextZeros + code) | 0;
          if (length + nextLength <= 25 && i + 1 < stop) {
            pixels[i++] = last = add(last, folded);
            folded = ((rest >>> (32 - nextLength)) + ((nextZeros - 1) << low)) | 0;
            position = (position + nextLength) | 0;
          }
        } else {
          const start = position;
          while (readBits(view, position, 1) === 0) position++;
          folded = ((position - start) << low) | readBits(view, position + 1, low);
          position += code;
        }
        pixels[i++] = last = add(last, folded);
      }
    }
  }
  return position;
}

/** Makes a function that fills `pixels` from one tile's bytes. */
export function riceDecoder(pixelBytes: number, blockSize: number): (bytes: Uint8Array, pixels: Int32Array) => void {
  if (!CODES[pixelBytes]) fail("Unsupported", `Rice compression with ${pixelBytes} bytes a pixel is not supported`);
  let input = new Uint8Array(0);
  let view = new DataView(input.buffer);
  return (bytes, pixels): void => {
    if (bytes.length >= 2 ** 27) fail("LimitExceeded", "a Rice tile is larger than the limit of 128 MiB");
    if (input.length < bytes.length + PADDING) {
      input = new Uint8Array(bytes.length + 4 * PADDING);
      view = new DataView(input.buffer);
    }
    input.set(bytes);
    input.fill(0xff, bytes.length, bytes.length + PADDING);
    const end = bytes.length * 8;
    if (decodeBlocks(view, end, pixels, pixelBytes, blockSize) > end) {
      fail("CorruptData", "a Rice tile is truncated or corrupt");
    }
    if (pixelBytes === 2) { for (let i = 0; i < pixels.length; i++) pixels[i] = (pixels[i] << 16) >> 16; }
    if (pixelBytes === 1) { for (let i = 0; i < pixels.length; i++) pixels[i] &= 0xff; }
  };
}
