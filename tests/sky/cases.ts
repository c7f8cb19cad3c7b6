// Seeded positions and regions, as recipes that both programs can build.
import assert from "node:assert/strict";
import * as sky from "../../lib/sky/mod.ts";
import { python } from "../support/reference.ts";

export type Random = (least?: number, greatest?: number) => number;
export type Recipe = [kind: string, ...args: unknown[]];

export const SHAPES = ["polygon", "circle", "box", "ellipse"];
export const KINDS = [...SHAPES, "union", "intersection"];

/** Places where longitudes wrap or pixel faces meet, and one ordinary place. */
export const FIELDS: sky.Position[] = [[0, 0], [0, 90], [123, -90], [359.9, 41.8], [90, -88], [45, 0], [217, -33]];

export const SPECIAL: Recipe[] = [
  ...["Circle", "Box", "Ellipse"].flatMap((name): Recipe[] => [["empty", name], ["full", name]]),
  ["union"],
  ["circle", 10, 20, 0],
  ["pos", "RANGE 0 360 80 90"],
];

export function seeded(seed: number): Random {
  return (least = 0, greatest = 1) => {
    seed = (seed + 0x9e3779b9) | 0;
    let mixed = Math.imul(seed ^ seed >>> 16, 0x85ebca6b);
    mixed = Math.imul(mixed ^ mixed >>> 13, 0xc2b2ae35);
    return least + (greatest - least) * ((mixed ^ mixed >>> 16) >>> 0) / 2 ** 32;
  };
}

export function pick<A>(random: Random, items: readonly A[]) {
  return items[Math.floor(random(0, items.length))];
}

export function anywhere(random: Random): sky.Position {
  return [random(0, 360), Math.asin(random(-1, 1)) * 180 / Math.PI];
}

/** A position at most `reach` degrees from another. */
export function near(random: Random, [ra, dec]: sky.Position, reach: number): sky.Position {
  const { sin, cos, PI } = Math;
  const [lat, step, bearing] = [dec * PI / 180, reach * Math.sqrt(random()) * PI / 180, random(0, 2 * PI)];
  const out = cos(lat) * cos(step) - sin(lat) * sin(step) * cos(bearing);
  const up = sin(lat) * cos(step) + cos(lat) * sin(step) * cos(bearing);
  const east = sin(step) * sin(bearing);
  return [ra + Math.atan2(east, out) * 180 / PI, Math.atan2(up, Math.hypot(east, out)) * 180 / PI];
}

/** A region of about `size` degrees, near a position. */
export function recipe(random: Random, kind: string, field: sky.Position, size: number): Recipe {
  const center = near(random, field, 2 * size);
  const extent = () => random(0.1, 1) * size;
  if (kind === "circle") return [kind, ...center, 2 * extent()];
  if (kind === "box") return [kind, ...center, 3 * extent(), 3 * extent()];
  if (kind === "ellipse") return [kind, ...center, extent(), extent(), random(0, 180)];
  if (kind === "polygon") return [kind, ...Array.from({ length: random(3, 9) }, () => near(random, center, size))];
  return [kind, ...Array.from({ length: random(1, 4) }, () => recipe(random, pick(random, SHAPES), center, size))];
}

/** `count` regions of each kind around each of the fields. */
export function recipes(seed: number, kinds: readonly string[], size: number, count: number) {
  const random = seeded(seed);
  return FIELDS.flatMap((field) =>
    kinds.flatMap((kind) => Array.from({ length: count }, () => recipe(random, kind, field, size)))
  );
}

export function indexesOf(ranges: readonly sky.PixelRange[]) {
  return ranges.flatMap(([begin, end]) => Array.from({ length: end - begin }, (_, i) => begin + i));
}

/** The regions that the reference builds, as base64 text. */
export async function built(list: Recipe[]): Promise<string[]> {
  const texts = await python("sky.build", list);
  assert.ok(!texts.includes(null));
  return texts;
}

/** Asserts that two lists are equal, naming the first few cases where they are not. */
export function assertAgree(cases: readonly unknown[], ours: readonly unknown[], theirs: readonly unknown[]) {
  assert.ok(cases.length > 0 && ours.length === cases.length && theirs.length === cases.length);
  const differing = cases.map((input, i) => ({ input, ours: ours[i], theirs: theirs[i] }))
    .filter(({ ours, theirs }) => JSON.stringify(ours) !== JSON.stringify(theirs));
  const shown = differing.slice(0, 4).map((one) => JSON.stringify(one).slice(0, 700)).join("\n");
  assert.ok(differing.length === 0, `${differing.length} of ${cases.length} differ:\n${shown}`);
}
