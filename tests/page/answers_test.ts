// What the page's routes answer at their limits, and for files that are awkward.
import assert from "node:assert/strict";
import { Butler, Collections, Formats, Provenance, run, unwrap } from "../../mod.ts";
import { PAGE_ROUTES } from "../../lib/server/page/routes.ts";
import { fillSurvey } from "../../tools/bench/survey.ts";
import { startServer } from "../server/support.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { startS3 } from "../support/s3.ts";
import { detector, instrument, night, sampleRepository, testEachDatabase } from "../support/repository.ts";

async function served(root: string, token?: string, env?: Record<string, string>) {
  const server = await startServer(root, { token, env });
  const headers = token ? { authorization: `Bearer ${token}` } : {};
  const ask = async (path: string) => (await fetch(`${server.url}page/${path}`, { headers })).json();
  return { ...server, ask };
}

Deno.test("a large result comes unsorted and uncounted, with coarser regions, and loses no row", async () => {
  await using folder = await temporaryFolder();
  await run(Butler.create(folder.path));
  await fillSurvey(folder.path, { visits: 26, runs: 2, tracts: 2, spareRuns: 250 });
  await using server = await served(folder.path);
  const { ask } = server;
  const first = await ask("search?type=calexp");
  assert.deepEqual([first.total, first.isSorted, first.hasMore, first.datasets.length], [undefined, false, true, 50]);
  assert.equal(await ask("count?type=calexp"), 10_400);
  assert.equal(await ask("count?type=calexp&collections=chain&first=1"), 5200);

  const pages = await Promise.all([4900, 4950, 5000, 5050].map((offset) => ask(`search?type=calexp&offset=${offset}`)));
  assert.equal(new Set(pages.flatMap(({ datasets }) => datasets.map(({ id }) => id))).size, 200);
  const last = await ask("search?type=calexp&sort=visit&offset=10380");
  assert.deepEqual([last.datasets.length, last.hasMore, last.datasets[0].dataId.visit], [20, false, "25"]);
  assert.deepEqual((await ask("search?type=calexp&offset=10400")).reasons, ["The offset of 10400 skips every result"]);

  const coarse = await ask("sky?type=calexp");
  assert.deepEqual([coarse.items.length, coarse.coarser, coarse.isCut], [26, "visit", false]);
  assert.equal(await ask(`count?type=calexp&where=${coarse.items[3].where}`), 400);
  const fine = await ask("sky?type=calexp&where=visit < 20");
  assert.deepEqual([fine.items.length, fine.coarser], [4000, undefined]);

  const batches = await Promise.all([0, 100, 200].map((offset) => ask(`tree?filter=USER&offset=${offset}`)));
  assert.equal(new Set(batches.flatMap(({ items }) => items.map(({ name }) => name))).size, 250);
});

testEachDatabase("validity, lineage and totals are answered", async (database) => {
  await using repo = await sampleRepository({ database });
  const { butler } = repo;
  const flat = await run(Butler.put(butler, "flat", { ...detector(0), physical_filter: "Cam-g" }, {}));
  await run(Collections.register(butler, "calib", "CALIBRATION"));
  await run(Collections.certify(butler, "calib", flat, { begin: night(2) }));
  const gone = await run(Butler.put(butler, "stats", detector(0), {}));
  const producer = await run(Provenance.addQuantum(butler, { task: "merge", inputs: [gone] }));
  const seeing = await run(Butler.put(butler, "seeing", { instrument, visit: 1 }, {}, { producer }));
  await run(Butler.pruneDatasets(butler, [gone], { purge: true, unstore: true, disassociate: true }));
  await run(Provenance.addQuanta(butler, Array.from({ length: 25 }, () => ({ task: "use", inputs: [flat] }))));
  await using server = await served(repo.root);
  const { ask } = server;

  const { lanes } = await ask(`dataset/${flat.id}/validity`);
  assert.deepEqual(lanes.map(({ ranges }) => ranges.map(({ id, begin, end }) => [id, begin, end])), [[
    [flat.id, Date.UTC(2024, 0, 2), undefined],
  ]]);
  assert.deepEqual((await ask("validity?type=flat&collections=r1")).lanes, []);
  assert.deepEqual((await ask(`dataset/${seeing.id}/lineage`)).items[0].datasets.items, [{
    type: "stats",
    isUnused: true,
  }]);
  const readers = await ask(`dataset/${flat.id}/lineage?direction=downstream`);
  assert.deepEqual([readers.items.length, readers.total], [20, 25]);
  const bytes = (await run(Butler.getBytes(butler, flat))).length;
  assert.deepEqual((await ask("totals")).runs, [{ name: "r1", datasets: 2, bytes: 2 * bytes }]);
  assert.deepEqual((await ask("search?type=seeing&sort=-run")).datasets.map(({ id }) => id), [seeing.id]);
  assert.deepEqual((await ask("sky?type=seeing")).items, []);
});

