import { fail } from "../result/mod.ts";

/** A direction in space: `x` points to RA 0 on the equator, `y` to RA 90, and `z` to the north pole. */
export interface Vector {
  /** The part towards RA 0, declination 0. */
  readonly x: number;
  /** The part towards RA 90, declination 0. */
  readonly y: number;
  /** The part towards the north pole. */
  readonly z: number;
}

/** A position on the sky, in degrees. */
export type Position = readonly [ra: number, dec: number];

/** Radians in a degree. */
export const DEGREE = Math.PI / 180;
/** Radians in a whole turn. */
export const TURN = 2 * Math.PI;
/** Radians in a right angle. */
export const RIGHT_ANGLE = Math.PI / 2;

/** The scalar product. */
export function dot(a: Vector, b: Vector): number {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

/** The vector product. */
export function cross(a: Vector, b: Vector): Vector {
  return { x: a.y * b.z - a.z * b.y, y: a.z * b.x - a.x * b.z, z: a.x * b.y - a.y * b.x };
}

/** The sum of two vectors, the second one scaled. */
export function add(a: Vector, b: Vector, factor = 1): Vector {
  return { x: a.x + factor * b.x, y: a.y + factor * b.y, z: a.z + factor * b.z };
}

/** A vector times a number. */
export function scale(v: Vector, factor: number): Vector {
  return { x: v.x * factor, y: v.y * factor, z: v.z * factor };
}

/** Tells whether two vectors are the same. */
export function sameVector(a: Vector, b: Vector): boolean {
  return a.x === b.x && a.y === b.y && a.z === b.z;
}

/** A vector along `a × b`, for unit vectors, that keeps its accuracy when they are close together. */
export function edgeNormal(a: Vector, b: Vector): Vector {
  return cross(a, add(b, a, -1));
}

/** The unit vector in a direction. The order of operations fixes the last bit of HTM's corners, so it must stay. */
export function normalize({ x, y, z }: Vector): Vector {
  const largest = Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
  const u = x / largest, v = y / largest, w = z / largest;
  const others = Math.abs(u) === 1 ? v * v + w * w : Math.abs(v) === 1 ? u * u + w * w : u * u + v * v;
  const length = Math.sqrt(1 + others);
  return { x: u / length, y: v / length, z: w / length };
}

/** The squared straight-line distance between two points. */
export function squaredChord(a: Vector, b: Vector): number {
  const x = a.x - b.x, y = a.y - b.y, z = a.z - b.z;
  return x * x + y * y + z * z;
}

/** The angle between two directions, in radians. */
export function angleBetween(a: Vector, b: Vector): number {
  const normal = cross(a, b);
  return Math.atan2(Math.sqrt(dot(normal, normal)), dot(a, b));
}

/** Brings an angle into 0 to 2π. A whole turn stays, so that it can end a range of longitudes. */
export function wrapAngle(angle: number): number {
  return angle < 0 ? angle % TURN + TURN : angle > TURN ? angle % TURN : angle;
}

/** The longitude of a direction, in radians from 0 to 2π. */
export function longitudeOf(v: Vector): number {
  return v.x === 0 && v.y === 0 ? 0 : wrapAngle(Math.atan2(v.y, v.x));
}

/** The latitude of a direction, in radians. */
export function latitudeOf(v: Vector): number {
  return Math.atan2(v.z, Math.sqrt(v.x * v.x + v.y * v.y));
}

/** The unit vector at a longitude and a latitude in radians. */
export function fromRadians(lon: number, lat: number): Vector {
  const cosLat = Math.cos(lat);
  return { x: Math.cos(lon) * cosLat, y: Math.sin(lon) * cosLat, z: Math.sin(lat) };
}

/** Checks a position in degrees, and gives its longitude and latitude in radians. */
export function toRadians(ra: number, dec: number): [lon: number, lat: number] {
  if (!Number.isFinite(ra) || !Number.isFinite(dec) || Math.abs(dec) > 90) {
    const reason = Number.isFinite(ra) ? "the declination must be from -90 to 90" : "the RA must be a finite number";
    fail("InvalidArgument", `Cannot use position (${String(ra)}, ${String(dec)}): ${reason}, in degrees`);
  }
  return [wrapAngle(ra * DEGREE), dec * DEGREE];
}

/** The unit vector at a position in degrees. */
export function fromDegrees(ra: number, dec: number): Vector {
  return fromRadians(...toRadians(ra, dec));
}

/** The position of a direction, in degrees. */
export function toPosition(v: Vector): Position {
  return [longitudeOf(v) / DEGREE % 360, latitudeOf(v) / DEGREE];
}
