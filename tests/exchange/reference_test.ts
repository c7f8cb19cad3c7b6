import assert from "node:assert/strict";
import { Butler, Query, run } from "../../mod.ts";
import * as Dimensions from "../../lib/api/dimensions.ts";
import { parseExport } from "../../lib/butler/exchange/read_export.ts";
import { EMPTY_TIMESPAN, UNBOUNDED_TIMESPAN } from "../../lib/time/mod.ts";
import { filesBelow, temporaryFolder } from "../support/folders.ts";
import { REFERENCE, SAMPLE_DATA, SAMPLES, testWith } from "../support/needs.ts";
import { python } from "../support/reference.ts";
import { instrument, sampleRepository, testEachDatabase } from "../support/repository.ts";
import { allDatasets, allValues, emptyRepository, exportAll, filledRepository } from "./fixtures.ts";

async function assertSameRows(ours: { root: string }, theirs: { root: string }) {
  const rows = await python("exchange.rows", theirs.root);
  assert.deepEqual(await python("exchange.rows", ours.root), rows);
  return rows;
}

const readExport = async (path: string) => parseExport(await Deno.readTextFile(path));

testEachDatabase("each program imports the other's export to the same rows", async (database) => {
  await using source = await filledRepository(database);
  const [byUs, byThem] = [`${source.scratch}/ours`, `${source.scratch}/theirs`];
  await exportAll(source.butler, byUs);
  await python("exchange.export_all", source.root, byThem);
  assert.deepEqual(filesBelow(byUs), filesBelow(byThem));

  await using ours = await emptyRepository(database);
  await using theirs = await emptyRepository(database);
  await run(Butler.importDatasets(ours.butler, { directory: byThem, transfer: "copy" }));
  await python("exchange.import_file", theirs.root, `${byUs}/export.yaml`, byUs, "copy");
  const rows = await assertSameRows(ours, theirs);
  assert.deepEqual([rows.dataset.length, rows.dataset_calibs.length, rows.collection_chain.length], [5, 3, 4]);
  assert.deepEqual(await allValues(ours.butler), await allValues(source.butler));
  assert.deepEqual(await python("exchange.values", theirs.root), await allValues(source.butler));
}, [REFERENCE]);

testWith([REFERENCE], "a visit exported by its data ID brings its definition, system and exposures", async () => {
  await using source = await filledRepository();
  const dataId = { instrument, visit: 1 };
  const [byUs, byThem] = [`${source.scratch}/ours.yaml`, `${source.scratch}/theirs.yaml`];
  await run(Butler.exportDatasets(source.butler, { dataIds: [dataId] }, { filename: byUs }));
  await python("exchange.export_data_id", source.root, byThem, dataId);
  assert.deepEqual(await readExport(byUs), await readExport(byThem));

  await using target = await emptyRepository();
  await run(Butler.importDatasets(target.butler, { filename: byUs }));
  for (const element of ["visit", "visit_definition", "visit_system_membership", "exposure", "visit_detector_region"]) {
    assert.equal((await run(Query.records(target.butler, element))).length, 1, element);
  }
});

testWith([REFERENCE], "empty, unbounded and missing timespans of records survive either program's export", async () => {
  await using source = await sampleRepository();
  const days = [EMPTY_TIMESPAN, UNBOUNDED_TIMESPAN, null].map((timespan, id) => ({ instrument, id, timespan }));
  await run(Dimensions.insertRecords(source.butler, "day_obs", days));
  const dataIds = days.map(({ id }) => ({ instrument, day_obs: id }));
  const filename = `${source.scratch}/days.yaml`;
  await run(Butler.exportDatasets(source.butler, { dataIds }, { filename }));
  await using theirs = await emptyRepository();
  await python("exchange.import_file", theirs.root, filename);
  assert.deepEqual(await run(Query.records(theirs.butler, "day_obs", { orderBy: "day_obs" })), days);

  await python("exchange.export_data_id", source.root, filename, dataIds[0]);
  await using ours = await emptyRepository();
  await run(Butler.importDatasets(ours.butler, { filename }));
  assert.deepEqual(await run(Query.records(ours.butler, "day_obs")), [days[0]]);
});

