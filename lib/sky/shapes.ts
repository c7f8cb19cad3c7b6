// Regions from angles in degrees.
import { fail } from "../result/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import { convexHull } from "./hull.ts";
import {
  type Box,
  type Circle,
  type Compound,
  makeBox,
  makeCircle,
  makePolygon,
  MOST_VERTICES,
  type Polygon,
  type Region,
  regionFault,
} from "./region.ts";
import { DEGREE, fromDegrees, type Position, RIGHT_ANGLE, toRadians, TURN, wrapAngle } from "./vector.ts";

function angleOf(degrees: number, name: string): number {
  if (typeof degrees === "number" && !Number.isNaN(degrees)) return degrees * DEGREE;
  return fail("InvalidArgument", `Cannot make a region: its ${name} must be a number of degrees`);
}

/** Gives back a caller's region once it is known to be well formed. */
export function checkRegion<R extends Region>(region: R): R {
  const fault = regionFault(region);
  return fault === undefined ? region : fail("InvalidArgument", `Cannot use a region: ${fault}`);
}

/** The points within `radius` of a position. A negative radius gives an empty region. */
export function circleRegion(ra: number, dec: number, radius: number): Circle {
  return makeCircle(fromDegrees(ra, dec), angleOf(radius, "radius"));
}

/** One position, as a circle of no radius. */
export function pointRegion(ra: number, dec: number): Circle {
  return circleRegion(ra, dec, 0);
}

/** The box around a centre. `width` is its whole range of RA, not an angle on the sky; the poles cut it off. */
export function boxRegion(ra: number, dec: number, width: number, height: number): Box {
  const [lon, lat] = toRadians(ra, dec);
  const [across, up] = [angleOf(width, "width") / 2, angleOf(height, "height") / 2];
  if (across < 0 || up < 0) return makeBox(NaN, NaN, 1, 0);
  const [west, east] = across >= Math.PI ? [0, TURN] : [wrapAngle(lon - across), wrapAngle(lon + across)];
  return makeBox(west, east, Math.max(lat - up, -RIGHT_ANGLE), Math.min(lat + up, RIGHT_ANGLE));
}

/** The box that runs east from RA `west` to RA `east`, between two declinations. Infinite bounds are open. */
export function rangeRegion(west: number, east: number, south: number, north: number): Box {
  const closed = (bound: number, least: number, greatest: number): number =>
    bound === -Infinity ? least : bound === Infinity ? greatest : bound;
  const start = toRadians(closed(west, 0, 360), closed(south, -90, 90));
  const end = toRadians(closed(east, 0, 360), closed(north, -90, 90));
  return makeBox(start[0], end[0], start[1], end[1]);
}

/** The smallest convex polygon around some positions, which may come in any order. */
export function polygonRegion(positions: readonly Position[]): Polygon {
  const action = "Cannot make a polygon";
  if (!Array.isArray(positions)) fail("InvalidArgument", `${action}: expected a list of [ra, dec] pairs`);
  if (positions.length > MOST_VERTICES) fail("LimitExceeded", `${action}: it has more than ${MOST_VERTICES} points`);
  return makePolygon(convexHull(Array.from(positions, (position) => {
    if (!Array.isArray(position) || position.length !== 2) {
      fail("InvalidArgument", `${action}: a point is not [ra, dec]`);
    }
    return fromDegrees(position[0], position[1]);
  })));
}

function compound(kind: Compound["kind"], regions: readonly Region[]): Compound {
  if (!Array.isArray(regions)) fail("InvalidArgument", `Cannot make the ${kind}: expected a list of regions`);
  const operands = regions.flatMap((region) => region?.kind === kind ? region.operands : [region]);
  return checkRegion(Object.freeze({ kind, operands: Object.freeze(operands) }));
}

/** The points that are in any of some regions. */
export function unionRegion(regions: readonly Region[]): Compound {
  return compound("union", regions);
}

/** The points that are in all of some regions. */
export function intersectionRegion(regions: readonly Region[]): Compound {
  return compound("intersection", regions);
}

const LONGEST_POS = 100_000;
const POS_NUMBER = /^[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|(?<infinite>inf(?:inity)?))$/i;
const POS_ARGUMENTS = new Map([
  ["CIRCLE", "RA, declination and radius"],
  ["RANGE", "two RAs, then two declinations"],
  ["POLYGON", "three or more pairs of RA and declination"],
]);

/** Reads an IVOA POS string: `CIRCLE ra dec radius`, `RANGE ra1 ra2 dec1 dec2` or `POLYGON ra1 dec1 ra2 dec2 ...`. */
export function parsePos(text: string): Region {
  if (typeof text !== "string") fail("InvalidArgument", `Cannot read a region: expected text, not ${typeof text}`);
  if (text.length > LONGEST_POS) fail("LimitExceeded", `Cannot read a region: it is over ${LONGEST_POS} characters`);
  const action = `Cannot read region ${JSON.stringify(text.length > 80 ? text.slice(0, 80) + "..." : text)}`;
  const [shape, ...words] = text.trim().split(/\s+/);
  const shapes = [...POS_ARGUMENTS.keys()];
  if (!shapes.includes(shape)) {
    fail("InvalidArgument", `${action}: it must start with one of ${shapes.join(", ")}${didYouMean(shape, shapes)}`);
  }
  const numbers = words.map((word) => {
    const match = POS_NUMBER.exec(word) ?? fail("InvalidArgument", `${action}: "${word.slice(0, 40)}" is not a number`);
    return Number(match.groups!.infinite ? word.replace(match.groups!.infinite, "Infinity") : word);
  });
  if (shape === "CIRCLE" && numbers.length === 3) return circleRegion(numbers[0], numbers[1], numbers[2]);
  if (shape === "RANGE" && numbers.length === 4) return rangeRegion(numbers[0], numbers[1], numbers[2], numbers[3]);
  if (shape === "POLYGON" && numbers.length >= 6 && numbers.length % 2 === 0) {
    return polygonRegion(Array.from({ length: numbers.length / 2 }, (_, i) => [numbers[2 * i], numbers[2 * i + 1]]));
  }
  return fail("InvalidArgument", `${action}: ${shape} takes ${POS_ARGUMENTS.get(shape)}`);
}
