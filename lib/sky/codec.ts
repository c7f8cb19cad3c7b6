// The bytes of lsst.sphgeom: a letter for the kind, then little-endian doubles. A union or an intersection instead
// holds its operands, each after its length as a 64-bit integer.
import { fail } from "../result/mod.ts";
import {
  type Compound,
  DEEPEST_NESTING,
  makeBox,
  makePolygon,
  MOST_VERTICES,
  type Region,
  regionFault,
} from "./region.ts";
import type { Vector } from "./vector.ts";

const ACTION = "Cannot decode a region";
const WORD = 8;
const VECTOR = 3 * WORD;
const KINDS: readonly Region["kind"][] = ["polygon", "circle", "box", "ellipse", "union", "intersection"];
const KIND_OF_LETTER = new Map(KINDS.map((kind) => [kind.charCodeAt(0), kind]));
const FIXED_SIZES = { circle: 5 * WORD, box: 4 * WORD, ellipse: 14 * WORD };

function corrupt(reason: string): never {
  return fail("CorruptData", `${ACTION}: ${reason}`);
}

function readVector(view: DataView, at: number): Vector {
  return { x: view.getFloat64(at, true), y: view.getFloat64(at + WORD, true), z: view.getFloat64(at + 2 * WORD, true) };
}

function readPolygon(view: DataView, start: number, end: number): Region {
  if ((end - start) % VECTOR !== 0) corrupt("the polygon ends in the middle of a vertex");
  if (end - start > MOST_VERTICES * VECTOR) {
    fail("LimitExceeded", `${ACTION}: the polygon has more than ${MOST_VERTICES} vertices`);
  }
  const vertices: Vector[] = [];
  for (let at = start; at < end; at += VECTOR) vertices.push(readVector(view, at));
  return makePolygon(vertices);
}

function readOperands(view: DataView, start: number, end: number, depth: number): readonly Region[] {
  if (depth > DEEPEST_NESTING) fail("LimitExceeded", `${ACTION}: regions nest more than ${DEEPEST_NESTING} deep`);
  const operands: Region[] = [];
  for (let at = start; at < end;) {
    const next = at + WORD > end ? Infinity : at + WORD + Number(view.getBigUint64(at, true));
    if (next > end) corrupt("an operand is cut short");
    operands.push(read(view, at + WORD, next, depth));
    at = next;
  }
  return Object.freeze(operands);
}

function readFixed(view: DataView, kind: keyof typeof FIXED_SIZES, start: number, end: number): Region {
  if (end - start !== FIXED_SIZES[kind]) {
    corrupt(`the ${kind} has ${end - start + 1} bytes in place of ${FIXED_SIZES[kind] + 1}`);
  }
  const number = (index: number): number => view.getFloat64(start + index * WORD, true);
  const vector = (index: number): Vector => Object.freeze(readVector(view, start + index * VECTOR));
  if (kind === "box") return makeBox(number(0), number(1), number(2), number(3));
  if (kind === "circle") return Object.freeze({ kind, center: vector(0), radius: number(4), squaredChord: number(3) });
  return Object.freeze({
    kind,
    axes: Object.freeze([vector(0), vector(1), vector(2)] as const),
    offsets: Object.freeze([number(9), number(10)] as const),
    focalAngle: number(11),
    cotangents: Object.freeze([number(12), number(13)] as const),
  });
}

function read(view: DataView, start: number, end: number, depth: number): Region {
  if (start === end) corrupt("it has no bytes");
  const letter = view.getUint8(start);
  const kind = KIND_OF_LETTER.get(letter) ?? corrupt(`its type code, ${letter}, is unknown`);
  if (kind === "polygon") return readPolygon(view, start + 1, end);
  if (kind !== "union" && kind !== "intersection") return readFixed(view, kind, start + 1, end);
  return Object.freeze({ kind, operands: readOperands(view, start + 1, end, depth + 1) });
}

/** Reads the bytes that `lsst.sphgeom.Region.encode` writes. */
export function decodeRegion(bytes: Uint8Array): Region {
  if (!(bytes instanceof Uint8Array)) fail("InvalidArgument", `${ACTION}: expected a Uint8Array`);
  const region = read(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 0, bytes.length, 0);
  const fault = regionFault(region);
  return fault === undefined ? region : corrupt(fault);
}

function partsOf(vectors: readonly Vector[]): number[] {
  const parts: number[] = [];
  for (const { x, y, z } of vectors) parts.push(x, y, z);
  return parts;
}

function numbersOf(region: Exclude<Region, Compound>): number[] {
  switch (region.kind) {
    case "polygon":
      return partsOf(region.vertices);
    case "circle":
      return [...partsOf([region.center]), region.squaredChord, region.radius];
    case "box":
      return [region.west, region.east, region.south, region.north];
    case "ellipse":
      return [...partsOf(region.axes), ...region.offsets, region.focalAngle, ...region.cotangents];
  }
}

function sizeOf(region: Region): number {
  if ("operands" in region) return region.operands.reduce((size, operand) => size + WORD + sizeOf(operand), 1);
  return 1 + (region.kind === "polygon" ? region.vertices.length * VECTOR : FIXED_SIZES[region.kind]);
}

/** Writes a region at an offset, and gives the offset after it. */
function write(view: DataView, start: number, region: Region): number {
  view.setUint8(start, region.kind.charCodeAt(0));
  let at = start + 1;
  if ("operands" in region) {
    for (const operand of region.operands) {
      view.setBigUint64(at, BigInt(sizeOf(operand)), true);
      at = write(view, at + WORD, operand);
    }
    return at;
  }
  for (const number of numbersOf(region)) {
    view.setFloat64(at, number, true);
    at += WORD;
  }
  return at;
}

/** The bytes that `lsst.sphgeom.Region.decode` reads. */
export function encodeRegion(region: Region): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(sizeOf(region));
  write(new DataView(bytes.buffer), 0, region);
  return bytes;
}

/** A region as a registry's column holds it. */
export function regionToBase64(region: Region): string {
  return encodeRegion(region).toBase64();
}

/** Reads a region from a registry's column. */
export function regionFromBase64(text: string): Region {
  let bytes: Uint8Array;
  try {
    bytes = Uint8Array.fromBase64(text);
  } catch (cause) {
    fail("CorruptData", `${ACTION}: it is not base64 text`, cause);
  }
  return decodeRegion(bytes);
}
