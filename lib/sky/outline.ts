import { boxWidth } from "./box.ts";
import type { Box, Circle, Ellipse, Polygon, Region } from "./region.ts";
import {
  add,
  angleBetween,
  cross,
  DEGREE,
  fromRadians,
  normalize,
  type Position,
  RIGHT_ANGLE,
  scale,
  toPosition,
  TURN,
  type Vector,
} from "./vector.ts";

const LONGEST_STEP = 2 * DEGREE;
const POINTS_ON_CURVE = 72;

/** Points from 0 up to, but without, 1. */
function sample(count: number, pointAt: (share: number) => Vector): Vector[] {
  return Array.from({ length: count }, (_, step) => pointAt(step / count));
}

function stepsFor(angle: number): number {
  return Math.max(1, Math.ceil(angle / LONGEST_STEP));
}

function polygonRing({ vertices }: Polygon): Vector[] {
  return vertices.flatMap((from, index) => {
    const to = vertices[(index + 1) % vertices.length];
    const arc = angleBetween(from, to);
    const between = (share: number): Vector =>
      share === 0 ? from : add(scale(from, Math.sin((1 - share) * arc)), to, Math.sin(share * arc));
    return sample(stepsFor(arc), between);
  });
}

function boxRing(box: Box): Vector[] {
  const [width, height] = [boxWidth(box), box.north - box.south];
  return [
    ...sample(stepsFor(width), (share) => fromRadians(box.west + share * width, box.south)),
    ...sample(stepsFor(height), (share) => fromRadians(box.east, box.south + share * height)),
    ...sample(stepsFor(width), (share) => fromRadians(box.east - share * width, box.north)),
    ...sample(stepsFor(height), (share) => fromRadians(box.west, box.north - share * height)),
  ];
}

/** The curve about the third axis that reaches out by two angles along the first and the second. */
function coneRing([first, second, center]: readonly Vector[], alongFirst: number, alongSecond: number): Vector[] {
  return sample(POINTS_ON_CURVE, (share) => {
    const [u, v] = [Math.cos(share * TURN) * Math.tan(alongFirst), Math.sin(share * TURN) * Math.tan(alongSecond)];
    return scale(add(add(center, first, u), second, v), alongFirst > RIGHT_ANGLE ? -1 : 1);
  });
}

function circleRing({ center, radius }: Circle): Vector[] {
  if (radius === 0) return [center];
  const first = normalize(cross(Math.abs(center.z) < 0.9 ? { x: 0, y: 0, z: 1 } : { x: 1, y: 0, z: 0 }, center));
  return coneRing([first, cross(center, first), center], radius, radius);
}

function ellipseRing({ axes, offsets }: Ellipse): Vector[] {
  return coneRing(axes, offsets[0] + RIGHT_ANGLE, offsets[1] + RIGHT_ANGLE);
}

function ringsOf(region: Region): Vector[][] {
  switch (region.kind) {
    case "polygon":
      return [polygonRing(region)];
    case "box":
      return Number.isNaN(region.west) ? [] : [boxRing(region)];
    case "circle":
      return region.radius < 0 || region.radius >= Math.PI ? [] : [circleRing(region)];
    case "ellipse":
      return Math.abs(region.offsets[0]) > RIGHT_ANGLE ? [] : [ellipseRing(region)];
    default:
      return region.operands.flatMap(ringsOf);
  }
}

/**
 * A region's boundary for plotting: a ring of positions in degrees for each shape in it, with the first not repeated
 * at the end. RA runs from 0 to 360, so a ring that crosses RA 0 jumps there.
 */
export function regionOutline(region: Region): Position[][] {
  return ringsOf(region).map((ring) => ring.map(toPosition));
}
