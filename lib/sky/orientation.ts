import { sameVector, type Vector } from "./vector.ts";

/** More than rounding can move the determinant of three unit vectors. */
export const DETERMINANT_ERROR = 4e-15;

const RELATIVE_ERROR = 8 * Number.EPSILON;
// Below this size products may have underflowed, and a relative bound says nothing.
const SMALLEST_TRUSTED = 1e-280;

const bits = new DataView(new ArrayBuffer(8));

/** A vector's parts as exact integers, all scaled by the same power of two. */
function toIntegers({ x, y, z }: Vector): bigint[] {
  const parts = [x, y, z].map((value) => {
    bits.setFloat64(0, Math.abs(value));
    const exponent = bits.getUint16(0) >> 4;
    const digits = BigInt.asUintN(52, bits.getBigUint64(0)) + (exponent === 0 ? 0n : 1n << 52n);
    return { digits: value < 0 ? -digits : digits, exponent: value === 0 ? 2047 : Math.max(exponent, 1) };
  });
  const least = Math.min(parts[0].exponent, parts[1].exponent, parts[2].exponent);
  return parts.map(({ digits, exponent }) => digits << BigInt(exponent - least));
}

function closeOrientation(a: Vector, b: Vector, c: Vector): number {
  if (sameVector(a, b) || sameVector(b, c) || sameVector(a, c)) return 0;
  // Differences of near points are small, and so is the rounding error of a determinant made from them.
  const ux = b.x - a.x, uy = b.y - a.y, uz = b.z - a.z, vx = c.x - a.x, vy = c.y - a.y, vz = c.z - a.z;
  const estimate = a.x * (uy * vz - uz * vy) + a.y * (uz * vx - ux * vz) + a.z * (ux * vy - uy * vx);
  const size = Math.abs(a.x) * (Math.abs(uy * vz) + Math.abs(uz * vy)) +
    Math.abs(a.y) * (Math.abs(uz * vx) + Math.abs(ux * vz)) + Math.abs(a.z) * (Math.abs(ux * vy) + Math.abs(uy * vx));
  if (Math.abs(estimate) > size * RELATIVE_ERROR + SMALLEST_TRUSTED) return Math.sign(estimate);

  const [[ax, ay, az], [bx, by, bz], [cx, cy, cz]] = [a, b, c].map(toIntegers);
  const exact = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
  return exact > 0n ? 1 : exact < 0n ? -1 : 0;
}

/**
 * 1 if three unit vectors turn anticlockwise seen from outside the sphere, -1 if clockwise, and 0 if they lie on one
 * great circle. The answer is exact, so that a point on a shared edge falls on the same side in every program.
 */
export function orientation(a: Vector, b: Vector, c: Vector): number {
  const determinant = a.x * (b.y * c.z - b.z * c.y) + a.y * (b.z * c.x - b.x * c.z) + a.z * (b.x * c.y - b.y * c.x);
  return determinant > DETERMINANT_ERROR ? 1 : determinant < -DETERMINANT_ERROR ? -1 : closeOrientation(a, b, c);
}
