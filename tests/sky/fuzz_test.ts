import assert from "node:assert/strict";
import * as Sky from "../../lib/api/sky.ts";
import { unwrap } from "../../lib/result/mod.ts";
import { EACH_KIND, SQUARE } from "./fixtures.ts";
import { assertReadOrRefused, mutations } from "./mutations.ts";

/** Whatever is accepted must work in every operation. */
function assertUsable(region: Sky.Region) {
  const bytes = unwrap(Sky.encode(region));
  assert.deepEqual(unwrap(Sky.encode(unwrap(Sky.decode(bytes)))), bytes);
  assert.equal(unwrap(Sky.overlaps(region, SQUARE)), unwrap(Sky.overlaps(SQUARE, region)));
  assert.ok(unwrap(Sky.outline(region)).flat(2).every(Number.isFinite), bytes.toHex());
  for (const name of ["htm2", "healpix0"]) {
    const [first, last] = unwrap(Sky.pixelRange(name));
    assert.ok(unwrap(Sky.envelope(name, region)).every(([begin, end]) => first <= begin && begin < end && end <= last));
  }
}

Deno.test("damaged region bytes are refused, or give a usable region", () => {
  const samples = EACH_KIND.map((region) => [...unwrap(Sky.encode(region))]);
  const alphabet = [0, 1, 0x3f, 0x40, 0x7f, 0x80, 0xf0, 0xff, ...new TextEncoder().encode("pcbeui")];
  const inputs = mutations(samples, alphabet, 10_000).map((bytes) => Uint8Array.from(bytes));
  assertReadOrRefused(inputs, Sky.decode, ["CorruptData"], assertUsable);
});

Deno.test("damaged region text is refused, or gives a usable region", () => {
  const samples = ["CIRCLE 10.5 -20 1e-1", "RANGE 350 +Inf -10 10.5", "POLYGON 0 1 1.5 1 1 0 359 -2"];
  const alphabet = [..."0189.-+e \t\n\0,é", "Inf", "NaN", "e308", "e-320", " 90 ", " 180 "];
  const inputs = mutations(samples.map((text) => [...text]), alphabet, 5000).map((parts) => parts.join(""));
  assertReadOrRefused(inputs, Sky.parse, ["InvalidArgument"], assertUsable);
});
