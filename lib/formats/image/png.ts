import { crc32, deflateSync } from "node:zlib";
import { concatBytes } from "../ranges.ts";

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);

function word(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}

function chunk(type: string, data: Uint8Array): Uint8Array {
  const body = concatBytes([new TextEncoder().encode(type), data]);
  return concatBytes([word(data.length), body, word(crc32(body))]);
}

/** Encodes 8-bit grey levels, whose first row is the top one. */
export function encodePng(levels: Uint8Array, width: number, height: number): Uint8Array {
  // Each line begins with its filter, here 0 for none.
  const lines = new Uint8Array((width + 1) * height);
  for (let y = 0; y < height; y++) lines.set(levels.subarray(y * width, (y + 1) * width), y * (width + 1) + 1);
  const header = concatBytes([word(width), word(height), Uint8Array.of(8, 0, 0, 0, 0)]);
  return concatBytes([
    SIGNATURE,
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(lines)),
    chunk("IEND", new Uint8Array(0)),
  ]);
}
