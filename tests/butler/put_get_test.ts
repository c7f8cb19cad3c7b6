import assert from "node:assert/strict";
import { Butler, Collections, Formats, run, unwrap, Uri } from "../../mod.ts";
import { filesBelow, temporaryFolder } from "../support/folders.ts";
import { assertFails } from "../support/outcomes.ts";
import { detector, instrument, night, sampleRepository, testEachDatabase } from "../support/repository.ts";

testEachDatabase("a dataset is put, found and got by data ID, reference and UUID", async (database) => {
  await using repo = await sampleRepository({ database });
  const { butler } = repo;
  const id = { instrument, visit: 1 };
  const ref = await run(Butler.put(butler, "seeing", id, { fwhm: 0.71 }));
  const implied = { band: "g", day_obs: 20240101, physical_filter: "Cam-g" };
  assert.deepEqual(ref, { id: ref.id, type: "seeing", dataId: { ...id, ...implied }, run: "r1" });
  assert.match(ref.id, /^[0-9a-f]{8}-[0-9a-f]{4}-7[0-9a-f]{3}-[89ab]/);
  assert.deepEqual(await run(Butler.find(butler, "seeing", id)), ref);
  assert.deepEqual(await run(Butler.find(butler, ref.id)), ref);
  assert.equal(await run(Butler.find(butler, "seeing", { instrument, visit: 2 })), undefined);
  for (const get of [Butler.get(butler, "seeing", id), Butler.get(butler, ref), Butler.get(butler, ref.id)]) {
    assert.deepEqual(await run(get), { fwhm: 0.71 });
  }
  const handle = await run(Butler.getDeferred(butler, "seeing", id));
  assert.deepEqual([handle.ref, await run(handle.get())], [ref, { fwhm: 0.71 }]);
  assert.equal(new TextDecoder().decode(await run(Butler.getBytes(butler, ref))), "fwhm: 0.71\n");
  const path = unwrap(Uri.osPath(await run(Butler.getUri(butler, ref))));
  assert.equal(path, `${repo.root}/r1/seeing/20240101/g/Cam-g/1/seeing_Cam_g_Cam-g_1_r1.yaml`);
});

testEachDatabase("collections are searched in order, through chains and restrictions", async (database) => {
  await using repo = await sampleRepository({ database, open: { tags: ["best"] } });
  await run(
    Butler.putMany(repo.butler, [0, 1].map((id) => ({ type: "stats", dataId: detector(id), value: { in: 1 } }))),
  );
  const second = await run(Butler.derive(repo.butler, { run: "r2", tags: [], chains: { both: ["r2", "r1"] } }));
  await run(Butler.put(second, "stats", detector(0), { in: 2 }));
  const keys = [0, 1].map((id) => ({ type: "stats", dataId: detector(id) }));
  const search = (collections: Butler.SearchPath) => run(Butler.getMany(second, keys, { collections }));
  assert.deepEqual(second.collections, ["r2"]);
  assert.deepEqual(await search("both"), [{ in: 2 }, { in: 1 }]);
  assert.deepEqual(await search(["best", "r2"]), [{ in: 1 }, { in: 1 }]);
  assert.deepEqual(await search([{ name: "r2", datasetTypes: ["see*"] }, "r1"]), [{ in: 1 }, { in: 1 }]);
  assert.deepEqual(await search([{ name: "r2", datasetTypes: [/st|stats/] }, "r1"]), [{ in: 2 }, { in: 1 }]);
  await assertFails(Butler.getMany(second, keys, { collections: [] }), "DatasetNotFound", /empty list/);
  await assertFails(Butler.getMany(second, keys, { collections: ["r3"] }), "MissingCollection", /r3/);
});

testEachDatabase("data IDs take alternate keys, fields of records and defaults", async (database) => {
  await using repo = await sampleRepository({ database });
  const { butler } = repo;
  await run(
    Butler.registerDatasetType(butler, { name: "raw", dimensions: ["exposure", "detector"], storageClass: "int" }),
  );
  const ref = await run(Butler.put(butler, "raw", { instrument, exposure: "CAM_2", detector: "D3" }, 7));
  const spellings = [
    { exposure: 2, detector: "3" },
    { "exposure.obs_id": "CAM_2", "detector.id": 3 },
    { obs_id: "CAM_2", full_name: "D3" },
    { day_obs: 20240102, seq_num: 2, detector: 3 },
  ];
  for (const dataId of spellings) assert.deepEqual(await run(Butler.find(butler, "raw", dataId)), ref);
  await assertFails(Butler.find(butler, "raw", { exposure: 2, detector: "D9" }), "MissingRecord", /D9/);
  await assertFails(Butler.find(butler, "raw", { exposure: 2, detecter: 3 }), "InvalidDataId", /"detector"/);
  await assertFails(Butler.find(butler, "raw", { exposure: 1, obs_id: "CAM_2", detector: 3 }), "MissingRecord");
  const strict = await run(Butler.derive(butler, { inferDefaults: false }));
  await assertFails(Butler.find(strict, "raw", spellings[0]), "InvalidDataId", /lacks "instrument"/);
  const told = await run(Butler.derive(strict, { dataId: { instrument, detector: 3 } }));
  assert.deepEqual(await run(Butler.find(told, "raw", { exposure: 2 })), ref);
});

