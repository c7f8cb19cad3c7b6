import assert from "node:assert/strict";
import * as Butler from "../../lib/api/butler.ts";
import * as Formats from "../../lib/api/formats.ts";
import * as Query from "../../lib/api/query.ts";
import { run, unwrap } from "../../lib/result/mod.ts";
import { osPath } from "../../lib/uri/mod.ts";
import { copyFolder, temporaryFolder } from "../support/folders.ts";
import { REFERENCE, SAMPLE_DATA, SAMPLES, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { python } from "../support/reference.ts";
import { detector, sampleRepository } from "../support/repository.ts";
import { s3Environment, startS3 } from "../support/s3.ts";
import { startFront } from "../support/servers.ts";
import { digest } from "./support.ts";

const IMAGE = unwrap(Formats.image(new Float32Array(30 * 20).map((_, i) => i / 7), [30, 20]));
const MASK = unwrap(Formats.image(new Int32Array(30 * 20).map((_, i) => i % 4), [30, 20], { header: { MP_SAT: 1 } }));

function register(butler: Butler.Butler, name: string, storageClass: string) {
  return run(Butler.registerDatasetType(butler, { name, dimensions: ["detector"], storageClass }));
}

Deno.test("exposures, images, masks and catalogs are put and got", async () => {
  await using repo = await sampleRepository();
  const { butler } = repo;
  const catalog = unwrap(Formats.table({ id: [1, 2], bad: [true, false] }));
  for (
    const [name, storageClass, value] of [["sky", "ImageF", IMAGE], ["bits", "Mask", MASK], [
      "src",
      "SourceCatalog",
      catalog,
    ]] as const
  ) {
    await register(butler, name, storageClass);
    await run(Butler.put(butler, name, detector(0), value));
    assert.deepEqual(await run(Butler.get(butler, name, detector(0))), value);
  }
  await register(butler, "calexp", "ExposureF");
  const metadata = { EXPTIME: 30.5, CRPIX1: 10.5 };
  await run(Butler.put(butler, "calexp", detector(0), { image: IMAGE, mask: MASK, variance: IMAGE, metadata }));
  const exposure = await run(Butler.get<Formats.Exposure>(butler, "calexp", detector(0)));
  assert.deepEqual([exposure.image.pixels, exposure.mask!.pixels, exposure.metadata], [
    IMAGE.pixels,
    MASK.pixels,
    metadata,
  ]);
  assert.deepEqual(await run(Butler.get(butler, "calexp.mask", detector(0))), exposure.mask);
  assert.deepEqual(await run(Butler.get(butler, "calexp.bbox", detector(0))), { x: 0, y: 0, width: 20, height: 30 });
  await assertFails(Butler.get(butler, "calexp.psf", detector(0)), "Unsupported", /calexp.*serialised C\+\+ object/);
});

Deno.test("a corrupt file's error names the dataset and its URI", async () => {
  await using repo = await sampleRepository();
  await register(repo.butler, "calexp", "ExposureF");
  const ref = await run(Butler.put(repo.butler, "calexp", detector(0), { image: IMAGE }));
  const path = osPath(await run(Butler.getUri(repo.butler, ref)));
  await Deno.writeFile(path, Deno.readFileSync(path).fill(0x55, 6200, 6300));
  const { message } = await assertFails(Butler.get(repo.butler, ref), "CorruptData", /calexp.*HDU 1: gzip data/);
  assert.ok(message.includes(path), message);
});

testWith([REFERENCE], "100x100 pixels of a compressed 4k x 4k image on S3 cost under 5% of it", async () => {
  await using s3 = await startS3();
  await using front = await startFront(s3.endpoint);
  // Without an endpoint the SDK would turn to Amazon.
  assert.match(front.url, /^http:\/\/127\.0\.0\.1:/);
  await using folder = await temporaryFolder();
  const [root, env] = [await s3.makeBucket(), s3Environment(front.url)];
  const config = { registry: { db: `sqlite:///${folder.path}/registry.sqlite3` } };
  await run(Butler.create(root, { config, forceConfigRoot: false, env }));
  await using butler = await run(Butler.open(root, { run: "r1", env }));
  const path = `${folder.path}/large.fits`;
  await python("fits_files.write_large", path, "RICE_1");
  await run(Butler.registerDatasetType(butler, { name: "calexp", dimensions: [], storageClass: "ExposureF" }));
  await run(Butler.put(butler, "calexp", {}, Deno.readFileSync(path)));

  front.requests.length = 0;
  const bbox = { x: 2000, y: 3000, width: 100, height: 100 };
  const cut = await run(Butler.get<Formats.Exposure>(butler, "calexp", {}, { parameters: { bbox } }));
  assert.equal(digest(cut.image.pixels), await python("fits_files.cut", path, 1, bbox));
  const lengths = front.requests.map(({ headers }) => {
    const [first, last] = String(headers.range).match(/\d+/g)!.map(Number);
    return last - first + 1;
  });
  assert.equal(lengths.length, 2);
  assert.ok(lengths[0] + lengths[1] < 0.05 * Deno.statSync(path).size, String(lengths));
});

testWith([REFERENCE, SAMPLES], "the raws, calibrations and cameras of real repositories are got", async () => {
  const bbox = { x: 490, y: 1990, width: 50, height: 30 };
  const seen: string[] = [];
  for (const name of ["latiss", "imsim", "lsstCamSim"]) {
    await using folder = await temporaryFolder();
    await copyFolder(Deno.realPathSync(`${SAMPLE_DATA}/repos/${name}`), folder.path);
    await using butler = await run(Butler.open(folder.path));
    const types = ["raw", "camera", ...name === "lsstCamSim" ? [] : ["bias"]];
    for (const ref of await run(Query.datasets(butler, types, { collections: ["*"], findFirst: false }))) {
      const path = osPath(await run(Butler.getUri(butler, ref)));
      seen.push(ref.type);
      if (ref.type === "camera") {
        assert.equal((await run(Butler.get<Formats.FitsFile>(butler, ref))).hdus.length, 8);
        continue;
      }
      const cut = await run(Butler.get<Formats.Exposure>(butler, ref, { parameters: { bbox } }));
      assert.deepEqual([cut.bbox, cut.mask !== undefined, typeof cut.metadata.EXPTIME], [
        bbox,
        ref.type === "bias",
        "number",
      ]);
      if (ref.type === "bias") assert.equal(digest(cut.image.pixels), await python("fits_files.cut", path, 1, bbox));
      else {
        const raw = await run(Butler.get<Formats.Exposure>(butler, ref));
        assert.deepEqual([raw.amplifiers!.length, raw.image.shape], [
          16,
          name === "lsstCamSim" ? [4004, 4096] : [4000, 4072],
        ]);
      }
    }
  }
  assert.deepEqual(seen.sort(), ["bias", "bias", "camera", "camera", "camera", "raw", "raw", "raw"]);
});
