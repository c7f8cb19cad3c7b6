import assert from "node:assert/strict";
import { Butler, Query, run } from "../../mod.ts";
import * as Collections from "../../lib/api/collections.ts";
import { parseExport } from "../../lib/butler/exchange/read_export.ts";
import { formatExport } from "../../lib/butler/exchange/write_export.ts";
import { encodeText } from "../../lib/text/decode.ts";
import { EMPTY_TIMESPAN, makeTimespan, timespansOverlap, UNBOUNDED_TIMESPAN } from "../../lib/time/mod.ts";
import { filesBelow } from "../support/folders.ts";
import { assertFails } from "../support/outcomes.ts";
import { detector, night, sampleRepository, testEachDatabase } from "../support/repository.ts";
import { allDatasets, allValues, emptyRepository, exportAll, filledRepository } from "./fixtures.ts";

const exportText = async (butler: Butler.Butler, directory: string) =>
  await Deno.readTextFile((await exportAll(butler, directory)).file.path);

testEachDatabase(
  "importing twice changes nothing, and a second move takes only the files that are stored",
  async (database) => {
    await using source = await filledRepository();
    await using target = await emptyRepository(database);
    const directory = `${source.scratch}/out`;
    const text = await exportText(source.butler, directory);
    const first = await run(Butler.importDatasets(target.butler, { directory, transfer: "move" }));
    assert.deepEqual(filesBelow(directory), ["export.yaml"]);
    const files = filesBelow(target.root);

    await exportAll(source.butler, directory);
    const edited = filesBelow(directory).at(-1)!;
    await Deno.writeTextFile(`${directory}/${edited}`, "mean: 9.5\n");
    const second = await run(Butler.importDatasets(target.butler, { directory, transfer: "move" }));
    assert.deepEqual([first.added.length, second.added, second.present], [5, [], first.added]);
    assert.deepEqual([filesBelow(target.root), filesBelow(directory)], [files, ["export.yaml", edited]]);
    assert.deepEqual(await allValues(target.butler), await allValues(source.butler));
    assert.equal(await exportText(target.butler, `${target.scratch}/again`), text);
  },
);

testEachDatabase("a second import restores what was removed since the first", async (database) => {
  await using source = await filledRepository();
  await using target = await emptyRepository(database);
  const directory = `${source.scratch}/out`;
  const text = await exportText(source.butler, directory);
  await run(Butler.importDatasets(target.butler, { directory }));
  await run(Butler.pruneDatasets(target.butler, [source.refs[0]], { disassociate: false, unstore: true }));
  await run(Butler.pruneDatasets(target.butler, [source.refs[1]], { unstore: true, purge: true }));
  await run(
    Collections.decertify(target.butler, "calib", "flat", { end: night(3) }, { dataIds: [source.refs[3].dataId] }),
  );
  const { added } = await run(Butler.importDatasets(target.butler, { directory }));
  assert.deepEqual(added, source.refs.slice(0, 2));
  assert.equal(await exportText(target.butler, `${target.scratch}/again`), text);
});

Deno.test("timespans go through an export file to the nanosecond, and an empty one stays empty", async () => {
  await using repo = await emptyRepository();
  const spans = [
    EMPTY_TIMESPAN,
    UNBOUNDED_TIMESPAN,
    makeTimespan(night(1) + 1n, night(1) + 2n),
    makeTimespan(night(1)),
  ];
  const { universe } = repo.butler;
  const memberships = spans.map((timespan) => ({ collection: "calib", ids: [crypto.randomUUID()], timespan }));
  const manifest = { universe, records: new Map(), collections: [], types: [], files: [], memberships };
  const read = parseExport([...formatExport(universe, manifest)].join(""));
  assert.deepEqual(read.memberships, memberships);
  assert.ok(!timespansOverlap(read.memberships[0].timespan!, UNBOUNDED_TIMESPAN));
});

Deno.test("an export can leave out records and files, point at files, and rewrite paths", async () => {
  await using source = await filledRepository();
  const datasets = [source.refs[0], { ...source.refs[0], type: "stats.part" }];
  const written = async (selection: Butler.ExportSelection, options: Butler.ExportOptions) => {
    const { file } = await run(
      Butler.exportDatasets(source.butler, selection, { directory: source.scratch, ...options }),
    );
    return parseExport(await Deno.readTextFile(file.path));
  };
  const path = "r1/stats/stats_Cam_D0_r1.yaml";
  const bare = await written({ datasets, elements: [] }, {});
  assert.deepEqual([bare.records.size, bare.files.map((file) => file.path)], [0, [path]]);
  const direct = await written({ datasets, elements: ["detector"] }, { transfer: "direct" });
  assert.deepEqual([[...direct.records.keys()], direct.files[0].path], [["detector"], `file://${source.root}/${path}`]);
  const renamed = await written({ datasets }, { rewrite: (file) => ({ ...file, path: "x.yaml" }) });
  assert.equal(renamed.files[0].path, "x.yaml");
  const records = { detector: await run(Query.records(source.butler, "detector")) };
  assert.equal((await written({ records }, {})).records.get("detector")!.length, 4);
  assert.deepEqual((await written({}, {})).files, []);
  assert.ok(filesBelow(source.scratch).every((name) => name.startsWith("repo/") || name === "export.yaml"));
});

Deno.test("a file outside the datastore is exported under its template's name", async () => {
  await using source = await sampleRepository();
  const path = `${source.scratch}/outside.yaml`;
  await Deno.writeTextFile(path, "a: 1");
  await run(Butler.ingest(source.butler, [{ path, type: "stats", dataId: detector(2) }], { transfer: "direct" }));
  await exportAll(source.butler, `${source.scratch}/out`);
  assert.deepEqual(filesBelow(`${source.scratch}/out`), ["export.yaml", "r1/stats/stats_Cam_D2_r1.yaml"]);
});

