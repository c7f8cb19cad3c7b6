import { fail } from "../../result/mod.ts";
import { sizeOf, typeOfArray } from "../table/table.ts";
import type { Image } from "./types.ts";

/** Gives a frozen image for a caller's value, after checking that its parts fit. The pixels are not copied. */
export function toImage(value: unknown): Image {
  const { pixels, shape, origin = { x: 0, y: 0 }, header = {} } = Object(value) as Image;
  if (!typeOfArray(pixels)) fail("InvalidArgument", "an image needs its pixels in a typed array");
  if (!Array.isArray(shape) || shape.length === 0 || !shape.every((size) => Number.isSafeInteger(size) && size >= 0)) {
    fail("InvalidArgument", "an image needs a shape, such as [height, width]");
  }
  if (sizeOf(shape) !== pixels.length) {
    fail("InvalidArgument", `an image of shape [${shape}] needs ${sizeOf(shape)} pixels, not ${pixels.length}`);
  }
  if (![origin?.x, origin?.y].every(Number.isSafeInteger)) {
    fail("InvalidArgument", "an image's origin must be { x, y } in whole pixels");
  }
  return Object.freeze({
    kind: "image",
    shape: Object.freeze([...shape]),
    pixels,
    origin: Object.freeze({ x: origin.x, y: origin.y }),
    header: Object.freeze({ ...header }),
  });
}
