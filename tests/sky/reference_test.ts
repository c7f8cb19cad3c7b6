import assert from "node:assert/strict";
import { attempt } from "../../lib/result/mod.ts";
import * as sky from "../../lib/sky/mod.ts";
import { squaredChordToPolygon } from "../../lib/sky/polygon.ts";
import { REFERENCE, SAMPLE_DATA, SAMPLES, testWith } from "../support/needs.ts";
import { python } from "../support/reference.ts";
import * as cases from "./cases.ts";
import { assertAgree, built, FIELDS, KINDS, type Recipe, recipes, seeded, SHAPES, SPECIAL } from "./cases.ts";

function build([kind, ...args]: Recipe): sky.Region {
  const [a, b, c, d] = args as number[];
  if (kind === "circle") return sky.circleRegion(a, b, c);
  if (kind === "box") return sky.boxRegion(a, b, c, d);
  if (kind === "polygon") return sky.polygonRegion(args as sky.Position[]);
  return sky.parsePos(args[0] as string);
}

/** Sines differ in their last bit from one maths library to the next, so built regions are compared to 1e-15. */
function assertClose(ours: unknown, theirs: unknown, label: string) {
  if (typeof ours === "number" && typeof theirs === "number" && Math.abs(ours - theirs) <= 1e-15) return;
  if (typeof ours !== "object") return assert.equal(ours, theirs, label);
  // The latitudes of an empty box mean nothing.
  if ([ours, theirs].every((box) => Number.isNaN((box as sky.Box).west))) return;
  assert.deepEqual(Object.keys(ours!), Object.keys(theirs!), label);
  for (const [key, value] of Object.entries(ours!)) assertClose(value, Reflect.get(theirs!, key), label);
}

async function assertSameEnvelopes(name: string, texts: string[]) {
  const ours = texts.map((text) => sky.envelope(name, sky.regionFromBase64(text)));
  assertAgree(texts.map((text) => `${name} ${text}`), ours, await python("sky.envelopes", name, texts));
}

function hasBox(region: sky.Region): boolean {
  return "operands" in region ? region.operands.some(hasBox) : region.kind === "box";
}

/** Rounding decides which of the points on a straight edge become corners, so compare the ground that is covered. */
function assertSameGround(a: sky.Polygon, b: sky.Polygon, label: string) {
  for (const [from, to] of [[a, b], [b, a]]) {
    assert.ok(from.vertices.every((vertex) => squaredChordToPolygon(vertex, to.vertices) < 1e-26), label);
  }
}

async function assertSameOverlaps(texts: string[], pairs: number[][]) {
  const regions = texts.map(sky.regionFromBase64);
  const ours = pairs.map(([a, b]) => sky.regionsOverlap(regions[a], regions[b]));
  const labels = pairs.map(([a, b]) => `${regions[a].kind} ${a}, ${regions[b].kind} ${b}`);
  const theirs: boolean[] = await python("sky.overlaps", texts, pairs);
  // Against a box, sphgeom takes some polygons across RA 0 to cover every RA. There we may drop a pair that it keeps.
  const stretched: boolean[] = await python("sky.stretched", texts);
  const excused = (a: number, b: number) => stretched[a] && hasBox(regions[b]);
  assertAgree(labels, ours, pairs.map(([a, b], i) => theirs[i] && (ours[i] || !(excused(a, b) || excused(b, a)))));
  assert.ok(ours.includes(true) && ours.includes(false));
}

function allPairs(count: number) {
  return Array.from({ length: count * count }, (_, i) => [Math.floor(i / count), i % count]);
}

testWith([REFERENCE], "every kind of region goes to and from sphgeom's bytes unchanged", async () => {
  const nested: Recipe = ["union", ["intersection", ["circle", 1, 2, 3], ["union", ["box", 1, 2, 3, 4]]], ["union"]];
  const texts = await built([...recipes(1, KINDS, 3, 10), ...SPECIAL, ["intersection"], nested]);
  assertAgree(texts, texts.map((text) => sky.regionToBase64(sky.regionFromBase64(text))), texts);
});

