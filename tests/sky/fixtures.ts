import * as Sky from "../../lib/api/sky.ts";
import { unwrap } from "../../lib/result/mod.ts";

export const SQUARE = unwrap(Sky.polygon([[359, -1], [1, 1], [1, -1], [359, 1], [0, 0]]));
export const CIRCLE = unwrap(Sky.circle(10, 20, 2));
export const BOX = unwrap(Sky.box(0, 60, 10, 4));

/** Semi-axes of 2 degrees along the equator and 1 across it, about RA 0. */
export const ELLIPSE: Sky.Ellipse = {
  kind: "ellipse",
  axes: [{ x: 0, y: 1, z: 0 }, { x: 0, y: 0, z: 1 }, { x: 1, y: 0, z: 0 }],
  offsets: [-88 * Math.PI / 180, -89 * Math.PI / 180],
  focalAngle: Math.acos(Math.cos(Math.PI / 90) / Math.cos(Math.PI / 180)),
  cotangents: [1 / Math.tan(Math.PI / 90), 1 / Math.tan(Math.PI / 180)],
};

export const NESTED = unwrap(Sky.union([SQUARE, unwrap(Sky.intersection([CIRCLE, BOX])), ELLIPSE]));
export const EACH_KIND: readonly Sky.Region[] = [SQUARE, CIRCLE, BOX, ELLIPSE, NESTED];