Deno.test("files in parts, in archives, cut short or missing are previewed, sent or explained", async () => {
  const config = { datastore: { composites: { disassembled: { Pair: true } } } };
  const storageClasses = {
    Pair: {
      components: { left: "StructuredDataDict", right: "StructuredDataDict" },
      component: (value, name) => value[name],
    },
  };
  await using source = await sampleRepository();
  await using repo = await sampleRepository({ config, open: { storageClasses } });
  const { butler } = repo;
  const put = async (name: string, storageClass: string, value: unknown) => {
    await run(Butler.registerDatasetType(butler, { name, dimensions: [], storageClass }));
    return run(Butler.put(butler, name, {}, value));
  };
  const pair = await put("pair", "Pair", { left: { a: 1 }, right: { b: 2 } });
  const long = await put("long", "StructuredDataDict", { text: "x".repeat(60_000) });
  const image = await put("image", "ImageF", unwrap(Formats.image(new Float32Array(4), [2, 2])));
  const [missing, unstored] = [await put("missing", "int", 1), await put("unstored", "int", 2)];
  await run(Butler.pruneDatasets(butler, [unstored], { unstore: true, disassociate: false }));
  const pathOf = (type: string) => `${repo.root}/${repo.files().find((path) => path.includes(`/${type}/`))}`;
  await Deno.remove(pathOf("missing"));
  await Deno.truncate(pathOf("image"), 100);
  const zipped = await run(Butler.put(source.butler, "stats", detector(0), { zipped: true }));
  await run(Butler.ingestZip(butler, await run(Butler.retrieveZip(source.butler, [zipped], `${source.scratch}/zip/`))));
  await using server = await served(repo.root, "secret");
  const { ask } = server;
  const download = async ({ url }: { url: string }) => (await fetch(url)).text();

  const { files } = await ask(`dataset/${pair.id}`);
  assert.deepEqual(await Promise.all(files.map(download)), ["a: 1\n", "b: 2\n"]);
  assert.equal((await ask(`dataset/${pair.id}/preview/right`))[0].text, "b: 2\n");
  const [member] = (await ask(`dataset/${zipped.id}`)).files;
  assert.match(member.name, /^[^/]*stats_Cam_D0_r1\.yaml$/);
  assert.equal(await download(member), "zipped: true\n");
  assert.equal((await ask(`dataset/${zipped.id}/preview`))[0].text, "zipped: true\n");
  const [start] = await ask(`dataset/${long.id}/preview`);
  assert.deepEqual([start.text.length, start.isCut], [50_000, true]);
  assert.match((await ask(`dataset/${image.id}/preview`)).detail, /has 100 bytes, but \d+ were recorded/);
  assert.match((await ask(`dataset/${missing.id}/preview`)).detail, /recorded, but missing from the datastore$/);
  assert.deepEqual((await ask(`dataset/${unstored.id}`)).files, []);
  assert.match((await ask(`dataset/${long.id}/file/..%2Fbutler.yaml`)).detail, /no datastore has this file/);

  for (const { path } of PAGE_ROUTES) {
    const response = await fetch(server.url + path.slice(1).replace(":id", long.id).replace(":component", "left"));
    assert.equal(response.status, 401, path);
    await response.body?.cancel();
  }
});

testWith([REFERENCE], "a file on S3 is previewed and downloaded", async () => {
  await using s3 = await startS3();
  const config = { datastore: { root: await s3.makeBucket() } };
  await using repo = await sampleRepository({ config, open: { env: s3.env } });
  const { id } = await run(Butler.put(repo.butler, "stats", detector(0), { gain: 2 }));
  assert.deepEqual(repo.files(), []);
  await using server = await served(repo.root, "secret", s3.env);
  assert.equal((await server.ask(`dataset/${id}/preview`))[0].text, "gain: 2\n");
  assert.equal(await (await fetch((await server.ask(`dataset/${id}`)).files[0].url)).text(), "gain: 2\n");
});
