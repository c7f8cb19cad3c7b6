// Exposures: an image with a mask and a variance, a lone image, or a raw's amplifiers.
import { fail, mapConcurrently } from "../../result/mod.ts";
import type { ByteSource } from "../format.ts";
import { compact } from "../table/table.ts";
import { joinPieces, type Mosaic, mosaicOf, type Piece, sourceBox, wholePieces } from "./amplifiers.ts";
import { chooseBox, cutHeader, overlap } from "./box.ts";
import { filterKeys, textOf, withoutLayout } from "./header.ts";
import { hasPixels, imageAxes, imageBox, readImage } from "./read_image.ts";
import { scanUnits, type Unit } from "./scan.ts";
import type { Exposure, Header, Image, PixelBox } from "./types.ts";

export const PLANES = ["image", "mask", "variance"] as const;
export type Plane = typeof PLANES[number];

/** The units that an exposure is made of. */
export type ExposureUnits =
  | { readonly primary: Unit; readonly planes: { image: Unit; mask?: Unit; variance?: Unit } }
  | { readonly primary: Unit; readonly amplifiers: readonly Unit[]; readonly mosaic: Mosaic };

type Parameters = Readonly<Record<string, unknown>>;

/** Amplifiers have an `EXTTYPE` of `IMAGE` too, but their own names. */
function planeOf({ header }: Unit): Plane | undefined {
  const name = (textOf(header, "EXTNAME") ?? textOf(header, "EXTTYPE"))?.toLowerCase();
  return PLANES.find((plane) => plane === name);
}

/** Reads headers until it has the planes that are needed. Gives undefined for images that are no one exposure. */
export async function findExposure(source: ByteSource, needed: readonly Plane[]): Promise<ExposureUnits | undefined> {
  let primary: Unit | undefined;
  const images: Unit[] = [];
  const planes: Partial<Record<Plane, Unit>> = {};
  for await (const unit of scanUnits(source)) {
    primary ??= unit;
    if (!hasPixels(unit)) continue;
    images.push(unit);
    const plane = planeOf(unit);
    if (plane) planes[plane] ??= unit;
    if (planes.image && needed.every((name) => planes[name])) break;
  }
  if (images.length === 0) fail("MissingKey", "the file holds no image");
  const others = images.filter((unit) => !planeOf(unit));
  const image = planes.image ?? (others.length === 1 ? others[0] : images.length === 1 ? images[0] : undefined);
  if (image) return { primary: primary!, planes: { ...planes, image } };
  const mosaic = mosaicOf(images.map((unit) => ({ header: unit.header, shape: imageAxes(unit).reverse() })));
  return mosaic && { primary: primary!, amplifiers: images, mosaic };
}

function wholeBox(units: ExposureUnits): PixelBox {
  return "mosaic" in units ? units.mosaic.box : imageBox(units.planes.image);
}

export function exposureBox(units: ExposureUnits, parameters: Parameters): PixelBox {
  return chooseBox(wholeBox(units), parameters);
}

export function exposureMetadata(units: ExposureUnits, box: PixelBox): Header {
  const primary = withoutLayout(units.primary.header, units.primary.layout);
  const own = "planes" in units ? withoutLayout(units.planes.image.header, units.planes.image.layout) : {};
  const merged = { ...primary, ...filterKeys(own, (key) => !["EXTNAME", "EXTTYPE", "INHERIT"].includes(key)) };
  for (const key of ["COMMENT", "HISTORY"]) {
    if ("planes" in units && units.planes.image !== units.primary && primary[key] && own[key]) {
      merged[key] = [primary[key], own[key]].flat();
    }
  }
  return cutHeader(Object.freeze(merged), wholeBox(units), box);
}

function joinedImage(pieces: readonly Piece[], box: PixelBox): Image {
  const [shape, origin] = [Object.freeze([box.height, box.width]), Object.freeze({ x: box.x, y: box.y })];
  return Object.freeze({ kind: "image", shape, pixels: joinPieces(pieces, box), origin, header: Object.freeze({}) });
}

async function readMosaic(amplifiers: readonly Unit[], mosaic: Mosaic, box: PixelBox): Promise<Image> {
  const pieces = await mapConcurrently(mosaic.placements, 8, async (placement, i): Promise<Piece[]> => {
    const to = overlap(placement.detector, box);
    if (!to) return [];
    const [from, whole] = [sourceBox(placement, to), imageBox(amplifiers[i])];
    const image = await readImage(amplifiers[i], { ...from, x: from.x + whole.x, y: from.y + whole.y });
    return [{ image, placement, from: { ...from, x: 0, y: 0 }, to }];
  });
  return joinedImage(pieces.flat(), box);
}

/** Reads one plane; undefined if the exposure has none of that name. */
export async function readPlane(units: ExposureUnits, plane: Plane, box: PixelBox): Promise<Image | undefined> {
  if ("mosaic" in units) return plane === "image" ? await readMosaic(units.amplifiers, units.mosaic, box) : undefined;
  const unit = units.planes[plane];
  if (!unit) return undefined;
  const [own, whole] = [imageBox(unit), wholeBox(units)];
  if (own.width !== whole.width || own.height !== whole.height) {
    fail("CorruptData", `the ${plane} is ${own.width}x${own.height}, and the image ${whole.width}x${whole.height}`);
  }
  const image = await readImage(unit, { ...box, x: box.x - whole.x + own.x, y: box.y - whole.y + own.y });
  return Object.freeze({ ...image, origin: Object.freeze({ x: box.x, y: box.y }) });
}

export async function readExposure(units: ExposureUnits, parameters: Parameters): Promise<Exposure> {
  const bbox = exposureBox(units, parameters);
  const shared = { kind: "exposure", metadata: exposureMetadata(units, bbox), bbox } as const;
  if ("mosaic" in units && parameters.bbox === undefined) {
    const amplifiers = Object.freeze(await mapConcurrently(units.amplifiers, 8, (unit) => readImage(unit)));
    return Object.freeze({ ...shared, image: joinedImage(wholePieces(amplifiers, units.mosaic), bbox), amplifiers });
  }
  const [image, mask, variance] = await mapConcurrently(PLANES, 3, (plane) => readPlane(units, plane, bbox));
  return compact({ ...shared, image: image!, mask, variance });
}
