import { gzipSync } from "node:zlib";
import type { NumericArray } from "../table/table.ts";
import { BITPIX_OF, bytesOf, checkSize, copySwapped, toStored, viewOf } from "./numbers.ts";
import type { Image } from "./types.ts";
import type { Encoded } from "./write_table.ts";

function axisKeywords(key: string, shape: readonly number[]): Record<string, number> {
  return {
    [key]: shape.length,
    ...Object.fromEntries(shape.toReversed().map((size, axis) => [key + (axis + 1), size])),
  };
}

/** Encodes an image as it is, or a header that has no data. */
export function encodeImage(image: Image | undefined, primary: boolean): Encoded {
  const { type, raw, zero } = toStored(image?.pixels ?? new Uint8Array(0));
  checkSize(raw.byteLength);
  const data = new Uint8Array(raw.byteLength);
  copySwapped(viewOf(raw), 0, viewOf(data), 0, raw.length, raw.BYTES_PER_ELEMENT);
  const size = { BITPIX: BITPIX_OF[type], ...axisKeywords("NAXIS", image?.shape ?? []) };
  const layout = primary
    ? { SIMPLE: true, ...size, EXTEND: true }
    : { XTENSION: "IMAGE", ...size, PCOUNT: 0, GCOUNT: 1 };
  return { keywords: { ...layout, BSCALE: zero && 1, BZERO: zero }, data: [data] };
}

function shuffle(row: NumericArray, into: Uint8Array): Uint8Array {
  const [bytes, size] = [bytesOf(row), row.BYTES_PER_ELEMENT];
  for (let to = 0, byte = size - 1; byte >= 0; byte--) {
    for (let from = byte; from < bytes.length; from += size) into[to++] = bytes[from];
  }
  return into;
}

/** Encodes an image with `GZIP_2`, a tile for each row. */
export function encodeTiles({ pixels, shape }: Image): Encoded {
  const { type, raw, zero } = toStored(pixels);
  checkSize(raw.byteLength);
  const width = shape.at(-1)!;
  const shuffled = new Uint8Array(width * raw.BYTES_PER_ELEMENT);
  const descriptors = new Uint8Array(raw.length / width * 8);
  const view = viewOf(descriptors);
  const tiles: Uint8Array[] = [];
  let [heapLength, longest] = [0, 0];
  for (let start = 0; start < raw.length; start += width) {
    // Higher levels take several times as long, and gain little on noisy pixels.
    const tile = new Uint8Array(gzipSync(shuffle(raw.subarray(start, start + width), shuffled), { level: 2 }));
    view.setUint32(tiles.length * 8, tile.length);
    view.setUint32(tiles.length * 8 + 4, heapLength);
    tiles.push(tile);
    heapLength += tile.length;
    longest = Math.max(longest, tile.length);
  }
  const keywords = {
    ...{ XTENSION: "BINTABLE", BITPIX: 8, NAXIS: 2, NAXIS1: 8, NAXIS2: tiles.length, PCOUNT: heapLength, GCOUNT: 1 },
    ...{ TFIELDS: 1, TTYPE1: "COMPRESSED_DATA", TFORM1: `1PB(${longest})` },
    ...{ ZIMAGE: true, ZTENSION: "IMAGE", ZBITPIX: BITPIX_OF[type], ...axisKeywords("ZNAXIS", shape) },
    ...{ ZPCOUNT: 0, ZGCOUNT: 1 },
    ...Object.fromEntries(shape.map((_, axis) => [`ZTILE${axis + 1}`, axis === 0 ? width : 1])),
    ...{ ZCMPTYPE: "GZIP_2", ZQUANTIZ: BITPIX_OF[type] < 0 ? "NONE" : undefined, BSCALE: zero && 1, BZERO: zero },
  };
  return { keywords, data: [descriptors, ...tiles] };
}
