import type { Vertices } from "./polygon.ts";
import { type Circle, makeCircle } from "./region.ts";
import { add, angleBetween, cross, dot, normalize, scale, squaredChord, type Vector } from "./vector.ts";

const MOST_ROUNDS = 50;

function farthest(points: Vertices, from: Vector): Vector {
  return points.reduce((best, point) => squaredChord(point, from) > squaredChord(best, from) ? point : best);
}

/** The centre of the smallest circle through two or three points. */
function centerThrough([a, b, c]: Vertices): Vector {
  if (c === undefined) return normalize(add(a, b));
  const axis = normalize(cross(add(b, a, -1), add(c, a, -1)));
  return dot(axis, a) < 0 ? scale(axis, -1) : axis;
}

/** The smallest circle around a polygon, found by taking in the farthest corner until none is outside. */
export function enclosingCircle(polygon: Vertices): Circle {
  let rim = [polygon[0]];
  let center = polygon[0];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const outlier = farthest(polygon, center);
    if (squaredChord(outlier, center) <= squaredChord(rim[0], center) * (1 + 1e-9)) break;
    const held = [outlier, ...rim];
    let least = Infinity;
    for (const others of rim.flatMap((a, i) => [[a], ...rim.slice(i + 1).map((b) => [a, b])])) {
      const candidate = centerThrough([outlier, ...others]);
      const reach = squaredChord(farthest(held, candidate), candidate);
      if (reach < least) [least, center, rim] = [reach, candidate, [outlier, ...others]];
    }
  }
  return makeCircle({ ...center }, angleBetween(center, farthest(polygon, center)));
}
