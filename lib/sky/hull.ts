import { fail } from "../result/mod.ts";
import { orientation } from "./orientation.ts";
import { cross, dot, edgeNormal, sameVector, scale, type Vector } from "./vector.ts";

function refuse(reason: string): never {
  return fail("InvalidArgument", `Cannot make a polygon: ${reason}`);
}

const TOO_WIDE = "its points do not fit inside one hemisphere";

/** The first triangle that the points span, anticlockwise, and how many points that took. */
function firstTriangle(points: readonly Vector[]): [triangle: Vector[], used: number] {
  let [start, end] = [points[0], points[0]];
  for (const [index, point] of points.entries()) {
    const turn = orientation(start, end, point);
    if (turn !== 0) return [turn > 0 ? [start, end, point] : [end, start, point], index + 1];
    if (sameVector(point, scale(start, -1))) refuse(TOO_WIDE);
    // So far all points lie on one great circle: keep the two ends of their arc.
    const normal = edgeNormal(start, end);
    const [beforeStart, afterEnd] = [dot(cross(start, point), normal) < 0, dot(cross(point, end), normal) < 0];
    if (beforeStart && afterEnd) refuse(TOO_WIDE);
    if (beforeStart) start = point;
    else if (afterEnd || sameVector(start, end)) end = point;
  }
  return refuse("it needs three points that are not on one great circle");
}

function withPoint(hull: Vector[], point: Vector): Vector[] {
  const turns = hull.map((vertex, index) => orientation(vertex, hull[(index + 1) % hull.length], point));
  if (!turns.includes(-1)) return hull;
  if (!turns.includes(1)) refuse(TOO_WIDE);
  // The edges that have the point on their inner side stay. They run from vertex `first` to vertex `last`.
  const first = turns.findIndex((turn, index) => turn > 0 && turns.at(index - 1)! <= 0);
  const last = turns.findIndex((turn, index) => turn <= 0 && turns.at(index - 1)! > 0);
  // Where the list starts follows lsst.sphgeom, so that both programs encode the same polygon.
  if (first > 0 && last === hull.length - 1) return [point, ...hull.slice(first)];
  if (first < last) return [...hull.slice(first, last + 1), point];
  return [...hull.slice(0, last + 1), point, ...hull.slice(first)];
}

/** The corners of the smallest convex polygon around some unit vectors, anticlockwise. */
export function convexHull(points: readonly Vector[]): Vector[] {
  const [triangle, used] = firstTriangle(points);
  return points.slice(used).reduce(withPoint, triangle);
}