testWith([REFERENCE], "regions built from degrees are sphgeom's, and both refuse the same ones", async () => {
  const random = seeded(2);
  const gridPoint = () => [Math.floor(random(0, 5)), Math.floor(random(-2, 3))];
  const list: Recipe[] = [
    ...[1e-4, 1, 40].flatMap((size) => recipes(2, ["polygon", "circle", "box"], size, 10)),
    ...Array.from(
      { length: 300 },
      (): Recipe => ["polygon", ...Array.from({ length: 5 }, () => cases.anywhere(random))],
    ),
    ...Array.from(
      { length: 100 },
      (): Recipe => ["polygon", ...Array.from({ length: 6 }, () => [0, gridPoint()[1]]), [1, 0]],
    ),
    ...[-1, 0, 180, 200].map((radius): Recipe => ["circle", 400, -90, radius]),
    ...[[-1, 1], [1, -1], [0, 0], [360, 1], [359, 200]].map((size): Recipe => ["box", 0, 89, ...size]),
    ...[
      "CIRCLE 1e1 -2.5 .5",
      " CIRCLE\t10  20 1\n",
      "RANGE 350 10 -10 10",
      "RANGE -10 370 0 1",
      "RANGE -Inf +Inf -Inf +Inf",
      "RANGE 10 20 30 20",
      "POLYGON 0 1 1 1 1 0 0 0",
      "POLYGON 0 0 1 0 2 0 1 1",
      "POLYGON 0 0 1 0 2 0",
      "POLYGON 0 0 0 0 1 1",
      "POLYGON 0 0 120 0 240 0",
      "POLYGON 0 0 1 1",
      "POLYGON 0 0 1 1 1 0 5",
      "CIRCLE 0 91 1",
      "CIRCLE 0 1",
      "CIRCLE 0 1 x",
      "circle 0 1 1",
      "",
    ].map((text): Recipe => ["pos", text]),
  ];
  const theirs: (string | null)[] = await python("sky.build", list);
  const ours = list.map((recipe) => attempt(() => build(recipe)));
  assertAgree(list, ours.map((result) => result._tag === "Left"), theirs.map((text) => text === null));
  for (const [i, result] of ours.entries()) {
    if (result._tag === "Left") assert.equal(result.left.kind, "InvalidArgument");
    else assertClose(result.right, sky.regionFromBase64(theirs[i]!), JSON.stringify(list[i]));
  }
  const written = ours.flatMap((result) => result._tag === "Right" ? [sky.regionToBase64(result.right)] : []);
  assertAgree(written, written, await python("sky.encoded_again", written));
});

for (const size of [0.001, 2, 40]) {
  testWith([REFERENCE], `overlaps of regions of ${size} degrees are those that the reference keeps`, async () => {
    const texts = await built([...recipes(3, KINDS, size, 8), ...SPECIAL]);
    await assertSameOverlaps(texts, allPairs(texts.length));
  });
}

testWith([REFERENCE], "polygons that share an edge or a corner overlap as in sphgeom", async () => {
  const pixels = Array.from({ length: 128 }, (_, i) => sky.pixelRegion("htm2", 128 + i));
  const corners = [0, 45, 90, 180].flatMap((ra) => [-90, 0, 45].map((dec) => sky.pointRegion(ra, dec)));
  const texts = [...pixels, ...corners].map(sky.regionToBase64);
  await assertSameOverlaps(texts, allPairs(texts.length));
  await assertSameEnvelopes("htm4", texts);
});

testWith([REFERENCE], "regions contain the points that sphgeom says", async () => {
  const random = seeded(4);
  const wide: Recipe = ["ellipse", 10, 20, 100, 150, 30];
  const texts = await built([...recipes(4, KINDS, 3, 3), ...recipes(4, KINDS, 40, 1), ...SPECIAL, wide]);
  const positions = FIELDS.flatMap((field) => Array.from({ length: 100 }, () => cases.near(random, field, 8)));
  const ours = texts.map(sky.regionFromBase64).map((region) => positions.map((at) => sky.containsPoint(region, ...at)));
  assertAgree(texts, ours, await python("sky.contains", texts, positions));
});

testWith([REFERENCE], "HTM and HEALPix indexes equal sphgeom's on 10,000 points, poles and RA 0 included", async () => {
  const random = seeded(5);
  const positions: sky.Position[] = [];
  // Round angles lie on pixel borders, where only the same arithmetic gives the same side.
  for (let ra = 0; ra <= 360; ra += 7.5) for (let dec = -90; dec <= 90; dec += 7.5) positions.push([ra, dec]);
  for (let i = 0; i < 250; i++) {
    positions.push([0, random(-90, 90)], [random(0, 360), 0], [random(0, 360), 90], [random(0, 360), -90]);
    positions.push([random(-1e-9, 1e-9), random(-90, 90)], cases.near(random, [0, i % 2 ? 90 : -90], 1e-3));
  }
  while (positions.length < 10_000) positions.push(cases.anywhere(random));
  for (const name of ["htm0", "htm7", "htm24", "healpix0", "healpix1", "healpix11", "healpix17"]) {
    const ours = positions.map((position) => sky.pixelIndex(name, ...position));
    assertAgree(positions.map((at) => [name, ...at]), ours, await python("sky.indexes", name, positions));
  }
});

