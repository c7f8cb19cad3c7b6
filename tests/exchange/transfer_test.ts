import assert from "node:assert/strict";
import { Butler, Query, run } from "../../mod.ts";
import * as Collections from "../../lib/api/collections.ts";
import { filesBelow } from "../support/folders.ts";
import { assertFails } from "../support/outcomes.ts";
import { detector, instrument, sampleRepository, testEachDatabase } from "../support/repository.ts";
import { allDatasets, allValues, emptyRepository, filledRepository } from "./fixtures.ts";

const pathOf = async (butler: Butler.Butler, ref: Butler.DatasetRef) => (await run(Butler.getUri(butler, ref))).path;

testEachDatabase("a transfer takes a query's stream, and a second one changes nothing", async (database) => {
  await using source = await filledRepository(database);
  await using target = await emptyRepository(database);
  const stream = Query.stream(source.butler, { kind: "datasets", types: "*", collections: "*", findFirst: false });
  assert.equal((await run(Butler.transferFrom(target.butler, source.butler, stream))).added.length, 5);
  assert.deepEqual(await allValues(target.butler), await allValues(source.butler));
  assert.match((await run(Collections.get(target.butler, source.refs[3].run))).doc, /^Flats/);
  const files = filesBelow(target.root);
  const again = await run(Butler.transferFrom(target.butler, source.butler, source.refs));
  assert.deepEqual([again.added, again.present, filesBelow(target.root)], [[], source.refs, files]);
});

Deno.test("a transfer that is stopped keeps its finished batches, and the next one does the rest", async () => {
  await using source = await sampleRepository({ detectors: 2100 });
  await using target = await emptyRepository();
  const items = Array.from({ length: 2100 }, (_, id) => ({ type: "stats", dataId: detector(id), value: { id } }));
  const refs = await run(Butler.putMany(source.butler, items));
  const controller = new AbortController();
  const options = { transfer: "hardlink", signal: controller.signal, onProgress: () => controller.abort() } as const;
  await assertFails(Butler.transferFrom(target.butler, source.butler, refs, options), "Aborted");
  const { added, present } = await run(Butler.transferFrom(target.butler, source.butler, refs));
  assert.deepEqual([present.length, added.length], [2000, 100]);
  assert.deepEqual(await run(Butler.get(target.butler, refs[2099])), { id: 2099 });
});

testEachDatabase(
  "a dataset that is not stored is skipped, and a file that is gone or changed is an error",
  async (database) => {
    await using source = await filledRepository();
    await using target = await emptyRepository(database);
    const [unstored, gone, changed, ...sound] = source.refs;
    await run(Butler.pruneDatasets(source.butler, [unstored], { disassociate: false, unstore: true }));
    await Deno.remove(await pathOf(source.butler, gone));
    await Deno.writeTextFile(await pathOf(source.butler, changed), "x");
    const transfer = (refs: Butler.DatasetRef[], options = {}) =>
      Butler.transferFrom(target.butler, source.butler, refs, options);
    for (const options of [{}, { dryRun: true }, { transfer: "unsafe_direct" }, { transfer: "symlink" }]) {
      await assertFails(transfer([gone, ...sound], options), "NotFound", /stats_Cam_D1/);
    }
    await assertFails(transfer([changed, ...sound]), "CorruptData", /has 1 bytes/);
    assert.deepEqual([await allDatasets(target.butler), filesBelow(target.root).filter((path) => path.includes("/"))], [
      [],
      [],
    ]);

    const { added, skipped, warnings } = await run(transfer([unstored, ...sound]));
    assert.deepEqual([added, skipped], [sound, [unstored]]);
    assert.match(warnings.join(), /Skipped "stats" .*not stored/);
    await run(transfer([unstored], { skipMissing: false }));
    assert.deepEqual(await run(Butler.existence(target.butler, unstored)), {
      registered: true,
      recorded: false,
      stored: false,
    });
  },
);

Deno.test("a dry run needs no right to write, and changes no byte", async () => {
  await using source = await filledRepository();
  await using target = await emptyRepository();
  await using reader = await run(Butler.open(target.root));
  const before = await Deno.readFile(`${target.root}/gen3.sqlite3`);
  await assertFails(Butler.transferFrom(reader, source.butler, source.refs), "ReadOnly");
  assert.deepEqual(
    (await run(Butler.transferFrom(reader, source.butler, source.refs, { dryRun: true }))).added,
    source.refs,
  );
  assert.deepEqual([await Deno.readFile(`${target.root}/gen3.sqlite3`), filesBelow(target.root).length], [before, 2]);
});

