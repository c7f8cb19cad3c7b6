import assert from "node:assert/strict";
import * as Sky from "../../lib/api/sky.ts";
import { unwrap } from "../../lib/result/mod.ts";
import { assertFails } from "../support/outcomes.ts";
import { FIELDS, near, pick, seeded } from "./cases.ts";
import { BOX, CIRCLE, EACH_KIND, ELLIPSE, NESTED, SQUARE } from "./fixtures.ts";

Deno.test("a polygon is the hull of its points, across RA 0 too", () => {
  assert.equal(SQUARE.vertices.length, 4);
  const inside = [0, 359.5, -0.5, 360.5, 1.5, 180].map((ra) => unwrap(Sky.contains(SQUARE, ra, 0)));
  assert.deepEqual(inside, [true, true, true, true, false, false]);
  assert.ok(Object.isFrozen(SQUARE) && Object.isFrozen(SQUARE.vertices[0]));
});

Deno.test("each shape holds a point just inside its rim, and not one just outside", () => {
  const rims: [Sky.Region, Sky.Position, Sky.Position][] = [
    [CIRCLE, [10, 21.99], [10, 22.01]],
    [BOX, [355.01, 61.99], [354.99, 61.99]],
    [ELLIPSE, [1.99, 0], [0, 1.01]],
    [NESTED, [1.99, 0], [10, 20]],
  ];
  for (const [region, inside, outside] of rims) {
    assert.deepEqual([inside, outside].map((at) => unwrap(Sky.contains(region, ...at))), [true, false], region.kind);
  }
});

Deno.test("polygons overlap when they cross with no corner inside, or only touch", () => {
  const overlapsSquare = (text: string) => unwrap(Sky.overlaps(SQUARE, unwrap(Sky.parse(`POLYGON ${text}`))));
  assert.equal(overlapsSquare("355 -0.1 5 -0.1 5 0.1 355 0.1"), true);
  assert.equal(overlapsSquare("1 1 2 1 2 2"), true);
  assert.equal(overlapsSquare("1.0001 1 2 1 2 2"), false);
  assert.equal(overlapsSquare("179 -1 181 -1 181 1 179 1"), false);
});

Deno.test("a polygon across RA 0 does not overlap a box at another RA", () => {
  const polygon = unwrap(Sky.parse("POLYGON 0.8 0.3 357.2 -0.4 359.9 -1.8"));
  assert.equal(unwrap(Sky.overlaps(polygon, unwrap(Sky.box(45, 0, 2, 2)))), false);
  assert.equal(unwrap(Sky.overlaps(polygon, unwrap(Sky.box(359, 0, 2, 2)))), true);
});

Deno.test("regions that share a point overlap, and their envelopes hold its pixel", () => {
  const random = seeded(11);
  let shared = 0;
  for (const field of FIELDS) {
    const place = () => near(random, field, 1);
    const regions = Array.from({ length: 8 }, (): Sky.Region[] => [
      unwrap(Sky.polygon(Array.from({ length: 5 }, place))),
      unwrap(Sky.circle(...place(), random(0.1, 1))),
      unwrap(Sky.box(...place(), random(0.1, 2), random(0.1, 2))),
    ]).flat();
    const names = ["htm7", "healpix6"];
    const envelopes = regions.map((region) => names.map((name) => unwrap(Sky.envelope(name, region))));
    for (let trial = 0; trial < 200; trial++) {
      const at = place();
      const holders = regions.filter((region) => unwrap(Sky.contains(region, ...at)));
      for (const region of holders) {
        shared++;
        assert.ok(unwrap(Sky.overlaps(region, pick(random, holders))));
        for (const [i, ranges] of envelopes[regions.indexOf(region)].entries()) {
          const index = unwrap(Sky.pixelIndex(names[i], ...at));
          assert.ok(ranges.some(([begin, end]) => begin <= index && index < end), `${names[i]} ${at}`);
        }
      }
    }
  }
  assert.ok(shared > 2000);
});

Deno.test("a pixel's region holds the points of that index", () => {
  assert.deepEqual(unwrap(Sky.pixelRange("htm7")), [131072, 262144]);
  assert.deepEqual(unwrap(Sky.pixelRange("healpix1")), [0, 48]);
  const random = seeded(12);
  for (const at of FIELDS.map((field) => near(random, field, 3))) {
    for (const name of ["htm0", "htm7", "htm24", "healpix5", "healpix17"]) {
      const index = unwrap(Sky.pixelIndex(name, ...at));
      assert.ok(unwrap(Sky.contains(unwrap(Sky.pixelRegion(name, index)), ...at)), `${name} ${at}`);
    }
  }
});

Deno.test("regions survive their encoding, and every cut of a fixed-size one is refused", async () => {
  for (const region of EACH_KIND) assert.deepEqual(unwrap(Sky.decode(unwrap(Sky.encode(region)))), region);
  for (const bytes of [CIRCLE, BOX, ELLIPSE].map((region) => unwrap(Sky.encode(region)))) {
    for (let end = 0; end < bytes.length; end++) await assertFails(Sky.decode(bytes.subarray(0, end)), "CorruptData");
  }
});

Deno.test("an outline has one ring for each shape, on its rim", () => {
  assert.equal(unwrap(Sky.outline(NESTED)).length, 4);
  const [inner, outer] = [1.999, 2.001].map((radius) => unwrap(Sky.circle(10, 20, radius)));
  const [ring] = unwrap(Sky.outline(CIRCLE));
  assert.equal(ring.length, 72);
  for (const at of ring) assert.ok(unwrap(Sky.contains(outer, ...at)) && !unwrap(Sky.contains(inner, ...at)));
});

Deno.test("bad regions and pixels are refused with the reason", async () => {
  await assertFails(Sky.point(0, 91), "InvalidArgument", /declination/);
  await assertFails(Sky.circle(NaN, 0, 1), "InvalidArgument", /RA/);
  await assertFails(Sky.circle(0, 0, NaN), "InvalidArgument", /radius/);
  await assertFails(Sky.polygon([[0, 0], [1, 0], [2, 0]]), "InvalidArgument", /great circle/);
  await assertFails(Sky.parse("CIRCEL 1 2 3"), "InvalidArgument", /did you mean.*CIRCLE/i);
  await assertFails(Sky.overlaps(SQUARE, null as never), "InvalidArgument", /not a polygon/);
  await assertFails(Sky.pixelIndex("htm25", 0, 0), "InvalidArgument", /htm0 to htm24/);
  await assertFails(Sky.pixelIndex("q3c5", 0, 0), "Unsupported");
  await assertFails(Sky.pixelRegion("htm7", 5), "InvalidArgument", /131072 to 262143/);
});

Deno.test("regions past the limits are refused", async () => {
  await assertFails(Sky.polygon(Array(2001).fill([0, 0])), "LimitExceeded");
  await assertFails(Sky.parse("POLYGON" + " 1".repeat(100_000)), "LimitExceeded");
  await assertFails(Sky.envelope("htm24", unwrap(Sky.circle(0, 0, 30))), "LimitExceeded", /coarser/);
  let bytes = Uint8Array.of(117);
  for (let depth = 0; depth < 40; depth++) {
    bytes = Uint8Array.of(117, ...new Uint8Array(BigUint64Array.of(BigInt(bytes.length)).buffer), ...bytes);
  }
  await assertFails(Sky.decode(bytes), "LimitExceeded", /nest/);
});
