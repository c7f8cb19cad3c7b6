import { fail } from "../result/mod.ts";
import { cellAt, healpixBoundary, healpixRange, indexOfCell } from "./healpix.ts";
import { healpixEnvelope } from "./healpix_envelope.ts";
import { htmCorners, htmEnvelope, htmIndex, htmRange } from "./htm.ts";
import { convexHull } from "./hull.ts";
import { circleAround } from "./overlap.ts";
import { type Budget, intersectRanges, mergeRanges, MOST_CELLS_TESTED, type PixelRange } from "./ranges.ts";
import { makePolygon, type Polygon, type Region } from "./region.ts";
import { fromDegrees } from "./vector.ts";

/** A division of the sky into numbered pixels. Each level has four times the pixels of the one before. */
export interface Pixelization {
  /** The scheme; HEALPix is in its nested order. */
  readonly system: "htm" | "healpix";
  /** From 0 to 24 for HTM, and to 17 for HEALPix. */
  readonly level: number;
}

/** A pixelization, or its name as a dimension: `htm7`, `healpix11`. */
export type PixelizationInput = Pixelization | string;

function levelsOf(system: Pixelization["system"], finest: number): [string, Pixelization][] {
  return Array.from({ length: finest + 1 }, (_, level) => [system + level, Object.freeze({ system, level })]);
}

const BY_NAME: ReadonlyMap<string, Pixelization> = new Map([...levelsOf("htm", 24), ...levelsOf("healpix", 17)]);

/** The pixelization of a name. */
export function pixelization(input: PixelizationInput): Pixelization {
  const name = typeof input === "object" && input !== null ? `${input.system}${input.level}` : String(input);
  return BY_NAME.get(name) ?? fail(
    /^m?q3c\d+$/.test(name) ? "Unsupported" : "InvalidArgument",
    `Cannot use sky pixels "${name}": the known ones are htm0 to htm24 and healpix0 to healpix17`,
  );
}

/** All the indexes of a pixelization. */
export function pixelRange(pixels: PixelizationInput): PixelRange {
  const { system, level } = pixelization(pixels);
  return system === "htm" ? htmRange(level) : healpixRange(level);
}

/** The index of the pixel that holds a position in degrees. */
export function pixelIndex(pixels: PixelizationInput, ra: number, dec: number): number {
  const { system, level } = pixelization(pixels);
  const point = fromDegrees(ra, dec);
  return system === "htm" ? htmIndex(level, point) : indexOfCell(level, cellAt(level, point));
}

/** The region of a pixel. For HEALPix, whose edges are curved, it is the hull of 16 points on them. */
export function pixelRegion(pixels: PixelizationInput, index: number): Polygon {
  const { system, level } = pixelization(pixels);
  const [begin, end] = pixelRange(pixels);
  if (!Number.isInteger(index) || index < begin || index >= end) {
    fail(
      "InvalidArgument",
      `Cannot find ${system}${level} pixel ${String(index)}: they run from ${begin} to ${end - 1}`,
    );
  }
  return makePolygon(system === "htm" ? htmCorners(level, index) : convexHull(healpixBoundary(level, index)));
}

function envelopeWithin(pixels: Pixelization, region: Region, budget: Budget): PixelRange[] {
  if ("operands" in region) {
    const parts = region.operands.map((operand) => envelopeWithin(pixels, operand, budget));
    return region.kind === "union" ? mergeRanges(parts.flat()) : parts.reduce(intersectRanges, [pixelRange(pixels)]);
  }
  const shape = region.kind === "ellipse" ? circleAround(region) : region;
  return (pixels.system === "htm" ? htmEnvelope : healpixEnvelope)(pixels.level, shape, budget);
}

/** Sorted ranges of indexes that hold every pixel a region touches, and may hold some that lie just outside it. */
export function envelope(pixels: PixelizationInput, region: Region): PixelRange[] {
  return envelopeWithin(pixelization(pixels), region, { cells: MOST_CELLS_TESTED });
}
