// The Hierarchical Triangular Mesh (Szalay and others, 2005): the faces of an octahedron, numbered 8 to 15, each split
// again and again into four triangles. The children of triangle i are 4i to 4i + 3.
import { boundingBox, boxCovers, boxesOverlap } from "./box.ts";
import { orientation } from "./orientation.ts";
import { circleMeetsPolygon } from "./overlap.ts";
import { polygonContains, polygonsOverlap, squaredChordToPolygon, type Vertices } from "./polygon.ts";
import { appendRange, type Budget, type PixelRange, spend } from "./ranges.ts";
import type { Box, Circle, Polygon } from "./region.ts";
import { add, normalize, scale, squaredChord, type Vector } from "./vector.ts";

const FIRST_ROOT = 8;
const [X, Y, Z] = [{ x: 1, y: 0, z: 0 }, { x: 0, y: 1, z: 0 }, { x: 0, y: 0, z: 1 }];
const [MINUS_X, MINUS_Y, MINUS_Z] = [X, Y, Z].map((axis) => scale(axis, -1));
const ROOTS: readonly Vertices[] = [
  [X, MINUS_Z, Y],
  [Y, MINUS_Z, MINUS_X],
  [MINUS_X, MINUS_Z, MINUS_Y],
  [MINUS_Y, MINUS_Z, X],
  [X, Z, MINUS_Y],
  [MINUS_Y, Z, MINUS_X],
  [MINUS_X, Z, Y],
  [Y, Z, X],
];

function split(triangle: Vertices): Vertices[] {
  const a = triangle[0], b = triangle[1], c = triangle[2];
  const ab = normalize(add(a, b)), bc = normalize(add(b, c)), ca = normalize(add(c, a));
  return [[a, ab, ca], [b, bc, ab], [c, ca, bc], [bc, ca, ab]];
}

/** The root of a point. The equator belongs to the north, and a meridian to the quadrant east of it. */
function rootOf({ x, y, z }: Vector): number {
  const quadrant = y > 0 ? (x > 0 ? 0 : 1) : y < 0 ? (x < 0 ? 2 : 3) : (x < 0 ? 2 : 0);
  return z < 0 ? quadrant : 7 - quadrant;
}

/** The indexes of a level. */
export function htmRange(level: number): PixelRange {
  return [FIRST_ROOT * 4 ** level, 2 * FIRST_ROOT * 4 ** level];
}

/** The triangle that holds a point. On a shared edge, the child with the lower number wins. */
export function htmIndex(level: number, point: Vector): number {
  let index = FIRST_ROOT + rootOf(point);
  let triangle = ROOTS[index - FIRST_ROOT];
  for (let depth = 0; depth < level; depth++) {
    const children = split(triangle);
    let child = 0;
    while (child < 3 && orientation(point, children[child][1], children[child][2]) < 0) child++;
    triangle = children[child];
    index = index * 4 + child;
  }
  return index;
}

/** The corners of a triangle. */
export function htmCorners(level: number, index: number): Vector[] {
  let triangle = ROOTS[Math.floor(index / 4 ** level) - FIRST_ROOT];
  for (let below = level - 1; below >= 0; below--) triangle = split(triangle)[Math.floor(index / 4 ** below) % 4];
  return triangle.map(({ x, y, z }) => ({ x, y, z }));
}

function meets(shape: Polygon | Circle | Box, triangle: Vertices): boolean {
  if (shape.kind === "polygon") return polygonsOverlap(triangle, shape.vertices);
  return shape.kind === "circle" ? circleMeetsPolygon(shape, triangle) : boxesOverlap(shape, boundingBox(triangle));
}

function covers(shape: Polygon | Circle | Box, triangle: Vertices): boolean {
  if (shape.kind === "polygon") return triangle.every((corner) => polygonContains(shape.vertices, corner));
  if (shape.kind === "box") return boxCovers(shape, boundingBox(triangle));
  const { center, squaredChord: reach } = shape;
  if (reach < 2) return triangle.every((corner) => squaredChord(center, corner) <= reach);
  // A circle larger than a hemisphere is not convex: look at the hole that it leaves.
  return squaredChordToPolygon(scale(center, -1), triangle) >= 4 - reach;
}

/** The position of the triangle that has all the points strictly inside, so that they touch no other; or -1. */
function soleHolder(triangles: readonly Vertices[], points: Vertices): number {
  next: for (let i = 0; i < triangles.length; i++) {
    const a = triangles[i][0], b = triangles[i][1], c = triangles[i][2];
    for (let j = 0; j < points.length; j++) {
      const point = points[j];
      if (orientation(point, b, c) > 0 && orientation(point, c, a) > 0 && orientation(point, a, b) > 0) continue;
      if (j > 0) return -1;
      continue next;
    }
    return i;
  }
  return -1;
}

/** The triangles of a level that a shape touches; for a box, those whose bounding boxes it touches. */
export function htmEnvelope(level: number, shape: Polygon | Circle | Box, budget: Budget): PixelRange[] {
  const ranges: [number, number][] = [];
  const edges = shape.kind === "polygon" ? shape.vertices.length : 8;
  function search(triangles: readonly Vertices[], firstIndex: number, leaves: number): void {
    // A detector's polygon lies well inside one triangle for most of the way down.
    const sole = shape.kind === "polygon" && leaves > 1 ? soleHolder(triangles, shape.vertices) : -1;
    if (sole >= 0) return search(split(triangles[sole]), (firstIndex + sole) * 4, leaves / 4);
    for (let i = 0; i < triangles.length; i++) {
      spend(budget, edges);
      if (!meets(shape, triangles[i])) continue;
      const index = firstIndex + i;
      if (leaves === 1 || covers(shape, triangles[i])) appendRange(ranges, index * leaves, (index + 1) * leaves);
      else search(split(triangles[i]), index * 4, leaves / 4);
    }
  }
  search(ROOTS, FIRST_ROOT, 4 ** level);
  return ranges;
}