testWith([REFERENCE], "pixel ranges and regions are sphgeom's at every level", async () => {
  const random = seeded(6);
  for (let level = 0; level <= 24; level++) {
    for (const name of level <= 17 ? [`htm${level}`, `healpix${level}`] : [`htm${level}`]) {
      const [begin, end] = sky.pixelRange(name);
      assert.deepEqual([begin, end], await python("sky.universe", name));
      const indexes = [begin, end - 1, ...Array.from({ length: 20 }, () => Math.floor(random(begin, end)))];
      const theirs: string[] = await python("sky.pixel_regions", name, indexes);
      const ours = indexes.map((index) => sky.pixelRegion(name, index));
      if (name.startsWith("htm")) assertAgree(indexes, ours.map(sky.regionToBase64), theirs);
      else {ours.forEach((region, i) =>
          assertSameGround(region, sky.regionFromBase64(theirs[i]) as sky.Polygon, `${name} ${indexes[i]}`)
        );}
    }
  }
});

testWith([REFERENCE], "HTM envelopes equal sphgeom's", async () => {
  for (const [name, size] of [["htm0", 20], ["htm3", 40], ["htm7", 0.2], ["htm7", 2], ["htm20", 2e-4]] as const) {
    const texts = await built([...recipes(7, KINDS, size, 10), ...SPECIAL.slice(0, -1)]);
    await assertSameEnvelopes(name, texts.filter((text) => !hasBox(sky.regionFromBase64(text))));
  }
});

testWith(
  [REFERENCE],
  "HTM envelopes of boxes are sphgeom's, less some triangles that the box does not touch",
  async () => {
    for (const [name, size] of [["htm3", 40], ["htm7", 0.2], ["htm7", 2]] as const) {
      const texts = await built(recipes(7, ["box"], size, 10));
      const theirs: sky.PixelRange[][] = await python("sky.envelopes", name, texts);
      const left = texts.flatMap((text, i) => {
        const box = sky.regionFromBase64(text);
        const ours = sky.envelope(name, box);
        assert.deepEqual(sky.intersectRanges(ours, theirs[i]), ours);
        const kept = new Set(cases.indexesOf(ours));
        return cases.indexesOf(theirs[i]).filter((index) => !kept.has(index)).map((index) => {
          const triangle = sky.pixelRegion(name, index);
          assert.ok(!sky.regionOutline(triangle)[0].some((position) => sky.containsPoint(box, ...position)));
          return sky.regionToBase64(triangle);
        });
      });
      assert.ok(!(await python("sky.stretched", left)).includes(false), name);
    }
  },
);

testWith([REFERENCE], "HEALPix envelopes equal sphgeom's", async () => {
  for (const [name, size] of [["healpix0", 20], ["healpix3", 20], ["healpix7", 0.5], ["healpix17", 5e-4]] as const) {
    await assertSameEnvelopes(name, await built(recipes(8, SHAPES, size, 10)));
  }
  const points = FIELDS.flatMap((field) => [field, cases.near(seeded(8), field, 1)]);
  await assertSameEnvelopes("healpix5", await built(points.map((point) => ["circle", ...point, 0])));
});

testWith([REFERENCE, SAMPLES], "real regions have sphgeom's bytes, envelopes and overlaps", async () => {
  const texts: string[] = [];
  for (const { name } of Deno.readDirSync(`${SAMPLE_DATA}/repos`)) {
    texts.push(...await python("sky.stored_regions", `${SAMPLE_DATA}/repos/${name}/gen3.sqlite3`));
  }
  for (const name of ["dc2", "hsc-rc2-subset"]) {
    const yaml = await Deno.readTextFile(`${SAMPLE_DATA}/exports/${name}.yaml`);
    for (const [, hex] of yaml.matchAll(/encoded: ([0-9a-f]+)/g)) texts.push(Uint8Array.fromHex(hex).toBase64());
  }
  assert.ok(texts.length > 1000);
  assertAgree(texts, texts.map((text) => sky.regionToBase64(sky.regionFromBase64(text))), texts);
  await assertSameEnvelopes("htm7", texts);
  const some = texts.filter((_, i) => i % Math.ceil(texts.length / 400) === 0);
  await assertSameOverlaps(some, allPairs(some.length));
  await assertSameEnvelopes("htm11", some);
  await assertSameEnvelopes("healpix8", some);
});
