import { fetchRanges, type Range } from "../ranges.ts";
import { type ColumnType, type NumericArray, sizeOf } from "../table/table.ts";
import { boxOf, cutHeader, originOf } from "./box.ts";
import { axesOf, numberOf, valueOf, withoutLayout } from "./header.ts";
import {
  BITPIX_OF,
  bytesPer,
  copySwapped,
  findMarked,
  isIdentity,
  newArray,
  offsetType,
  rescale,
  type Scaling,
  type StoredType,
  typeOfBitpix,
  viewOf,
} from "./numbers.ts";
import { forEachPoint, indexIn, type Region, wholeRegion } from "./region.ts";
import { inUnit, type Unit } from "./scan.ts";
import { readTiles } from "./tiles.ts";
import type { Image, PixelBox } from "./types.ts";

/** Rows of a cut-out come in one request unless the image is wider than this. */
const GAP = 256 << 10;

/** The lengths of an image's axes, fastest first. */
export function imageAxes({ header, layout }: Unit): number[] {
  return layout === "tiles" ? axesOf(header, "ZNAXIS") : layout === "image" ? axesOf(header, "NAXIS") : [];
}

export function hasPixels(unit: Unit): boolean {
  const axes = imageAxes(unit);
  return axes.length > 0 && !axes.includes(0);
}

export function imageBox(unit: Unit): PixelBox {
  return boxOf({ shape: imageAxes(unit).reverse(), origin: originOf(unit.header) });
}

function storedType({ header, layout }: Unit): StoredType {
  return typeOfBitpix(numberOf(header, layout === "tiles" ? "ZBITPIX" : "BITPIX"));
}

function scalingOf({ header }: Unit): Scaling {
  return { scale: numberOf(header, "BSCALE", 1), zero: numberOf(header, "BZERO", 0) };
}

/** The type of the pixels once they are scaled. Integers that are scaled, or may be blank, become floats. */
export function pixelType(unit: Unit): ColumnType {
  const stored = storedType(unit);
  const scaling = scalingOf(unit);
  if (BITPIX_OF[stored] < 0 || (isIdentity(scaling) && valueOf(unit.header, "BLANK") === undefined)) return stored;
  return offsetType(stored, scaling) ?? (bytesPer(stored) <= 2 ? "float32" : "float64");
}

function scaled(unit: Unit, raw: NumericArray): NumericArray {
  const type = pixelType(unit);
  if (type === storedType(unit) && isIdentity(scalingOf(unit))) return raw;
  const blanks = type.startsWith("float") ? findMarked(raw, valueOf(unit.header, "BLANK")) : undefined;
  const pixels = rescale(raw, scalingOf(unit), type);
  blanks?.forEach((blank, i) => blank && (pixels[i] = NaN));
  return pixels;
}

async function readPlain(unit: Unit, type: StoredType, region: Region): Promise<NumericArray> {
  const whole = wholeRegion(imageAxes(unit));
  const size = bytesPer(type);
  const pixels = newArray(type, sizeOf(region.size));
  const runs: { start: number; end: number }[] = [];
  forEachPoint(region, 1, (point) => {
    const start = unit.dataStart + indexIn(whole, point) * size;
    const end = start + region.size[0] * size;
    if (runs.at(-1)?.end === start) runs.at(-1)!.end = end;
    else runs.push({ start, end });
  });
  const bytesAt = await fetchRanges(unit.source, runs, GAP);
  const view = viewOf(pixels);
  runs.reduce((offset: number, run: Range) => {
    copySwapped(viewOf(bytesAt(run)), 0, view, offset, (run.end - run.start) / size, size);
    return offset + run.end - run.start;
  }, 0);
  return pixels;
}

/** Reads an image, or a box that lies within it. A box cuts every plane of a cube. */
export function readImage(unit: Unit, part?: PixelBox): Promise<Image> {
  return inUnit(unit.index, async () => {
    const whole = imageBox(unit);
    const box = part ?? whole;
    const axes = imageAxes(unit);
    const region = {
      start: axes.map((_, axis) => [box.x - whole.x, box.y - whole.y][axis] ?? 0),
      size: axes.map((length, axis) => [box.width, box.height][axis] ?? length),
    };
    const read = unit.layout === "tiles" ? readTiles : readPlain;
    const raw = hasPixels(unit) ? await read(unit, storedType(unit), region) : newArray(storedType(unit), 0);
    return Object.freeze({
      kind: "image",
      shape: Object.freeze(region.size.toReversed()),
      pixels: scaled(unit, raw),
      origin: Object.freeze({ x: box.x, y: box.y }),
      header: cutHeader(withoutLayout(unit.header, unit.layout), whole, box),
    });
  });
}
