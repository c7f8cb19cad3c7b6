// Decodes single tiles of a compressed image.
import { fail } from "../../result/mod.ts";
import type { NumericArray } from "../table/table.ts";
import { type HeapArray, heapArrayAt, type Rows, type Slot } from "./columns.ts";
import { gunzip, MAX_DEFLATE_RATIO } from "./gzip.ts";
import { countOf, numberOf, textOf } from "./header.ts";
import {
  BITPIX_OF,
  bytesOf,
  bytesPer,
  copySwapped,
  newArray,
  type StoredType,
  typeOfBitpix,
  viewOf,
} from "./numbers.ts";
import { type Quantization, unquantize } from "./quantize.ts";
import { MAX_BLOCK_SIZE, riceCapacity, riceDecoder } from "./rice.ts";
import type { Header } from "./types.ts";

type Method = "RICE_1" | "GZIP_1" | "GZIP_2" | "NOCOMPRESS";

/** Where a tile's bytes lie, and how they are packed. */
export interface PackedTile extends HeapArray {
  readonly method: Method;
  readonly pixelCount: number;
  readonly quantization?: Quantization;
}

export interface TileCodec {
  /** Reads the table row of tile `index`, at byte `row`. It refuses a tile too short for its pixels. */
  locate(view: DataView, row: number, index: number, pixelCount: number): PackedTile;
  /** Gives the tile's pixels, in memory that the next call reuses. */
  decode(tile: PackedTile, bytes: Uint8Array): NumericArray;
}

function methodOf(header: Header): Method {
  const name = textOf(header, "ZCMPTYPE")?.replace("RICE_ONE", "RICE_1");
  if (name === "RICE_1" || name === "GZIP_1" || name === "GZIP_2" || name === "NOCOMPRESS") return name;
  fail("Unsupported", `the compression "${name}" is not supported (supported: RICE_1, GZIP_1, GZIP_2)`);
}

function setting(header: Header, name: string, fallback: number, most: number): number {
  const key = Object.keys(header).find((key) => /^ZNAME\d+$/.test(key) && textOf(header, key)?.toUpperCase() === name);
  return key ? countOf(header, key.replace("NAME", "VAL"), fallback, most) : fallback;
}

/** `GZIP_2` stores the highest byte of every pixel first, then the next. */
function unshuffle(bytes: Uint8Array, into: NumericArray): void {
  const count = into.length;
  const size = into.BYTES_PER_ELEMENT;
  if (size === 4) {
    const words = new Int32Array(into.buffer, into.byteOffset, count);
    for (let i = 0, b = count, c = 2 * count, d = 3 * count; i < count; i++, b++, c++, d++) {
      words[i] = (bytes[i] << 24) | (bytes[b] << 16) | (bytes[c] << 8) | bytes[d];
    }
    return;
  }
  const out = bytesOf(into);
  for (let from = 0, byte = size - 1; byte >= 0; byte--) {
    for (let to = byte; to < out.length; to += size) out[to] = bytes[from++];
  }
}