testEachDatabase("a calibration is found for an exposure or a time", async (database) => {
  await using repo = await sampleRepository({ database });
  const dataId = { ...detector(0), physical_filter: "Cam-g" };
  await run(Collections.register(repo.butler, "calib", "CALIBRATION"));
  for (const day of [1, 3]) {
    const writer = await run(Butler.derive(repo.butler, { run: `flats/${day}` }));
    const ref = await run(Butler.put(writer, "flat", dataId, { day }));
    await run(Collections.certify(writer, "calib", [ref], { begin: night(day), end: night(day + 2) }));
  }
  const reader = await run(Butler.derive(repo.butler, { collections: ["calib"] }));
  assert.deepEqual(await run(Butler.get(reader, "flat", { detector: 0, exposure: 1 })), { day: 1 });
  assert.deepEqual(await run(Butler.get(reader, "flat", { detector: 0, obs_id: "CAM_3" })), { day: 3 });
  assert.deepEqual(await run(Butler.get(reader, "flat", dataId, { at: night(3) - 1n })), { day: 1 });
  assert.deepEqual(await run(Butler.get(reader, "flat", dataId, { at: night(3) })), { day: 3 });
  await assertFails(Butler.get(reader, "flat", dataId, { at: night(9) }), "DatasetNotFound");
  await assertFails(Butler.get(reader, "flat", dataId), "AmbiguousCalibration");
});

testEachDatabase("a refused put names its cause and leaves nothing behind", async (database) => {
  await using repo = await sampleRepository({ database });
  const { butler } = repo;
  await run(Butler.put(butler, "stats", detector(0), { first: true }));
  const before = Array.from(Deno.readDirSync(`${repo.root}/r1`), ({ name }) => name);
  const files = repo.files();
  await assertFails(Butler.put(butler, "stat", detector(1), {}), "MissingDatasetType", /"stat".*"stats"/);
  await assertFails(Butler.put(butler, "stats", { instrument }, {}), "InvalidDataId", /lacks "detector"/);
  await assertFails(Butler.put(butler, "stats", detector(99), {}), "MissingRecord", /"detector".*99/);
  await assertFails(Butler.put(butler, "seeing", { instrument, visit: 1, band: "r" }, {}), "InvalidDataId", /"band"/);
  await assertFails(Butler.put(butler, "stats", detector(0), { first: false }), "Conflict", /detector: 0/);
  await assertFails(Butler.put(butler, "stats", detector(1), [1]), "InvalidArgument", /takes an object/);
  await assertFails(
    Butler.put(butler, "seeing", { instrument, visit: 1 }, {}, { run: "r9" }),
    "MissingCollection",
    /r9/,
  );
  await assertFails(Butler.put(butler, "seeing", { instrument, visit: 1 }, {}, { tags: ["t"] }), "MissingCollection");
  const items = [1, 2, 1].map((id) => ({ type: "stats", dataId: detector(id), value: {} }));
  await assertFails(Butler.putMany(butler, items), "Conflict");
  await assertFails(Butler.putMany(butler, items.slice(1), { signal: AbortSignal.abort() }), "Aborted");
  await using reader = await run(Butler.open(repo.root, { collections: ["r1"] }));
  await assertFails(Butler.put(reader, "stats", detector(1), {}, { run: "r1" }), "ReadOnly", /read-only/);
  await assertFails(Butler.derive(reader, { run: "r2" }), "ReadOnly");
  assert.deepEqual(repo.files(), files);
  assert.deepEqual(Array.from(Deno.readDirSync(repo.root), ({ name }) => name).filter((name) => /^r/.test(name)), [
    "r1",
  ]);
  assert.deepEqual(Array.from(Deno.readDirSync(`${repo.root}/r1`), ({ name }) => name), before);
  assert.deepEqual(await run(Butler.findMany(reader, items)), [undefined, undefined, undefined]);
  assert.deepEqual(await run(Butler.get(reader, "stats", detector(0))), { first: true });
});

testEachDatabase("concurrent puts succeed and fail one by one", async (database) => {
  await using repo = await sampleRepository({ database, detectors: 40 });
  const ids = [...Array(40).keys(), 7, 99];
  const results = await Promise.all(
    ids.map((id, index) => Butler.put(repo.butler, "stats", detector(id), { index })()),
  );
  const failures = results.flatMap((result) => result._tag === "Left" ? result.left.kind : []);
  assert.deepEqual(failures, ["Conflict", "MissingRecord"]);
  assert.deepEqual(await run(Butler.get(repo.butler, "stats", detector(7))), { index: 7 });
  assert.equal(repo.files().length, 40);
});

