// A query on HEALPix pixels returns the envelope itself, so its margin is made to equal the reference's: find the cells
// sixteen times finer than the pixels that the shape may touch, add their neighbours, and take the pixels of them all.
import { boxWidth } from "./box.ts";
import { enclosingCircle } from "./enclosing_circle.ts";
import { type Cell, cellAt, indexOfCell, pointOfFace, wrapCell } from "./healpix.ts";
import { type Budget, mergeRanges, type PixelRange, spend } from "./ranges.ts";
import type { Box, Circle, Polygon } from "./region.ts";
import {
  angleBetween,
  dot,
  edgeNormal,
  fromRadians,
  latitudeOf,
  longitudeOf,
  normalize,
  TURN,
  type Vector,
  wrapAngle,
} from "./vector.ts";

const FINE_LEVELS = 4;
// A fine cell may touch the shape if one of its own cells, this many levels down, has its centre near enough.
const PROBE_LEVELS = 2;

/** How far a point lies outside a shape, in radians; negative inside. */
type Clearance = (point: Vector) => number;

function boxClearance(box: Box): Clearance {
  const halfWidth = boxWidth(box) / 2;
  return (point) => {
    const lat = latitudeOf(point);
    const fromMiddle = Math.abs(wrapAngle(longitudeOf(point) - box.west - halfWidth + Math.PI) - Math.PI);
    const sideways = halfWidth >= TURN / 2 ? -Infinity : (fromMiddle - halfWidth) * Math.cos(lat);
    return Math.max(box.south - lat, lat - box.north, sideways);
  };
}

function clearanceOf(shape: Polygon | Circle | Box): Clearance {
  if (shape.kind === "box") return boxClearance(shape);
  if (shape.kind === "circle") {
    return (point) => shape.radius >= Math.PI ? -Infinity : angleBetween(point, shape.center) - shape.radius;
  }
  const { vertices } = shape;
  const normals = vertices.map((vertex, i) => normalize(edgeNormal(vertices.at(i - 1)!, vertex)));
  // The circle keeps the margin from running far out along a sharp corner.
  const outsideCircle = clearanceOf(enclosingCircle(vertices));
  return (point) => {
    let least = 1;
    for (const normal of normals) if (dot(normal, point) < least) least = dot(normal, point);
    return Math.max(-Math.asin(Math.max(least, -1)), outsideCircle(point));
  };
}

/** The greatest angle from a pixel's centre to a corner. It occurs where the polar caps meet the equatorial belt. */
function pixelRadius(level: number): number {
  const side = 2 ** level;
  const center = fromRadians(Math.PI / (4 * side), Math.asin(2 / 3));
  return angleBetween(center, fromRadians(0, Math.asin(1 - (1 - 1 / side) ** 2 / 3)));
}

function childrenOf({ face, x, y }: Cell): Cell[] {
  return [0, 1, 2, 3].map((child) => ({ face, x: 2 * x + (child & 1), y: 2 * y + (child >> 1) }));
}

/** The pixels that a cell, some levels below them, lies in or borders on. */
function pixelsAround(level: number, below: number, { face, x, y }: Cell): number[] {
  const pixels: number[] = [];
  for (let column = x - 1 >> below; column <= x + 1 >> below; column++) {
    for (let row = y - 1 >> below; row <= y + 1 >> below; row++) {
      pixels.push(indexOfCell(level, wrapCell(2 ** level, face, column, row)));
    }
  }
  return pixels;
}

/** The pixels of a level that a shape touches, with those that it misses by up to about a tenth of their size. */
export function healpixEnvelope(level: number, shape: Polygon | Circle | Box, budget: Budget): PixelRange[] {
  if (shape.kind === "circle" ? shape.radius < 0 : shape.kind === "box" && Number.isNaN(shape.west)) return [];
  const fine = level + FINE_LEVELS;
  if (shape.kind === "circle" && shape.radius === 0) {
    return mergeRanges(pixelsAround(level, FINE_LEVELS, cellAt(fine, shape.center)).map((i) => [i, i + 1]));
  }
  const clearance = clearanceOf(shape);
  const radii = Array.from({ length: fine + PROBE_LEVELS + 1 }, (_, depth) => pixelRadius(depth));
  const edges = shape.kind === "polygon" ? Math.max(8, shape.vertices.length) : 8;
  const inside: PixelRange[] = [];
  const rim = new Set<number>();

  function clearanceAt({ face, x, y }: Cell, depth: number): number {
    spend(budget, edges);
    return clearance(pointOfFace(face, (x + 0.5) / 2 ** depth, (y + 0.5) / 2 ** depth));
  }
  function mayTouch(cell: Cell, depth: number): boolean {
    const gap = clearanceAt(cell, depth);
    if (gap > radii[depth]) return false;
    return gap <= 0 || depth === fine + PROBE_LEVELS || childrenOf(cell).some((child) => mayTouch(child, depth + 1));
  }
  function search(cell: Cell, depth: number): void {
    const around = depth > level ? pixelsAround(level, depth - level, cell) : undefined;
    if (around?.every((pixel) => rim.has(pixel))) return;
    if (depth === fine) {
      if (mayTouch(cell, depth)) around!.forEach((pixel) => rim.add(pixel));
      return;
    }
    const gap = clearanceAt(cell, depth);
    if (gap > radii[depth]) return;
    if (gap < -radii[depth] && depth <= level) {
      const [index, leaves] = [indexOfCell(depth, cell), 4 ** (level - depth)];
      inside.push([index * leaves, (index + 1) * leaves]);
    } else for (const child of childrenOf(cell)) search(child, depth + 1);
  }

  for (let face = 0; face < 12; face++) search({ face, x: 0, y: 0 }, 0);
  return mergeRanges(inside.concat(Array.from(rim, (pixel) => [pixel, pixel + 1])));
}
