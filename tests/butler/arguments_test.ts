// Slips that only a type checker would catch, and `deno run` has none.
import assert from "node:assert/strict";
import { Butler, Collections, Datastore, Dimensions, Formats, Provenance, Resource, run } from "../../mod.ts";
import { assertFails } from "../support/outcomes.ts";
import { detector, sampleRepository } from "../support/repository.ts";

const PURGE = { purge: true, unstore: true };

Deno.test("an option that a function does not have is refused, and nothing changes", async () => {
  await using repo = await sampleRepository();
  const { butler, root } = repo;
  const ref = await run(Butler.put(butler, "stats", detector(0), { a: 1 }));
  const type = { name: "dark", dimensions: [], storageClass: "StructuredDataDict" };
  const cases = [
    [Butler.pruneDatasets(butler, [ref], { ...PURGE, dryRun: true }), /no option "dryRun" here; the options are/],
    [Butler.pruneDatasets(butler, [ref], { purge: "false", unstore: "false" }), /"purge" takes true or false/],
    [Butler.removeRuns(butler, "r1", { unstore: false }), /no option "unstore"/],
    [Provenance.unlink(butler, [ref], { collection: "other" }), /did you mean "collections"/],
    [Butler.open(root, { writeable: true }), /did you mean "writable"/],
    [Butler.open(root, { chains: ["r1"] }), /"chains" takes a plain object, not a list/],
    [Butler.open(root, { run: null }), /"run" takes text, not null/],
    [Provenance.lineage(butler, { type: "stats", dataId: detector(0) }), /a reference or a UUID is needed/],
    [Resource.write(`${root}/butler.yaml`, "", { clobber: false }), /no option "clobber"/],
    [Resource.transfer(`${root}/butler.yaml`, `${root}/copy`, { transfer: "link" }), /the options are mode/],
    [Formats.read(`${root}/butler.yaml`, { columns: ["a"] }), /no option "columns"/],
    [Butler.open(root, "r1"), /Expected an object with some of collections, run.*not a string/],
    [Butler.put(butler, "stats", detector(1), {}, { collection: "other" }), /no option "collection"/],
    [Butler.get(butler, ref, { columns: ["a"] }), /no option "columns"/],
    [Butler.registerDatasetType(butler, { ...type, calibration: true }), /did you mean "isCalibration"/],
    [Collections.decertify(butler, "calib", "flat", {}, { dataId: detector(0) }), /did you mean "dataIds"/],
    [Dimensions.insertRecords(butler, "instrument", [], { skip_existing: true }), /did you mean "skipExisting"/],
  ];
  for (const [effect, message] of cases) await assertFails(effect, "InvalidArgument", message);
  assert.deepEqual([await run(Butler.get(butler, ref)), repo.files().length], [{ a: 1 }, 1]);
});

Deno.test("a list may be any iterable or its only item, and a bad item is named", async () => {
  await using repo = await sampleRepository({ open: { tags: "best", chains: { all: "r1" } } });
  const { butler } = repo;
  assert.deepEqual([butler.tags, (await run(Collections.get(butler, "all"))).children], [["best"], ["r1"]]);
  const ref = await run(Butler.put(butler, "stats", detector(0), { a: 1 }));
  const shouted = { ...ref, id: ref.id.toUpperCase() };
  assert.deepEqual(await run(Butler.getMany(butler, new Set([ref, shouted]))), [{ a: 1 }, { a: 1 }]);

  const key = { type: "stats", dataId: detector(0) };
  await assertFails(Butler.pruneDatasets(butler, [key], PURGE), "InvalidArgument", /dataset reference.*not a mapping/);
  await assertFails(Datastore.artifacts(butler, [ref.id]), "InvalidArgument", /dataset reference.*not a string/);
  await assertFails(Butler.getMany(butler, [ref, undefined]), "InvalidArgument", /not undefined \(item 2 of 2\)/);
  await assertFails(Butler.putMany(butler, [{ dataId: detector(1), value: {} }]), "InvalidArgument", /item 1 lacks/);
  await run(Butler.pruneDatasets(butler, shouted, PURGE));
  assert.deepEqual(repo.files(), []);
});

Deno.test("a purge that names its run spares the datasets of any other", async () => {
  await using repo = await sampleRepository();
  const ref = await run(Butler.put(repo.butler, "stats", detector(0), {}));
  await assertFails(Butler.pruneDatasets(repo.butler, [ref], { ...PURGE, run: "r2" }), "Conflict", /only run "r2"/);
  assert.equal(repo.files().length, 1);
  await run(Butler.pruneDatasets(repo.butler, [ref], { ...PURGE, run: "r1" }));
  assert.deepEqual(repo.files(), []);
});

Deno.test("a run whose name looks like a glob can be moved and removed, and takes no other with it", async () => {
  await using repo = await sampleRepository();
  const refs = [];
  for (const name of ["r*", "r[*]", "r[1]", "r1"]) {
    await run(Collections.register(repo.butler, name));
    refs.push(await run(Butler.put(repo.butler, "stats", detector(0), {}, { run: name })));
  }
  await using target = await sampleRepository();
  await run(Butler.transferFrom(target.butler, repo.butler, [refs[0]]));
  assert.deepEqual((await run(Collections.query(target.butler))).map(({ name }) => name), ["r*", "r1"]);
  await assertFails(Butler.removeRuns(repo.butler, "r?"), "InvalidArgument", /not patterns/);
  await run(Butler.removeRuns(repo.butler, "r*"));
  await run(Provenance.unlink(repo.butler, [refs[2]], { collections: ["r[1]"] }));
  const states = await run(Butler.existenceMany(repo.butler, refs));
  assert.deepEqual(states.map(({ stored }) => stored), [false, true, false, true]);
});

Deno.test("an export can be imported from a stream", async () => {
  await using source = await sampleRepository();
  await using target = await sampleRepository();
  const datasets = [await run(Butler.put(source.butler, "stats", detector(0), { a: 1 }))];
  const directory = `${source.scratch}/out`;
  await run(Butler.exportDatasets(source.butler, { datasets }, { directory, transfer: "copy" }));
  await assertFails(
    Butler.importDatasets(target.butler, { content: {} }),
    "InvalidArgument",
    /text, bytes or a stream/,
  );
  const { readable: content } = await Deno.open(`${directory}/export.yaml`);
  await run(Butler.importDatasets(target.butler, { directory, content }));
  assert.deepEqual(await run(Butler.get(target.butler, datasets[0])), { a: 1 });
});
