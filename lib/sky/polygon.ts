// Geometry of convex polygons, given as anticlockwise lists of unit vectors. Spatial joins spend their time here.
import { DETERMINANT_ERROR, orientation } from "./orientation.ts";
import { cross, dot, edgeNormal, squaredChord, type Vector } from "./vector.ts";

/** The corners of a convex polygon. */
export type Vertices = readonly Vector[];

/** Tells whether a point is inside a polygon or on its boundary. */
export function polygonContains(polygon: Vertices, point: Vector): boolean {
  for (let i = 0, from = polygon[polygon.length - 1]; i < polygon.length; from = polygon[i++]) {
    if (orientation(point, from, polygon[i]) < 0) return false;
  }
  return true;
}

/** Tells whether some edge of `polygon` has all of `other` clearly on its outer side. */
function hasSeparatingEdge(polygon: Vertices, other: Vertices): boolean {
  for (let i = 0, a = polygon[polygon.length - 1]; i < polygon.length; a = polygon[i++]) {
    const b = polygon[i];
    const x = a.y * b.z - a.z * b.y, y = a.z * b.x - a.x * b.z, z = a.x * b.y - a.y * b.x;
    let outside = 0;
    for (; outside < other.length; outside++) {
      const point = other[outside];
      if (x * point.x + y * point.y + z * point.z >= -DETERMINANT_ERROR) break;
    }
    if (outside === other.length) return true;
  }
  return false;
}

function containsAny(polygon: Vertices, points: Vertices): boolean {
  for (let i = 0; i < points.length; i++) if (polygonContains(polygon, points[i])) return true;
  return false;
}

function edgesCross(first: Vertices, second: Vertices): boolean {
  for (let i = 0, a = first[first.length - 1]; i < first.length; a = first[i++]) {
    for (let j = 0, c = second[second.length - 1]; j < second.length; c = second[j++]) {
      const b = first[i], d = second[j];
      // Two great circles meet twice. The arcs share one of those points when all four triangles turn the same way.
      const turn = orientation(a, c, d);
      if (turn === 0 || turn !== orientation(b, d, c)) continue;
      if (turn === orientation(c, b, a) && turn === orientation(d, a, b)) return true;
    }
  }
  return false;
}

/** Tells, exactly and without allocating, whether two polygons share a point. Touching counts. */
export function polygonsOverlap(a: Vertices, b: Vertices): boolean {
  if (hasSeparatingEdge(a, b) || hasSeparatingEdge(b, a)) return false;
  return containsAny(a, b) || containsAny(b, a) || edgesCross(a, b);
}

/** The squared chord from a point to the nearest point of the arc from `a` to `b`. */
export function squaredChordToArc(point: Vector, a: Vector, b: Vector): number {
  const normal = edgeNormal(a, b);
  if (dot(cross(normal, a), point) > 0 && dot(cross(b, normal), point) > 0) {
    const squaredSine = Math.min(1, dot(point, normal) ** 2 / dot(normal, normal));
    return 2 * squaredSine / (1 + Math.sqrt(1 - squaredSine));
  }
  return Math.min(squaredChord(point, a), squaredChord(point, b));
}

/** The squared chord from a point to the nearest point of a polygon: 0 if it is inside. */
export function squaredChordToPolygon(point: Vector, polygon: Vertices): number {
  if (polygonContains(polygon, point)) return 0;
  let least = 4;
  for (let i = 0, from = polygon[polygon.length - 1]; i < polygon.length; from = polygon[i++]) {
    least = Math.min(least, squaredChordToArc(point, from, polygon[i]));
  }
  return least;
}
