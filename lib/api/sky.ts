/**
 * Regions of the sky, and HTM and HEALPix pixels. Functions take and give positions and sizes in degrees.
 *
 * @module
 */
import { attempt, type Result } from "../result/mod.ts";
import * as sky from "../sky/mod.ts";
import type { Box, Circle, Compound, PixelRange, Polygon, Position, Region } from "../sky/mod.ts";

export type { Box, Circle, Compound, Ellipse, PixelRange, Polygon, Position, Region, Vector } from "../sky/mod.ts";

/** One position, as a circle of no radius. */
export function point(ra: number, dec: number): Result<Circle> {
  return attempt(() => sky.pointRegion(ra, dec));
}

/** The points within `radius` of a position. */
export function circle(ra: number, dec: number, radius: number): Result<Circle> {
  return attempt(() => sky.circleRegion(ra, dec, radius));
}

/** The box around a centre. `width` is its whole range of RA, not an angle on the sky. */
export function box(ra: number, dec: number, width: number, height: number): Result<Box> {
  return attempt(() => sky.boxRegion(ra, dec, width, height));
}

/** The smallest convex polygon around some positions, which may come in any order. */
export function polygon(positions: readonly Position[]): Result<Polygon> {
  return attempt(() => sky.polygonRegion(positions));
}

/** The points that are in any of some regions. */
export function union(regions: readonly Region[]): Result<Compound> {
  return attempt(() => sky.unionRegion(regions));
}

/** The points that are in all of some regions. */
export function intersection(regions: readonly Region[]): Result<Compound> {
  return attempt(() => sky.intersectionRegion(regions));
}

/** Reads an IVOA POS string: `CIRCLE ra dec radius`, `RANGE ra1 ra2 dec1 dec2` or `POLYGON ra1 dec1 ra2 dec2 ...`. */
export function parse(text: string): Result<Region> {
  return attempt(() => sky.parsePos(text));
}

/** Reads a region in `lsst.sphgeom`'s encoding. */
export function decode(bytes: Uint8Array): Result<Region> {
  return attempt(() => sky.decodeRegion(bytes));
}

/** Writes a region in `lsst.sphgeom`'s encoding. */
export function encode(region: Region): Result<Uint8Array> {
  return attempt(() => sky.encodeRegion(sky.checkRegion(region)));
}

/**
 * Tells whether two regions may overlap, as queries decide it. It is exact among polygons and circles; for ellipses,
 * intersections and a polygon against a box it can also say true of regions that are only near each other.
 */
export function overlaps(a: Region, b: Region): Result<boolean> {
  return attempt(() => sky.regionsOverlap(sky.checkRegion(a), sky.checkRegion(b)));
}

/** Tells whether a position is inside a region or on its boundary. */
export function contains(region: Region, ra: number, dec: number): Result<boolean> {
  return attempt(() => sky.containsPoint(sky.checkRegion(region), ra, dec));
}

/** A region's boundary for plotting: one ring of positions for each shape in it, with RA from 0 to 360. */
export function outline(region: Region): Result<readonly (readonly Position[])[]> {
  return attempt(() => sky.regionOutline(sky.checkRegion(region)));
}

/** The index of the pixel that holds a position. `pixels` is `htm0` to `htm24`, or `healpix0` to `healpix17`. */
export function pixelIndex(pixels: string, ra: number, dec: number): Result<number> {
  return attempt(() => sky.pixelIndex(pixels, ra, dec));
}

/** The region of a pixel. For HEALPix, whose edges are curved, it is the hull of 16 points on them. */
export function pixelRegion(pixels: string, index: number): Result<Polygon> {
  return attempt(() => sky.pixelRegion(pixels, index));
}

/** All the indexes of a pixelization. */
export function pixelRange(pixels: string): Result<PixelRange> {
  return attempt(() => sky.pixelRange(pixels));
}

/** Sorted ranges of indexes that hold every pixel a region touches, and may hold some that lie just outside it. */
export function envelope(pixels: string, region: Region): Result<readonly PixelRange[]> {
  return attempt(() => sky.envelope(pixels, sky.checkRegion(region)));
}