Deno.test("existence tells registered from recorded from stored, and places can be predicted", async () => {
  await using repo = await sampleRepository();
  const { butler } = repo;
  const predicted = await run(Butler.getUri(butler, "stats", detector(0), { predict: true }));
  await assertFails(Butler.getUri(butler, "stats", detector(0)), "DatasetNotFound");
  const items = [0, 1, 2, 3].map((id) => ({ type: "stats", dataId: detector(id), value: { id } }));
  const refs = await run(Butler.putMany(butler, items.slice(0, 3)));
  assert.deepEqual({ ...await run(Butler.getUri(butler, refs[0])), fragment: "predicted" }, { ...predicted });
  await Deno.remove(unwrap(Uri.osPath(await run(Butler.getUri(butler, refs[1])))));
  await run(Butler.pruneDatasets(butler, [refs[2]], { unstore: true, disassociate: false }));
  const found = await run(Butler.existenceMany(butler, items));
  assert.deepEqual(found.map((state) => Object.values(state).filter(Boolean).length), [3, 2, 1, 0]);
  assert.deepEqual(await Promise.all(refs.map((ref) => run(Butler.exists(butler, ref)))), [true, false, false]);
  assert.equal(await run(Butler.exists(butler, refs[1], { checkFiles: false })), true);
  await assertFails(Butler.exists(butler, { ...refs[0], run: "other" }), "Conflict");
  await assertFails(Butler.get(butler, refs[1]), "NotFound", /"stats".*detector: 1.*stats_Cam_D1_r1\.yaml/);
  await assertFails(Butler.get(butler, refs[2]), "DatasetNotFound", /no datastore/);
  await Deno.writeTextFile(unwrap(Uri.osPath(predicted)), "id: 12345\n");
  await assertFails(Butler.get(butler, refs[0]), "CorruptData", /10 bytes, but 6/);
});

Deno.test("opening and creating refuse what is not there, or there already, and write nothing", async () => {
  await using folder = await temporaryFolder();
  await assertFails(Butler.open(`${folder.path}/none`, { run: "r" }), "MissingRepository", /none/);
  await assertFails(Butler.open(folder.path, { run: "r" }), "NotARepository", /butler\.yaml/);
  await assertFails(
    Butler.create(`${folder.path}/r`, { config: { datastore: { cls: "x.Tape" } } }),
    "Unsupported",
    /Tape/,
  );
  assert.deepEqual([...Deno.readDirSync(folder.path)], []);
  await run(Butler.create(folder.path));
  await assertFails(Butler.create(folder.path), "AlreadyExists");
  await run(Butler.create(folder.path, { overwrite: true }));
  await assertFails(Butler.open(folder.path, { run: "new", collections: ["absent"] }), "MissingCollection", /absent/);
  await assertFails(Butler.open(folder.path, { collections: ["new"] }), "MissingCollection");
  assert.deepEqual(filesBelow(folder.path), ["butler.yaml", "gen3.sqlite3"]);
  await using butler = await run(Butler.open(folder.path, { writable: true }));
  const type = { name: "raw", dimensions: ["visit"], storageClass: "int" };
  await assertFails(
    Butler.registerDatasetType(butler, { ...type, dimensions: ["visitt"] }),
    "InvalidDataId",
    /"raw".*"visitt"/,
  );
  await assertFails(Butler.registerDatasetType(butler, { ...type, storageClass: "itn" }), "InvalidArgument", /"itn"/);
  await assertFails(Butler.registerDatasetType(butler, { ...type, name: "a b" }), "InvalidArgument");
  assert.deepEqual(await run(Butler.datasetTypes(butler)), []);
});

Deno.test("text that would change when stored is refused, and a mapping of columns can be got as a table", async () => {
  await using repo = await sampleRepository();
  const { butler } = repo;
  await run(Butler.registerDatasetType(butler, { name: "rows", dimensions: ["detector"], storageClass: "ArrowTable" }));
  const halved = { name: ["🔭".slice(1)] };
  await assertFails(Butler.put(butler, "rows", detector(0), halved), "InvalidArgument", /half of a surrogate pair/);
  await assertFails(Formats.encode(halved.name[0], ".txt"), "InvalidArgument", /half of a surrogate pair/);
  assert.deepEqual(await run(Butler.get(butler, await run(Butler.put(butler, "stats", detector(1), halved)))), halved);
  const ref = await run(Butler.put(butler, "stats", detector(0), { name: ["🔭"] }));
  const table = await run(Butler.get<Formats.Table>(butler, ref, { storageClass: "ArrowAstropy" }));
  assert.deepEqual(unwrap(Formats.rows(table)), [{ name: "🔭" }]);
});
