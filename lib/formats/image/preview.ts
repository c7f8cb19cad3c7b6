// A picture of an image, an exposure or a FITS file.
import { fail } from "../../result/mod.ts";
import { joinPieces, mosaicOf, wholePieces } from "../fits/amplifiers.ts";
import { boxOf } from "../fits/box.ts";
import { exposureBox, findExposure, readExposure, readPlane } from "../fits/exposure.ts";
import { toImage } from "../fits/image.ts";
import { hasPixels, readImage } from "../fits/read_image.ts";
import { findUnit } from "../fits/scan.ts";
import type { Exposure, FitsFile, Image, PixelBox } from "../fits/types.ts";
import { bytesSource } from "../format.ts";
import type { NumericArray } from "../table/table.ts";
import { encodePng } from "./png.ts";
import { sortedSample, stretch } from "./stretch.ts";

interface Picture {
  readonly pixels: NumericArray;
  readonly width: number;
  readonly height: number;
}

async function imagesInFile(bytes: Uint8Array): Promise<readonly Image[]> {
  const source = bytesSource(bytes);
  const units = await findExposure(source, []);
  if (!units) return [await readImage((await findUnit(source, hasPixels))!)];
  if ("mosaic" in units) return (await readExposure(units, {})).amplifiers!;
  return [(await readPlane(units, "image", exposureBox(units, {})))!];
}

function imagesInValue(value: Image | Exposure | FitsFile): readonly Image[] {
  if (Object(value).hdus) return (value as FitsFile).hdus.flatMap(({ data }) => data?.kind === "image" ? [data] : []);
  const { amplifiers, image = value } = Object(value) as Exposure;
  if (Object(image).pixels === undefined) {
    fail("InvalidArgument", "the value is not an image, an exposure or a FITS file");
  }
  return (amplifiers ?? [image]).map(toImage);
}

/** The level of the empty sky: that of one of the darker bands of rows, so that a large galaxy does not raise it. */
function skyLevel({ pixels, shape }: Image, { x, y, width, height }: PixelBox): number {
  const rows = Math.min(height, 128);
  const levels = sortedSample(Math.floor(height / rows), (band) => {
    const valueAt = (i: number): number =>
      Number(pixels[(y + band * rows + Math.floor(i / width)) * shape[1] + x + i % width]);
    const sample = sortedSample(width * rows, valueAt, 5000);
    // The mean of the middle half: a median of whole counts is too coarse once pixels are binned.
    const middle = sample.subarray(sample.length >> 2, sample.length - (sample.length >> 2));
    return middle.reduce((sum, value) => sum + value, 0) / middle.length;
  });
  return levels[levels.length >> 3] ?? 0;
}

/** Each amplifier adds its own bias, which would drown the sky in a chequerboard. */
function levelled(image: Image, exposed: PixelBox): Image {
  const level = skyLevel(image, exposed);
  const pixels = new Float32Array(image.pixels.length);
  for (let i = 0; i < pixels.length; i++) pixels[i] = Number(image.pixels[i]) - level;
  return { ...image, pixels };
}

function pictureOf(images: readonly Image[]): Picture {
  const mosaic = mosaicOf(images);
  if (mosaic) {
    const even = images.map((image, i) => levelled(image, mosaic.placements[i].data));
    return { ...mosaic.box, pixels: joinPieces(wholePieces(even, mosaic), mosaic.box) };
  }
  const image = images.find(({ pixels }) => pixels.length > 0) ?? fail("MissingKey", "there are no pixels to show");
  return { ...boxOf(image), pixels: image.pixels };
}

/** The means of the finite pixels in squares of `step`, with the last row first: FITS counts rows from the bottom. */
function binned({ pixels, width, height }: Picture, step: number): Picture & { pixels: Float64Array } {
  const [across, down] = [Math.ceil(width / step), Math.ceil(height / step)];
  const [sums, counts] = [new Float64Array(across * down), new Uint32Array(across * down)];
  for (let y = 0; y < height; y++) {
    const line = (down - 1 - Math.floor(y / step)) * across;
    for (let x = 0; x < width; x++) {
      const value = Number(pixels[y * width + x]);
      if (!Number.isFinite(value)) continue;
      const bin = line + Math.floor(x / step);
      sums[bin] += value;
      counts[bin]++;
    }
  }
  return { pixels: sums.map((sum, i) => sum / counts[i]), width: across, height: down };
}

/** A grey PNG of at most `maxSize` pixels a side. */
export async function preview(value: Uint8Array | Image | Exposure | FitsFile, maxSize = 1024): Promise<Uint8Array> {
  if (!Number.isSafeInteger(maxSize) || maxSize < 1) {
    fail("InvalidArgument", `maxSize must be a positive whole number, not ${maxSize}`);
  }
  const picture = pictureOf(value instanceof Uint8Array ? await imagesInFile(value) : imagesInValue(value));
  const { pixels, width, height } = binned(picture, Math.ceil(Math.max(picture.width, picture.height) / maxSize));
  return encodePng(stretch(pixels), width, height);
}
