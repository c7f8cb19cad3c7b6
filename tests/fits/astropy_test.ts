// Astropy is the judge, in both directions.
import assert from "node:assert/strict";
import * as Fits from "../../lib/api/fits.ts";
import type { Exposure, FitsFile, Image } from "../../lib/api/fits.ts";
import { type Table, tableRows, toTable } from "../../lib/formats/table/mod.ts";
import { run } from "../../lib/result/mod.ts";
import { filesBelow } from "../support/folders.ts";
import { REFERENCE, SAMPLE_DATA, SAMPLES, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { python } from "../support/reference.ts";
import { counting } from "../support/counting.ts";
import { astropySamples, describe, digest, get } from "./support.ts";

async function assertSameAsAstropy(path: string, file: FitsFile, verify = false) {
  const theirs = await python("fits_files.describe", path, verify);
  const ours = describe(file);
  assert.equal(ours.length, theirs.length, path);
  ours.forEach((hdu, index) => assert.deepEqual({ path, index, ...hdu }, { path, index, ...theirs[index] }));
}

async function save(name: string, ...args: Parameters<typeof Fits.encodeFits>) {
  const path = `${(await astropySamples()).path}/ours-${name}`;
  await Deno.writeFile(path, await run(Fits.encodeFits(...args)));
  return path;
}

testWith([REFERENCE], "each encoding that Astropy writes decodes to the bits that Astropy reads", async (t) => {
  const { path, names, bytes } = await astropySamples();
  for (const name of names) {
    await t.step(name, async () => assertSameAsAstropy(`${path}/${name}`, await run(Fits.decodeFits(bytes(name)))));
  }
});

testWith([REFERENCE], "Astropy verifies what we write, and both programs read back the same values", async (t) => {
  const { bytes } = await astropySamples();
  const cases = [["header.fits", "none"], ["tables.fits", "none"], ["images.fits", "none"], [
    "images.fits",
    "GZIP_2",
  ]] as const;
  for (const [name, compression] of cases) {
    await t.step(`${name}, compression ${compression}`, async () => {
      const { hdus } = await run(Fits.decodeFits(bytes(name)));
      const file: FitsFile = { kind: "fits", hdus: compression === "none" ? hdus : [{ header: {} }, ...hdus] };
      const path = await save(name, file, { compression });
      await assertSameAsAstropy(path, file, true);
      assert.deepEqual(describe(await run(Fits.decodeFits(Deno.readFileSync(path)))), describe(file));
    });
  }
});

testWith([REFERENCE], "long strings keep their quotes, ampersands and spaces wherever a card ends", async () => {
  const endings = ["'", "''x", "&", " x", "& &", "/ x"];
  const texts = endings.flatMap((ending) => [50, 54, 55, 56, 66, 67, 68, 133, 134].map((n) => "a".repeat(n) + ending));
  const header = Object.fromEntries(texts.flatMap((text, i) => [[`K${i}`, text], [`LONG KEY ${i}`, text]]));
  const file: FitsFile = { kind: "fits", hdus: [{ header }] };
  const path = await save("strings.fits", file);
  assert.deepEqual((await run(Fits.decodeFits(Deno.readFileSync(path)))).hdus[0].header, header);
  await assertSameAsAstropy(path, file, true);
});

testWith([REFERENCE], "nulls in a table are masked for Astropy", async () => {
  const rows = [{ id: -(2n ** 63n), small: 0, flux: 1.5 }, { id: null, small: null, flux: null }];
  const path = await save("nulls.fits", toTable(rows, { fields: { small: { type: "uint8" } } }));
  assert.deepEqual(await python("fits_files.masked_rows", path), [{ ...rows[0], id: `${rows[0].id}n` }, rows[1]]);
  const table = await run(get<Table>(Deno.readFileSync(path), { storageClass: "Catalog" }));
  assert.deepEqual([...tableRows(table)], [rows[0], { ...rows[1], flux: NaN }]);
});

testWith([REFERENCE], "a bbox gives Astropy's section in every encoding", async () => {
  const { path, bytes } = await astropySamples();
  const bbox = { x: 2, y: 1, width: 3, height: 3 };
  for (const name of ["images.fits", "scaled.fits", "RICE_1.fits", "GZIP_2.fits"]) {
    for (const [hdu, { data }] of (await run(Fits.decodeFits(bytes(name)))).hdus.entries()) {
      if (data?.kind !== "image" || data.shape.length < 2) continue;
      const box = data.shape.at(-1)! < 70 ? bbox : { x: 30, y: 8, width: 40, height: 13 };
      const cut = await run(get<Image>(bytes(name), { parameters: { hdu, bbox: box } }));
      assert.equal(digest(cut.pixels), await python("fits_files.cut", `${path}/${name}`, hdu, box), `${name} ${hdu}`);
    }
  }
});

testWith([REFERENCE], "a cut-out of an exposure keeps its planes, its origin and its place on the sky", async () => {
  const { path, bytes } = await astropySamples();
  const [bbox, local] = [{ x: 1010, y: -5, width: 30, height: 20 }, { x: 10, y: 15, width: 30, height: 20 }];
  for (const name of ["exposure.fits", "exposure.fits.gz", "exposure.fits.fz"]) {
    const component = (component: string) => run(get<Image>(bytes(name), { component, parameters: { bbox } }));
    const cut = await run(get<Exposure>(bytes(name), { parameters: { bbox } }));
    assert.deepEqual(cut, await run(get(bytes(name), { parameters: { bbox: local, origin: "LOCAL" } })));
    for (const plane of ["image", "mask", "variance"] as const) {
      assert.equal(digest(cut[plane]!.pixels), await python("fits_files.cut", `${path}/${name}`, plane, local));
      assert.deepEqual(await component(plane), cut[plane]);
    }
    assert.deepEqual([cut.bbox, cut.metadata.EXPTIME, cut.mask!.header.MP_SAT], [bbox, 30.5, 1]);
    assert.deepEqual(await component("metadata"), cut.metadata);
    assert.deepEqual(await run(get(bytes(name), { component: "bbox" })), { x: 1000, y: -20, width: 50, height: 60 });

    const saved = await save("cut.fits", cut, { compression: "GZIP_2" });
    assert.deepEqual(
      await python("fits_files.sky_at", saved, 1, 0, 0),
      await python("fits_files.sky_at", `${path}/${name}`, 1, 10, 15),
    );
    const again = await run(get<Exposure>(Deno.readFileSync(saved)));
    assert.deepEqual([again.bbox, again.variance!.pixels, again.metadata.EXPTIME], [bbox, cut.variance!.pixels, 30.5]);
    assert.equal(again.metadata.PSF_ID, undefined, "nothing points at the objects that were not written");
  }
});

testWith([REFERENCE], "a raw's amplifiers are joined, whole or in part", async () => {
  const { path, bytes } = await astropySamples();
  const raw = await run(get<Exposure>(bytes("raw.fits")));
  assert.equal(digest(raw.image.pixels), await python("fits_files.detector", `${path}/raw.fits`));
  assert.deepEqual([raw.amplifiers!.length, raw.amplifiers![0].shape, raw.metadata.OBSID], [4, [23, 26], "raw"]);
  const bbox = { x: 13, y: 17, width: 20, height: 9 };
  const cut = await run(get<Image>(bytes("raw.fits"), { component: "image", parameters: { bbox } }));
  assert.equal(digest(cut.pixels), await python("fits_files.detector", `${path}/raw.fits`, bbox));
  assert.deepEqual(await run(get(await run(Fits.encodeFits(raw)))), raw);
  await assertFails(get(bytes("raw.fits"), { component: "mask" }), "MissingKey", /no mask/);
});

testWith([REFERENCE], "100x100 pixels of a compressed 4k x 4k image cost under 5% of it, in 2 requests", async () => {
  const path = `${(await astropySamples()).path}/large.fits`;
  await python("fits_files.write_large", path, "RICE_1");
  const source = counting(Deno.readFileSync(path));
  const bbox = { x: 2000, y: 3000, width: 100, height: 100 };
  const cut = await run(get<Image>(source, { component: "image", parameters: { bbox } }));
  assert.equal(digest(cut.pixels), await python("fits_files.cut", path, 1, bbox));
  assert.ok(source.bytesRead < 0.05 * source.size, `${source.bytesRead} of ${source.size} bytes`);
  assert.equal(source.requests, 2);
});

testWith([REFERENCE, SAMPLES], "every real FITS file decodes to what Astropy reads", async (t) => {
  const paths = filesBelow(Deno.realPathSync(SAMPLE_DATA)).map((name) => `${SAMPLE_DATA}/${name}`)
    .filter((path) => /\.fits(\.[fg]z)?$/.test(path) && Deno.statSync(path).size > 0);
  assert.ok(paths.length > 0);
  for (const path of paths) {
    await t.step(path.slice(path.lastIndexOf("/") + 1), async () => {
      await assertSameAsAstropy(path, await run(Fits.decodeFits(Deno.readFileSync(path))));
    });
  }
});

testWith(
  [REFERENCE, SAMPLES],
  "a real catalog is written back with its flags packed and its descriptions",
  async () => {
    const original = `${SAMPLE_DATA}/fits/gaia-catalog.fits`;
    const table = await run(get<Table>(Deno.readFileSync(original), { storageClass: "SimpleCatalog" }));
    const path = await save("catalog.fits", table);
    assert.deepEqual(
      (await python("fits_files.describe", path, true))[1],
      (await python("fits_files.describe", original))[1],
    );
    assert.deepEqual(await run(get(Deno.readFileSync(path), { storageClass: "SimpleCatalog" })), table);
    const conventions = (path: string) => Deno.readTextFileSync(path).match(/(TCCLS|TFLAG)\d+ *= '\w+/g)!.sort();
    assert.deepEqual(conventions(path), conventions(original));
  },
);
