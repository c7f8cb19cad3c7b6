// Pixel boxes, and the keywords that say where an image lies in its parent.
import { fail } from "../../result/mod.ts";
import { textOf, valueOf } from "./header.ts";
import type { Header, Image, PixelBox, PixelPoint } from "./types.ts";

/** Rubin's software keeps the origin in the linear world coordinate system "A". */
function statesOrigin(header: Header): boolean {
  return textOf(header, "CTYPE1A") === "LINEAR" &&
    ["1A", "2A"].every((axis) => valueOf(header, `CRPIX${axis}`) === 1 && Number.isInteger(header[`CRVAL${axis}`]));
}

export function originOf(header: Header): PixelPoint {
  return statesOrigin(header) ? { x: header.CRVAL1A as number, y: header.CRVAL2A as number } : { x: 0, y: 0 };
}

/** A header that states this origin, unless it uses system "A" for something else. */
export function withOrigin(header: Header, { x, y }: PixelPoint): Header {
  if (!statesOrigin(header) && ("CTYPE1A" in header || (x === 0 && y === 0))) return header;
  const system = { CTYPE1A: "LINEAR", CTYPE2A: "LINEAR", CRPIX1A: 1, CRPIX2A: 1, CUNIT1A: "PIXEL", CUNIT2A: "PIXEL" };
  return { ...header, ...system, CRVAL1A: x, CRVAL2A: y, LTV1: 0 - x, LTV2: 0 - y };
}

/** The header for a cut-out: reference pixels move, so that each pixel keeps its place on the sky. */
export function cutHeader(header: Header, whole: PixelBox, part: PixelBox): Header {
  const shift = [part.x - whole.x, part.y - whole.y];
  if (shift[0] === 0 && shift[1] === 0) return header;
  const hasOrigin = statesOrigin(header);
  const moved = Object.entries(header).map(([key, value]) => {
    const [, axis, system] = /^(?:CRPIX|LTV)([12])([A-Z]?)$/.exec(key) ?? [];
    const moves = axis && typeof value === "number" && !(hasOrigin && system === "A");
    return [key, moves ? value - shift[Number(axis) - 1] : value];
  });
  return Object.freeze(hasOrigin ? withOrigin(Object.fromEntries(moved), part) : Object.fromEntries(moved));
}

export function boxOf({ shape, origin }: Pick<Image, "shape" | "origin">): PixelBox {
  return Object.freeze({ x: origin.x, y: origin.y, width: shape.at(-1) ?? 0, height: shape.at(-2) ?? 1 });
}

/** The pixels that two boxes share, if any. */
export function overlap(a: PixelBox, b: PixelBox): PixelBox | undefined {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  const height = Math.min(a.y + a.height, b.y + b.height) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

function describe({ x, y, width, height }: PixelBox): string {
  return `${width}x${height} at (${x}, ${y})`;
}

function parseBox(value: unknown): PixelBox {
  const { x, y, width, height } = Object(value);
  const given = typeof value === "string" ? value.split(",").map((part) => part.trim() ? Number(part) : NaN) : value;
  const numbers = Array.isArray(given) ? given : [x, y, width, height];
  if (numbers.length !== 4 || !numbers.every(Number.isSafeInteger) || numbers[2] < 1 || numbers[3] < 1) {
    fail("InvalidArgument", 'the parameter "bbox" must be { x, y, width, height }: whole numbers, and not empty');
  }
  return { x: numbers[0], y: numbers[1], width: numbers[2], height: numbers[3] };
}

/** The part of `whole` that the parameters `bbox` and `origin` ask for, in the parent's coordinates. */
export function chooseBox(whole: PixelBox, { bbox, origin = "PARENT" }: Readonly<Record<string, unknown>>): PixelBox {
  if (origin !== "PARENT" && origin !== "LOCAL") {
    fail("InvalidArgument", `the parameter "origin" must be "PARENT" or "LOCAL", not "${origin}"`);
  }
  if (bbox === undefined) return whole;
  const given = parseBox(bbox);
  const box = origin === "LOCAL" ? { ...given, x: given.x + whole.x, y: given.y + whole.y } : given;
  const shared = overlap(box, whole);
  if (shared?.width !== box.width || shared.height !== box.height) {
    fail("InvalidArgument", `the bbox ${describe(box)} does not lie within the image, which is ${describe(whole)}`);
  }
  return Object.freeze(box);
}