Deno.test("a transfer refuses bad modes, missing definitions and a type that differs", async () => {
  await using source = await filledRepository();
  await using target = await emptyRepository();
  const transfer = (options: object) =>
    Butler.transferFrom(target.butler, source.butler, source.refs.slice(0, 3), options);
  await assertFails(transfer({ transfer: "move" }), "InvalidArgument", /owns its files/);
  await assertFails(Butler.transferFrom(target.butler, source.butler, ["stats"] as never), "InvalidArgument");
  await assertFails(transfer({ registerDatasetTypes: false }), "MissingDatasetType", /"stats"/);
  await run(Butler.registerDatasetType(target.butler, { name: "seeing", dimensions: ["visit"], storageClass: "Plot" }));
  await assertFails(transfer({}), "Conflict", /"seeing" is StructuredDataDict .* but Plot/);
  await run(Butler.removeDatasetTypes(target.butler, "seeing"));
  await assertFails(transfer({ transferDimensions: false }), "MissingRecord");
});

testEachDatabase("records can be transferred alone", async (database) => {
  await using source = await filledRepository(database);
  await using target = await emptyRepository(database);
  const items = [source.refs[0], { instrument, exposure: 2 }];
  // The instrument, the detector, and the exposure with its filter, day and group.
  assert.equal(await run(Butler.transferRecordsFrom(target.butler, source.butler, items)), 6);
  assert.equal(await run(Butler.transferRecordsFrom(target.butler, source.butler, items)), 0);
  const exposures = await run(Query.records(source.butler, "exposure", { dataId: { instrument, exposure: 2 } }));
  assert.deepEqual([await run(Query.records(target.butler, "exposure")), await allDatasets(target.butler)], [
    exposures,
    [],
  ]);
});

Deno.test("files that the source only points at are pointed at by auto, and copied in by copy", async () => {
  await using source = await sampleRepository();
  const path = `${source.scratch}/shared.yaml`;
  await Deno.writeTextFile(path, "a: 1");
  const datasets = [0, 1].map((id) => ({ type: "stats", dataId: detector(id) }));
  const refs = await run(Butler.ingest(source.butler, [{ path, datasets }], { transfer: "direct" }));
  for (const transfer of ["auto", "copy"] as const) {
    await using target = await emptyRepository();
    await run(Butler.transferFrom(target.butler, source.butler, refs, { transfer }));
    const expected = transfer === "auto" ? path : `${target.root}/r1/stats/stats_Cam_D0_r1.yaml`;
    assert.deepEqual([await pathOf(target.butler, refs[0]), await pathOf(target.butler, refs[1])], [
      expected,
      expected,
    ]);
  }
});

Deno.test("a composite that is stored in parts travels by transfer and by archive, but not by export", async () => {
  const part = "StructuredDataDict";
  const config = {
    storageClasses: { Pair: { pytype: "dict", components: { left: part, right: part } } },
    datastore: { checksum: true, composites: { disassembled: { Pair: true } } },
  };
  await using source = await sampleRepository({ config });
  await run(
    Butler.registerDatasetType(source.butler, { name: "pair", dimensions: ["detector"], storageClass: "Pair" }),
  );
  const value = { left: { a: 1 }, right: { b: 2 } };
  const ref = await run(Butler.put(source.butler, "pair", detector(0), value));
  await using copied = await emptyRepository("sqlite", { config });
  await using zipped = await emptyRepository("sqlite", { config });
  await run(Butler.transferFrom(copied.butler, source.butler, [ref]));
  await run(Butler.ingestZip(zipped.butler, await run(Butler.retrieveZip(source.butler, [ref], source.scratch))));
  for (const { butler } of [copied, zipped]) assert.deepEqual(await run(Butler.get(butler, ref)), value);
  await assertFails(
    Butler.exportDatasets(source.butler, { datasets: [ref] }, { directory: source.scratch }),
    "Unsupported",
    /parts/,
  );
});

Deno.test("datasets in an in-memory datastore can be transferred to files", async () => {
  const cls = "lsst.daf.butler.datastores.inMemoryDatastore.InMemoryDatastore";
  await using source = await sampleRepository({ config: { datastore: { cls } } });
  await using target = await emptyRepository();
  const ref = await run(Butler.put(source.butler, "stats", detector(0), { a: 1 }));
  await assertFails(
    Butler.transferFrom(target.butler, source.butler, [ref], { transfer: "unsafe_direct" }),
    "Unsupported",
  );
  await run(Butler.transferFrom(target.butler, source.butler, [ref]));
  assert.deepEqual(await run(Butler.get(target.butler, ref)), { a: 1 });
});

Deno.test("a transfer inside a transaction is undone with it", async () => {
  await using source = await filledRepository();
  await using target = await emptyRepository();
  const files = filesBelow(target.root);
  const undone = Butler.transaction(target.butler, async (tx) => {
    assert.equal((await run(Butler.transferFrom(tx, source.butler, source.refs))).added.length, 5);
    throw new Error("stop");
  });
  await assertFails(undone, "Unexpected", /^stop$/);
  assert.deepEqual([await run(Butler.datasetTypes(target.butler)), filesBelow(target.root)], [[], files]);
});
