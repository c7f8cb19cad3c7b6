import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { PNG } from "npm:pngjs@7.0.0";
import * as Fits from "../../lib/api/fits.ts";
import { tableRows, toTable } from "../../lib/formats/table/mod.ts";
import { run, unwrap } from "../../lib/result/mod.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { astropySamples, get } from "./support.ts";

/** The preview as an independent decoder sees it; `at` counts rows from the bottom. */
async function draw(...args: Parameters<typeof Fits.previewPng>) {
  const { width, height, data } = PNG.sync.read(Buffer.from(await run(Fits.previewPng(...args))));
  return { width, height, at: (x: number, y: number): number => data[((height - 1 - y) * width + x) * 4] };
}

Deno.test("a faint source shows beside a star a million times brighter, and NaN is black", async () => {
  const pixels = new Float32Array(200 * 300).map((_, i) => 1000 + (i * 7919) % 11);
  [pixels[10 * 300 + 20], pixels[150 * 300 + 250], pixels[0]] = [1e8, 1100, NaN];
  const { width, height, at } = await draw(unwrap(Fits.image(pixels, [200, 300])));
  assert.deepEqual([width, height, at(20, 10), at(250, 150), at(0, 0)], [300, 200, 255, 255, 0]);
  assert.ok(new Set(Array.from({ length: 11 }, (_, x) => at(x, 5))).size >= 10, "the sky's noise shows");
});

Deno.test("large images are binned, and flat ones and masks are drawn", async () => {
  const flat = await draw(unwrap(Fits.image(new BigInt64Array(100 * 250), [100, 250])), { maxSize: 100 });
  assert.deepEqual([flat.width, flat.height, flat.at(83, 33)], [84, 34, 128]);
  const mask = await draw(unwrap(Fits.image(new Int32Array(1e4).fill(4, 0, 1).fill(256, 1, 2), [100, 100])));
  assert.ok(mask.at(2, 0) === 0 && mask.at(0, 0) > 40 && mask.at(1, 0) === 255);
});

testWith([REFERENCE], "a raw is drawn as one detector, with its amplifiers' biases levelled", async () => {
  const bytes = (await astropySamples()).bytes("raw.fits");
  for (const raw of [bytes, await run(get<Fits.Exposure>(bytes)), await run(Fits.decodeFits(bytes))]) {
    const { width, height, at } = await draw(raw);
    assert.deepEqual([width, height], [40, 40]);
    assert.ok(at(30, 10) > 250 && at(9, 10) < 128 && at(30, 29) < 128);
    const means = [[0, 0], [20, 0], [0, 20], [20, 20]].map(([x, y]) =>
      Array.from({ length: 160 }, (_, i) => at(x + i % 20, y + Math.floor(i / 20))).reduce((a, b) => a + b) / 160
    );
    assert.ok(Math.max(...means) - Math.min(...means) < 5, String(means));
  }
});

Deno.test("what has no picture is refused", async () => {
  const table = toTable([{ id: 1 }]);
  await assertFails(Fits.previewPng(await run(Fits.encodeFits(table))), "MissingKey", /no image/);
  await assertFails(Fits.previewPng(table as never), "InvalidArgument", /not an image/);
});

Deno.test("the summary lists each HDU", async () => {
  const hdus: Fits.Hdu[] = [
    { header: { EXTNAME: "SCI" }, data: unwrap(Fits.image(new Uint16Array(6), [2, 3])) },
    { header: {}, data: toTable([{ id: 1, flux: 2 }]) },
  ];
  const bytes = await run(Fits.encodeFits({ kind: "fits", hdus }, { compression: "GZIP_2" }));
  assert.deepEqual([...tableRows(await run(Fits.summarizeFits(bytes)))].map(Object.values), [
    [0, "PRIMARY", "header", "", "", 0],
    [1, "SCI", "image", "3 x 2", "uint16, GZIP_2", 1],
    [2, "", "table", "1 rows x 2 columns", "binary", 0],
  ]);
});