testEachDatabase("each program ingests and reads the other's zip archive", async (database) => {
  await using source = await filledRepository(database);
  const byUs = await run(Butler.retrieveZip(source.butler, source.refs, `${source.scratch}/ours`));
  const byThem = await python("exchange.make_zip", source.root, `${source.scratch}/theirs/`);
  await using ours = await emptyRepository(database);
  await using theirs = await emptyRepository(database);
  await run(Butler.ingestZip(ours.butler, byThem, { transfer: "copy" }));
  await python("exchange.ingest_zip", theirs.root, byUs.path, source.root);
  const [ourRows, theirRows] = [await python("exchange.rows", ours.root), await python("exchange.rows", theirs.root)];
  for (const table of ["dataset", "dataset_tags", "dataset_location", "file_datastore_records", "visit"]) {
    assert.deepEqual(ourRows[table], theirRows[table], table);
  }
  const values = await allValues(source.butler);
  for (const { root, butler } of [ours, theirs]) {
    assert.deepEqual(await allValues(butler), values);
    assert.deepEqual(await python("exchange.values", root), values);
  }
}, [REFERENCE]);

testWith([REFERENCE], "a folder of retrieved files, once zipped, is an archive for either program", async () => {
  await using source = await filledRepository();
  const refs = source.refs.filter((ref) => ref.run === "r1");
  await run(
    Butler.retrieveArtifacts(source.butler, refs, `${source.scratch}/files`, { writeIndex: true, preservePath: false }),
  );
  const archive = await python("exchange.zip_folder", `${source.scratch}/files`);
  await using ours = await emptyRepository();
  await using theirs = await emptyRepository();
  await run(Butler.ingestZip(ours.butler, archive, { transfer: "copy" }));
  await python("exchange.ingest_zip", theirs.root, archive, source.root);
  const values = await allValues(source.butler);
  const expected = Object.fromEntries(refs.map(({ id }) => [id, values[id]]));
  assert.deepEqual([await allValues(ours.butler), await python("exchange.values", theirs.root)], [expected, expected]);
});

testEachDatabase("a transfer gives the rows and files that the reference's gives", async (database) => {
  await using source = await filledRepository(database);
  await using ours = await emptyRepository(database);
  await using theirs = await emptyRepository(database);
  await run(Butler.transferFrom(ours.butler, source.butler, source.refs));
  assert.equal(await python("exchange.transfer", source.root, theirs.root), 5);
  await assertSameRows(ours, theirs);
  assert.deepEqual(filesBelow(ours.root), filesBelow(theirs.root));
  assert.deepEqual(await python("exchange.values", ours.root), await allValues(source.butler));
}, [REFERENCE]);

const inUniverse = async (version: number) =>
  await emptyRepository("sqlite", { dimensionConfig: await python("exchange.universe_config", version) });

testWith([REFERENCE], "transfers between universes are allowed and refused as in the reference", async () => {
  const refused = [];
  for (const [from, to] of [[7, 8], [8, 6], [1, 8]]) {
    await using source = await inUniverse(from);
    await using ours = await inUniverse(to);
    await using theirs = await inUniverse(to);
    await python("exchange.populate", source.root);
    for (const ref of await allDatasets(source.butler)) {
      const outcome = await Butler.transferFrom(ours.butler, source.butler, [ref])();
      const expected = await python("exchange.transfer", source.root, theirs.root, ref.type);
      assert.equal(outcome._tag, expected === 1 ? "Right" : "Left", `${ref.type} from ${from} to ${to}`);
      if (outcome._tag === "Left") refused.push(outcome.left.message.match(/"per_\w+"|universe \d/g)!.join(" "));
    }
    await assertSameRows(ours, theirs);
  }
  assert.deepEqual(refused, ['"per_exposure" universe 1 universe 8']);
});