Deno.test("an export that cannot be whole writes nothing", async () => {
  await using source = await filledRepository();
  const [directory, selection] = [`${source.scratch}/out`, { datasets: source.refs }];
  const exporting = (options: object) => Butler.exportDatasets(source.butler, selection, options);
  await assertFails(exporting({ directory, transfer: "move" }), "InvalidArgument", /"move"/);
  await assertFails(exporting({ transfer: "copy" }), "InvalidArgument", /needs a directory/);
  await assertFails(exporting({ directory, filename: "export.json" }), "Unsupported", /\.yaml/);
  await Deno.remove((await run(Butler.getUri(source.butler, source.refs[0]))).path);
  await assertFails(exporting({ directory, transfer: "copy" }), "NotFound", /stats_Cam_D0/);
  await run(Butler.pruneDatasets(source.butler, [source.refs[0]], { disassociate: false, unstore: true }));
  await assertFails(exporting({ directory, transfer: "copy" }), "DatasetNotFound", /"stats"/);
  assert.ok(filesBelow(source.scratch).every((name) => name.startsWith("repo/")));
});

Deno.test("exported calibrations import into an empty repository, chains and all", async () => {
  await using source = await filledRepository();
  await using target = await emptyRepository();
  const directory = `${source.scratch}/calibs`;
  const { datasets } = await run(Butler.exportCalibrations(source.butler, directory));
  assert.deepEqual(datasets, source.refs.slice(3));
  await assertFails(Butler.exportCalibrations(source.butler, directory), "AlreadyExists");
  await run(Butler.importDatasets(target.butler, { directory }));
  const found = Butler.get(target.butler, "flat", datasets[0].dataId, {
    collections: "all",
    at: night(4),
  });
  assert.deepEqual(await run(found), { flat: 0 });
  const none = await run(Butler.exportCalibrations(source.butler, `${directory}2`, { datasetTypes: ["bias*"] }));
  assert.deepEqual(none.datasets, []);
});

Deno.test("an import can skip records and files, and reads any Unicode encoding and line end", async () => {
  await using source = await filledRepository();
  const directory = `${source.scratch}/out`;
  const text = await exportText(source.butler, directory);
  await using target = await emptyRepository();
  await assertFails(
    Butler.importDatasets(target.butler, { directory, skipDimensions: ["detectr"] }),
    "InvalidDataId",
    /detector/,
  );
  await assertFails(Butler.importDatasets(target.butler, { directory, skipDimensions: ["detector"] }), "MissingRecord");
  const content = encodeText(text.replaceAll("\n", "\r\n"), { encoding: "utf-16" });
  const { added } = await run(Butler.importDatasets(target.butler, { content, withoutDatastore: true }));
  assert.equal(added.length, 5);
  assert.equal(await run(Butler.exists(target.butler, added[0])), false);
  await run(Butler.importDatasets(target.butler, { directory, skipDimensions: ["detector"], recordSizes: false }));
  assert.deepEqual(await allValues(target.butler), await allValues(source.butler));
});

Deno.test("a damaged export is refused by name, and nothing is written", async () => {
  await using source = await filledRepository();
  await using target = await emptyRepository();
  const directory = `${source.scratch}/out`;
  const text = await exportText(source.butler, directory);
  const cases = [
    ["", "CorruptData", /not an export file/],
    ["a: [", "CorruptData", /line 1/],
    [text.replace("version: 1.0.2", "version: 2.0.0"), "Unsupported", /2\.0\.0/],
    [text.replace("type: dataset_type", "type: datatype"), "CorruptData", /\("flat"\): the type "datatype"/],
    [text.replace("    path:", "    file:"), "CorruptData", /"path" is missing/],
    [text.replace(/!uuid '\w/, "!uuid 'x"), "InvalidArgument", /line \d+.*not a UUID/],
    [text.replace(/encoded: \w\w/, "encoded: ff"), "CorruptData", /region/],
    [text.replace("path: r1/", "path: ../../r1/"), "CorruptData", /leads out of/],
    [text.replace("element: group", "element: grup"), "InvalidDataId", /"grup"/],
    [text.replace("full_name:", "fullname:"), "InvalidArgument", /fullname/],
    [text.replace("  - z-inner\n", "  - elsewhere\n"), "MissingCollection", /elsewhere/],
    [text.replace(source.refs[0].id, source.refs[1].id), "CorruptData", /have one ID/],
    [text.replace(source.refs[1].id, crypto.randomUUID()), "DatasetNotFound", /"best" lists/],
  ] as const;
  for (const [content, kind, message] of cases) {
    await assertFails(Butler.importDatasets(target.butler, { content, directory }), kind, message);
  }
  await assertFails(Butler.importDatasets(target.butler, { directory: source.scratch }), "NotFound", /export\.yaml/);
  assert.deepEqual([await run(Collections.query(target.butler)), await run(Butler.datasetTypes(target.butler))], [
    [],
    [],
  ]);
});

testEachDatabase("an import that clashes with a dataset leaves that dataset alone", async (database) => {
  await using source = await filledRepository();
  await using target = await sampleRepository({ database });
  const own = await run(Butler.put(target.butler, "stats", detector(0), { own: true }));
  const directory = `${source.scratch}/out`;
  await exportAll(source.butler, directory);
  await assertFails(Butler.importDatasets(target.butler, { directory, transfer: "move" }), "Conflict", /"stats"/);
  assert.deepEqual([await allDatasets(target.butler), target.files().length], [[own], 1]);
  assert.deepEqual([await run(Butler.get(target.butler, own)), filesBelow(directory).length], [{ own: true }, 6]);
});
