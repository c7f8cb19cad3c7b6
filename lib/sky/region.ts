import { dot, RIGHT_ANGLE, TURN, type Vector } from "./vector.ts";

/** A convex polygon whose edges are great circles. */
export interface Polygon {
  /** The kind of region. */
  readonly kind: "polygon";
  /** Its corners as unit vectors, anticlockwise seen from outside the sphere. */
  readonly vertices: readonly Vector[];
}

/** The points within an angle of a centre. */
export interface Circle {
  /** The kind of region. */
  readonly kind: "circle";
  /** Its centre, a unit vector. */
  readonly center: Vector;
  /** In radians: 0 for a single point, and negative if the circle is empty. */
  readonly radius: number;
  /** The squared straight-line distance from the centre to the rim. */
  readonly squaredChord: number;
}

/** A range of longitudes and of latitudes, in radians. */
export interface Box {
  /** The kind of region. */
  readonly kind: "box";
  /** Where the longitudes start, from 0 to 2π; NaN if the box is empty. */
  readonly west: number;
  /** Where they end. It is less than `west` if the box crosses longitude 0. */
  readonly east: number;
  /** The least latitude. */
  readonly south: number;
  /** The greatest latitude. */
  readonly north: number;
}

/** The points whose angles to two foci add up to at most a constant. Angles are in radians. */
export interface Ellipse {
  /** The kind of region. */
  readonly kind: "ellipse";
  /** Unit vectors: along the first axis, along the second, and to the centre. */
  readonly axes: readonly [Vector, Vector, Vector];
  /** Each semi-axis, less a right angle. */
  readonly offsets: readonly [number, number];
  /** Half the angle between the foci. */
  readonly focalAngle: number;
  /** The size of each semi-axis's cotangent. */
  readonly cotangents: readonly [number, number];
}

/** The points that are in any, or in all, of some regions. */
export interface Compound {
  /** The kind of region. */
  readonly kind: "union" | "intersection";
  /** The regions that it combines. */
  readonly operands: readonly Region[];
}

/** A part of the sky, its boundary included. */
export type Region = Polygon | Circle | Box | Ellipse | Compound;

/** The most corners that a polygon may have. */
export const MOST_VERTICES = 2000;
/** The deepest that unions and intersections may nest. */
export const DEEPEST_NESTING = 32;

/** A frozen polygon, from corners that are already convex and in order. */
export function makePolygon(vertices: Vector[]): Polygon {
  for (const vertex of vertices) Object.freeze(vertex);
  return Object.freeze({ kind: "polygon", vertices: Object.freeze(vertices) });
}

/** A frozen circle, from a radius in radians. */
export function makeCircle(center: Vector, radius: number): Circle {
  const squaredChord = radius < 0 ? -1 : radius >= Math.PI ? 4 : 4 * Math.sin(radius / 2) ** 2;
  return Object.freeze({ kind: "circle", center: Object.freeze(center), radius, squaredChord });
}

/** A frozen box, from angles in radians. */
export function makeBox(west: number, east: number, south: number, north: number): Box {
  if (south > north) west = east = NaN;
  return Object.freeze({ kind: "box", west, east, south, north });
}

function isUnit(v: Vector): boolean {
  return typeof v?.x === "number" && typeof v.y === "number" && typeof v.z === "number" &&
    Math.abs(dot(v, v) - 1) < 1e-9;
}

function isBetween(value: number, least: number, greatest: number): boolean {
  return typeof value === "number" && value >= least && value <= greatest;
}

function isListOf<A>(list: readonly A[], length: number, isItem: (item: A) => boolean): boolean {
  return Array.isArray(list) && list.length === length && list.findIndex((item) => !isItem(item)) < 0;
}

function isNumber(value: number): boolean {
  return isBetween(value, -Infinity, Infinity);
}

/** What is wrong with a value that should be a region, or undefined if nothing is. */
export function regionFault(region: Region, depth = 0): string | undefined {
  switch (region?.kind) {
    case "polygon": {
      const count = region.vertices?.length;
      if (!isBetween(count, 3, MOST_VERTICES)) return `a polygon needs 3 to ${MOST_VERTICES} vertices`;
      return isListOf(region.vertices, count, isUnit) ? undefined : "a vertex is not a unit vector";
    }
    case "circle":
      if (!isUnit(region.center)) return "the circle's centre is not a unit vector";
      return isNumber(region.radius) && isNumber(region.squaredChord) ? undefined : "the radius is not a number";
    case "box": {
      if (Number.isNaN(region.west) && Number.isNaN(region.east)) return undefined;
      const inRange = isBetween(region.west, 0, TURN) && isBetween(region.east, 0, TURN) &&
        isBetween(region.south, -RIGHT_ANGLE, region.north) && isBetween(region.north, region.south, RIGHT_ANGLE);
      return inRange ? undefined : "the box's angles are out of range";
    }
    case "ellipse": {
      const sound = isListOf(region.axes, 3, isUnit) && isListOf(region.offsets, 2, Number.isFinite) &&
        isListOf(region.cotangents, 2, isNumber) && isNumber(region.focalAngle);
      return sound ? undefined : "the ellipse's axes are not unit vectors and angles";
    }
    case "union":
    case "intersection":
      if (depth >= DEEPEST_NESTING) return `regions nest more than ${DEEPEST_NESTING} deep`;
      if (!Array.isArray(region.operands)) return "its operands are not a list";
      for (const operand of region.operands) {
        const fault = regionFault(operand, depth + 1);
        if (fault !== undefined) return fault;
      }
      return undefined;
    default:
      return "it is not a polygon, circle, box, ellipse, union or intersection";
  }
}

/** Tells whether a value is a well-formed region. */
export function isRegion(value: unknown): value is Region {
  return regionFault(value as Region) === undefined;
}

const CLASS_NAMES: Readonly<Record<Region["kind"], string>> = {
  polygon: "ConvexPolygon",
  circle: "Circle",
  box: "Box",
  ellipse: "Ellipse",
  union: "UnionRegion",
  intersection: "IntersectionRegion",
};

/** The Python class of a region, which is also its tag in YAML: `lsst.sphgeom.ConvexPolygon`. */
export function regionClassName(region: Region): string {
  return `lsst.sphgeom.${CLASS_NAMES[region.kind]}`;
}

/** A region as the reference's tables of records show it: they leave every region out. */
export function formatRegion(_region: Region): string {
  return "(elided)";
}