export function tileCodec(header: Header, rows: Rows): TileCodec {
  const type = typeOfBitpix(numberOf(header, "ZBITPIX"));
  const isFloat = BITPIX_OF[type] < 0;
  const method = methodOf(header);
  const blockSize = setting(header, "BLOCKSIZE", 32, MAX_BLOCK_SIZE);
  const rice = method === "RICE_1" ? riceDecoder(setting(header, "BYTEPIX", 4, 8), blockSize) : undefined;
  const slotOf = (name: string): Slot | undefined => rows.slots.find((slot) => slot.name.toUpperCase() === name);
  // A tile that could not be quantised has its floats in one of the later columns.
  const stores =
    ([["COMPRESSED_DATA", method], ["GZIP_COMPRESSED_DATA", "GZIP_1"], ["UNCOMPRESSED_DATA", "NOCOMPRESS"]] as const)
      .map(([name, method]) => ({ slot: slotOf(name), method }));

  /** A number that is either a column, with a value for each tile, or a keyword. */
  function perTile(name: string, fallback: number): (view: DataView, row: number) => number {
    const slot = slotOf(name);
    if (!slot) return () => numberOf(header, name, fallback);
    const getter = ({ D: "getFloat64", E: "getFloat32", J: "getInt32", I: "getInt16" } as const)[slot.code];
    if (!getter || slot.repeat !== 1 || slot.descriptor) fail("CorruptData", `the column ${name} is not of numbers`);
    return (view, row) => view[getter](row + slot.offset);
  }
  const [scaleAt, zeroAt, blankAt] = [perTile("ZSCALE", 1), perTile("ZZERO", 0), perTile("ZBLANK", NaN)];
  const quantizer = textOf(header, "ZQUANTIZ") ?? "NO_DITHER";
  const quantized = isFloat && (slotOf("ZSCALE") !== undefined || (quantizer !== "NONE" && "ZSCALE" in header));
  const firstSeed = quantizer.startsWith("SUBTRACTIVE_DITHER") ? countOf(header, "ZDITHER0", 1) : undefined;

  const spare = new Map<StoredType, NumericArray>();
  function scratch(type: StoredType, length: number): NumericArray {
    if (spare.get(type)?.length !== length) spare.set(type, newArray(type, length));
    return spare.get(type)!;
  }

  function unpack({ method, pixelCount, quantization }: PackedTile, packed: Uint8Array): NumericArray {
    if (method === "RICE_1") {
      const pixels = scratch("int32", pixelCount);
      rice!(packed, pixels as Int32Array);
      return pixels;
    }
    const bytes = method === "NOCOMPRESS" ? packed : gunzip(packed, pixelCount * 8);
    // Writers widen small integers as they please, so the length tells the type.
    const size = bytes.length / pixelCount;
    const holdsFloats = isFloat && !quantization;
    if (!(holdsFloats ? [4, 8] : quantization ? [1, 2, 4] : [1, 2, 4, 8]).includes(size)) {
      fail("CorruptData", `a tile of ${pixelCount} pixels unpacks to ${bytes.length} bytes`);
    }
    const pixels = scratch(typeOfBitpix(size * (holdsFloats ? -8 : 8)), pixelCount);
    if (method === "GZIP_2") unshuffle(bytes, pixels);
    else copySwapped(viewOf(bytes), 0, viewOf(pixels), 0, pixelCount, size);
    return pixels;
  }

  return {
    locate(view, row, index, pixelCount): PackedTile {
      for (const [choice, { slot, method }] of stores.entries()) {
        const array = slot?.descriptor && heapArrayAt(view, row, slot, rows);
        if (!array || array.count === 0) continue;
        const length = array.end - array.start;
        const capacity = method === "RICE_1"
          ? riceCapacity(length, blockSize)
          : length * (method === "NOCOMPRESS" ? 1 : MAX_DEFLATE_RATIO) / (quantized ? 1 : Math.min(4, bytesPer(type)));
        if (pixelCount > capacity) fail("CorruptData", `a tile of ${length} bytes cannot hold ${pixelCount} pixels`);
        if (!quantized || choice > 0) return { ...array, method, pixelCount };
        const quantization = {
          scale: scaleAt(view, row),
          zero: zeroAt(view, row),
          blank: blankAt(view, row),
          seed: firstSeed === undefined ? undefined : firstSeed + index,
          keepsZeros: quantizer === "SUBTRACTIVE_DITHER_2",
        };
        return { ...array, method, pixelCount, quantization };
      }
      fail("CorruptData", `tile ${index} has no data`);
    },
    decode(tile, bytes): NumericArray {
      const stored = unpack(tile, bytes);
      if (!tile.quantization && (stored instanceof BigInt64Array) === (type === "int64")) return stored;
      const pixels = scratch(type, stored.length);
      if (tile.quantization) unquantize(stored as Int32Array, pixels as Float32Array, tile.quantization);
      else for (let i = 0; i < stored.length; i++) pixels[i] = type === "int64" ? BigInt(stored[i]) : Number(stored[i]);
      return pixels;
    },
  };
}