const UNIVERSE_0 = `
version: 0
data:
- {type: dimension, element: instrument, records: [{name: Cam, class_name: none.Such}]}
- {type: dimension, element: physical_filter, records: [{instrument: Cam, name: Cam-y, band: y}]}
- {type: dimension, element: visit_system, records: [{instrument: Cam, id: 0, name: single}]}
- type: dimension
  element: exposure
  records:
  - {instrument: Cam, id: 7, physical_filter: Cam-y, obs_id: e7, day_obs: 20161231, group_name: g7, group_id: 7}
- type: dimension
  element: visit
  records:
  - instrument: Cam
    id: 7
    physical_filter: Cam-y
    visit_system: 0
    name: v7
    seeing: 0.8
    datetime_begin: 2016-12-31 23:59:50.250000
    datetime_end: 2017-01-01 00:00:20
- {type: run, name: old}
- {type: collection, collection_type: TAGGED, name: picked}
- {type: collection, collection_type: CHAINED, name: both, children: [[picked, [notes]], old]}
- {type: dataset_type, name: notes, dimensions: [instrument, visit_system, visit], storage_class: StructuredDataDict}
- type: dataset
  dataset_type: notes
  run: old
  records: [{dataset_id: 12, data_id: {instrument: Cam, visit: 7}, path: notes.yaml}]
- {type: associations, collection: picked, collection_type: TAGGED, dataset_ids: [12]}
`;

testWith([REFERENCE], "an export of universe 0 is converted as the reference converts it", async () => {
  await using folder = await temporaryFolder();
  await Deno.writeTextFile(`${folder.path}/export.yaml`, UNIVERSE_0);
  await Deno.writeTextFile(`${folder.path}/notes.yaml`, "a: 1");
  for (const version of [2, 8]) {
    await using ours = await inUniverse(version);
    await using theirs = await inUniverse(version);
    const { warnings } = await run(Butler.importDatasets(ours.butler, { directory: folder.path, transfer: "copy" }));
    await python("exchange.import_file", theirs.root, `${folder.path}/export.yaml`, folder.path, "copy");
    const rows = await assertSameRows(ours, theirs);
    assert.deepEqual([rows.day_obs?.length, warnings.length], version === 8 ? [2, 1] : [undefined, 0]);
  }
  await using dated = await emptyRepository();
  await run(Butler.importDatasets(dated.butler, { directory: folder.path, dayOffsets: { Cam: 43_200 } }));
  const [day, ...others] = await run(Query.records(dated.butler, "day_obs"));
  const noon = BigInt(Date.UTC(2016, 11, 31, 12)) * 1_000_000n;
  assert.deepEqual([day.id, day.timespan, others], [20161231, { begin: noon, end: noon + 86_400_000_000_000n }, []]);
});

for (const name of ["dc2", "hsc-check", "hsc-rc2-subset"]) {
  testEachDatabase(
    `the real export ${name} imports to the reference's rows, and again to no more`,
    async (database) => {
      await using ours = await emptyRepository(database);
      await using theirs = await emptyRepository(database);
      const [filename, directory] = [`${SAMPLE_DATA}/exports/${name}.yaml`, `${ours.scratch}/files`];
      const { files } = await readExport(filename);
      for (const { path } of files) {
        await Deno.mkdir(`${directory}/${path}`.replace(/[^/]*$/, ""), { recursive: true });
        await Deno.writeTextFile(`${directory}/${path}`, "");
      }
      const first = await run(Butler.importDatasets(ours.butler, { filename, directory }));
      const second = await run(Butler.importDatasets(ours.butler, { filename, directory }));
      assert.deepEqual([first.added.length, second.added.length, second.present.length], [
        files.length,
        0,
        files.length,
      ]);
      await python("exchange.import_file", theirs.root, filename, directory, "auto");
      assert.ok((await assertSameRows(ours, theirs)).detector.length > 0);
      assert.deepEqual(filesBelow(ours.root), filesBelow(theirs.root));
    },
    [REFERENCE, SAMPLES],
  );
}
