// HEALPix in its nested order (Górski and others, 2005): twelve faces in three rows of four, each a square grid.
// In a face, x grows to the north-east and y to the north-west; an index interleaves their bits.
import type { PixelRange } from "./ranges.ts";
import { dot, RIGHT_ANGLE, type Vector } from "./vector.ts";

/** A square of one face's grid. */
export interface Cell {
  readonly face: number;
  readonly x: number;
  readonly y: number;
}

const POINTS_PER_SIDE = 4;

/** The indexes of a level. */
export function healpixRange(level: number): PixelRange {
  return [0, 12 * 4 ** level];
}

/** The index of a cell. */
export function indexOfCell(level: number, { face, x, y }: Cell): number {
  let index = face;
  for (let bit = level - 1; bit >= 0; bit--) index = index * 4 + (x >> bit & 1) + 2 * (y >> bit & 1);
  return index;
}

function cellOfIndex(level: number, index: number): Cell {
  let [x, y] = [0, 0];
  for (let bit = 0; bit < level; bit++, index = Math.floor(index / 4)) {
    x |= (index % 4 & 1) << bit;
    y |= (index % 4 >> 1) << bit;
  }
  return { face: index, x, y };
}

/** The cell that holds a point. */
export function cellAt(level: number, point: Vector): Cell {
  const side = 2 ** level;
  const shrink = 1 / Math.sqrt(dot(point, point));
  const z = point.z * shrink;
  const signed = point.x === 0 && point.y === 0 ? 0 : Math.atan2(point.y, point.x) * (2 / Math.PI);
  const quarters = signed < 0 ? (signed + 4) % 4 : signed;
  if (Math.abs(z) <= 2 / 3) {
    // Count the cell borders that run south-east, and those that run north-east, to the west of the point.
    const [along, up] = [side * (0.5 + quarters), side * (z * 0.75)];
    const [rising, falling] = [Math.floor(along - up), Math.floor(along + up)];
    const [a, b] = [rising >> level, falling >> level];
    const face = a === b ? 4 + a % 4 : a < b ? a : 8 + b;
    return { face, x: falling % side, y: side - 1 - rising % side };
  }
  const column = Math.floor(quarters);
  // Near a pole 1 - |z| has lost its digits, and the distance from the axis has not.
  const fromPole = Math.abs(z) <= 0.99
    ? side * Math.sqrt(3 * (1 - Math.abs(z)))
    : side * (Math.sqrt(point.x * point.x + point.y * point.y) * shrink) / Math.sqrt((1 + Math.abs(z)) / 3);
  const east = Math.min(side - 1, Math.floor((quarters - column) * fromPole));
  const west = Math.min(side - 1, Math.floor((1 - (quarters - column)) * fromPole));
  return z > 0 ? { face: column, x: side - 1 - west, y: side - 1 - east } : { face: 8 + column, x: east, y: west };
}

/** The point of a face at coordinates that run from 0 to 1. */
export function pointOfFace(face: number, x: number, y: number): Vector {
  const row = face >> 2;
  const north = x + y - row;
  const fromPole = Math.min(1, 2 - Math.abs(north));
  const drop = fromPole * fromPole / 3;
  const z = fromPole < 1 ? Math.sign(north) * (1 - drop) : north * 2 / 3;
  const radius = Math.sqrt(fromPole < 1 ? drop * (2 - drop) : (1 - z) * (1 + z));
  const lon = RIGHT_ANGLE * (face % 4 + (row === 1 ? 0 : 0.5) + (fromPole === 0 ? 0 : (x - y) / fromPole / 2));
  return { x: radius * Math.cos(lon), y: radius * Math.sin(lon), z };
}

/** The cell that coordinates name, when they may be one step outside their face. */
export function wrapCell(side: number, face: number, x: number, y: number): Cell {
  const row = face >> 2;
  const onto = (toRow: number, columns: number, toX: number, toY: number): Cell =>
    wrapCell(side, toRow * 4 + (face + columns & 3), toX, toY);
  if (x >= side) return row === 0 ? onto(0, 1, y, side - 1) : onto(row - 1, row - 1, 0, y);
  if (y >= side) return row === 0 ? onto(0, -1, side - 1, x) : onto(row - 1, row - 2, x, 0);
  if (x < 0) return row === 2 ? onto(2, -1, y, 0) : onto(row + 1, -row, side - 1, y);
  if (y < 0) return row === 2 ? onto(2, 1, 0, x) : onto(row + 1, 1 - row, x, side - 1);
  return { face, x, y };
}

/** Sixteen points on a pixel's curved boundary, anticlockwise from its northern corner. */
export function healpixBoundary(level: number, index: number): Vector[] {
  const { face, x, y } = cellOfIndex(level, index);
  const steps = Array.from({ length: POINTS_PER_SIDE }, (_, step) => step / POINTS_PER_SIDE);
  return [
    ...steps.map((step) => [1 - step, 1]),
    ...steps.map((step) => [0, 1 - step]),
    ...steps.map((step) => [step, 0]),
    ...steps.map((step) => [1, step]),
  ].map(([dx, dy]) => pointOfFace(face, (x + dx) / 2 ** level, (y + dy) / 2 ** level));
}
