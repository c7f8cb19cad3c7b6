// Raws hold one image for each amplifier. DATASEC names its exposed pixels, and DETSEC their place on the detector.
import { fail } from "../../result/mod.ts";
import { ARRAY_OF, type NumericArray, typeOfArray } from "../table/table.ts";
import { overlap } from "./box.ts";
import { textOf } from "./header.ts";
import { checkSize } from "./numbers.ts";
import type { Header, Image, PixelBox } from "./types.ts";

const MAX_AMPLIFIERS = 256;

/** Where an amplifier's pixels go. */
export interface Placement {
  readonly data: PixelBox;
  readonly detector: PixelBox;
  readonly flipX: boolean;
  readonly flipY: boolean;
}

/** Amplifiers that fill a detector exactly. */
export interface Mosaic {
  readonly box: PixelBox;
  readonly placements: readonly Placement[];
}

function sectionOf(header: Header, key: string): (PixelBox & { downX: boolean; downY: boolean }) | undefined {
  const found = /^\[(\d+):(\d+),(\d+):(\d+)\]$/.exec(textOf(header, key)?.replaceAll(" ", "") ?? "");
  if (!found) return undefined;
  const [x1, x2, y1, y2] = found.slice(1).map(Number);
  const [width, height] = [Math.abs(x2 - x1) + 1, Math.abs(y2 - y1) + 1];
  return { x: Math.min(x1, x2) - 1, y: Math.min(y1, y2) - 1, width, height, downX: x2 < x1, downY: y2 < y1 };
}

/** Where an image goes, if it is an amplifier. */
export function placementOf({ header, shape }: Pick<Image, "header" | "shape">): Placement | undefined {
  const [data, detector] = [sectionOf(header, "DATASEC"), sectionOf(header, "DETSEC")];
  if (!data || !detector || shape.length !== 2) return undefined;
  const fits = data.x >= 0 && data.y >= 0 && data.x + data.width <= shape[1] && data.y + data.height <= shape[0];
  if (!fits || data.width !== detector.width || data.height !== detector.height) return undefined;
  return { data, detector, flipX: data.downX !== detector.downX, flipY: data.downY !== detector.downY };
}

/** The detector that these images make up, if they are its amplifiers. A file of many detectors has gaps, and is none. */
export function mosaicOf(images: readonly Pick<Image, "header" | "shape">[]): Mosaic | undefined {
  const placements = images.map(placementOf);
  if (images.length < 2 || images.length > MAX_AMPLIFIERS || !placements.every((one) => one !== undefined)) {
    return undefined;
  }
  const boxes = placements.map((placement) => placement.detector);
  const [x, y] = [Math.min(...boxes.map((box) => box.x)), Math.min(...boxes.map((box) => box.y))];
  const width = Math.max(...boxes.map((box) => box.x + box.width)) - x;
  const height = Math.max(...boxes.map((box) => box.y + box.height)) - y;
  const area = boxes.reduce((sum, box) => sum + box.width * box.height, 0);
  const apart = boxes.every((a, i) => boxes.slice(i + 1).every((b) => !overlap(a, b)));
  return apart && area === width * height ? { box: Object.freeze({ x, y, width, height }), placements } : undefined;
}

/** The amplifier's own pixels that land on a part of the detector. */
export function sourceBox({ data, detector, flipX, flipY }: Placement, part: PixelBox): PixelBox {
  const x = flipX ? detector.x + detector.width - part.x - part.width : part.x - detector.x;
  const y = flipY ? detector.y + detector.height - part.y - part.height : part.y - detector.y;
  return { x: data.x + x, y: data.y + y, width: part.width, height: part.height };
}

/** Pixels of one amplifier: `from` counts from the image's first pixel, and `to` is on the detector. */
export interface Piece {
  readonly image: Image;
  readonly placement: Placement;
  readonly from: PixelBox;
  readonly to: PixelBox;
}

/** Joins pieces that fill `box`. */
export function joinPieces(pieces: readonly Piece[], box: PixelBox): NumericArray {
  const [type, ...others] = new Set(pieces.map(({ image }) => typeOfArray(image.pixels)!));
  if (others.length > 0) fail("Unsupported", "the amplifiers have pixels of different types");
  checkSize(box.width * box.height * ARRAY_OF[type]!.BYTES_PER_ELEMENT);
  const joined = new ARRAY_OF[type]!(box.width * box.height) as Int32Array;
  for (const { image, placement, from, to } of pieces) {
    for (let row = 0; row < to.height; row++) {
      const start = (from.y + (placement.flipY ? to.height - 1 - row : row)) * image.shape[1] + from.x;
      const at = (to.y - box.y + row) * box.width + to.x - box.x;
      joined.set(image.pixels.subarray(start, start + to.width) as Int32Array, at);
      if (placement.flipX) joined.subarray(at, at + to.width).reverse();
    }
  }
  return joined;
}

/** The pieces of whole amplifiers. */
export function wholePieces(images: readonly Image[], { placements }: Mosaic): Piece[] {
  return placements.map((placement, i) => ({
    image: images[i],
    placement,
    from: placement.data,
    to: placement.detector,
  }));
}
