import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { Butler, Datastore, Resource, run, unwrap } from "../../mod.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { python } from "../support/reference.ts";
import { detector, instrument, sampleRepository, testEachDatabase } from "../support/repository.ts";

const STORES = "lsst.daf.butler.datastores";
const memory = { datastore: { cls: `${STORES}.inMemoryDatastore.InMemoryDatastore` } };
const file = (name: string, more = {}) => ({
  datastore: { cls: `${STORES}.fileDatastore.FileDatastore`, name, records: { table: `${name}_records` }, ...more },
});
const chain = (datastores: unknown[], more = {}) => ({
  datastore: { cls: `${STORES}.chainedDatastore.ChainedDatastore`, datastores, ...more },
});
const visit = { instrument, visit: 1 };

async function holders(butler: Butler.Butler, ref: Butler.DatasetRef) {
  return (await run(Datastore.artifacts(butler, [ref])))[0].map(({ datastore }) => datastore.replace(/@.*/, ""));
}

testEachDatabase(
  "a nested chain puts to each child that accepts, and reads from the first that has it",
  async (database) => {
    const picky = file("picky", { constraints: { reject: ["all"], accept: [{ "instrument<Cam>": ["visit+"] }] } });
    const inner = chain([file("main"), picky], { datastore_constraints: [{ constraints: { reject: ["flat"] } }, {}] });
    const config = chain([memory, inner], { datastore_constraints: [{ constraints: { accept: ["stats"] } }, {}] });
    await using repo = await sampleRepository({ database, config });
    const { butler } = repo;
    assert.deepEqual(unwrap(Datastore.list(butler)).map(({ isEphemeral }) => isEphemeral), [true, false, false]);
    const stats = await run(Butler.put(butler, "stats", detector(0), { a: 1 }));
    const seeing = await run(Butler.put(butler, "seeing", visit, { b: 2 }));
    assert.deepEqual(await holders(butler, stats), ["InMemoryDatastore", "main"]);
    assert.deepEqual(await holders(butler, seeing), ["main", "picky"]);
    await assertFails(
      Butler.put(butler, "flat", { ...detector(0), physical_filter: "Cam-g" }, {}),
      "NotAccepted",
      /"flat"/,
    );
    for (const ref of [stats, seeing]) {
      const uri = await run(Butler.getUri(butler, ref));
      assert.equal(uri.scheme, "file");
      await run(Resource.remove(uri));
    }
    assert.deepEqual(await run(Butler.getMany(butler, [stats, seeing])), [{ a: 1 }, { b: 2 }]);
    await run(Butler.removeRuns(butler, "r1"));
    assert.deepEqual([repo.files(), await holders(butler, stats)], [[], []]);
  },
);

testWith([REFERENCE], "both programs read and delete in one chain, and a move reaches every child", async () => {
  await using repo = await sampleRepository({ config: chain([memory, file("one"), file("two")]) });
  const item = { path: `${repo.scratch}/in.yaml`, type: "stats", dataId: detector(0) };
  await Deno.writeTextFile(item.path, "a: 1\n");
  const [ours] = await run(Butler.ingest(repo.butler, [item], { transfer: "move" }));
  assert.deepEqual([existsSync(item.path), await holders(repo.butler, ours)], [false, ["one", "two"]]);
  assert.deepEqual((await python("datasets.get", repo.root, ["r1"], [item]))[0].value, { a: 1 });
  const [theirs] = await python("datasets.put", repo.root, "r1", [{ type: "seeing", dataId: visit, value: { b: 2 } }]);
  assert.deepEqual([await holders(repo.butler, theirs), await run(Butler.get(repo.butler, theirs))], [["one", "two"], {
    b: 2,
  }]);
  await python("datasets.remove_runs", repo.root, ["r1"]);
  assert.deepEqual(repo.files(), []);
});

Deno.test("an in-memory datastore rolls back, takes no files, and ends with its butler", async () => {
  await using repo = await sampleRepository({ config: memory });
  const { butler } = repo;
  const ref = await run(Butler.put(butler, "stats", detector(0), { a: 1 }));
  await Butler.transaction(butler, async (tx) => {
    await run(Butler.pruneDatasets(tx, [ref], { purge: true, unstore: true }));
    await run(Butler.put(tx, "stats", detector(1), {}));
    throw new Error("undo");
  })();
  assert.deepEqual([await run(Butler.get(butler, ref)), repo.files()], [{ a: 1 }, []]);
  await assertFails(Butler.ingest(butler, [{ path: "/a.yaml", type: "stats", dataId: detector(1) }]), "Unsupported");
  await using other = await run(Butler.open(repo.root));
  assert.deepEqual(await run(Butler.existence(other, ref)), { registered: true, recorded: false, stored: false });
  const uri = await run(Butler.getUri(butler, ref));
  assert.equal(await run(Resource.exists(uri)), true);
  await run(Butler.close(butler));
  assert.equal(await run(Resource.exists(uri)), false);
});

Deno.test("look-ups go from instrument to dataset type to dimensions to storage class", async () => {
  const named = (name: string) => `${name}/{run}_{id}`;
  const templates = {
    "instrument<Other>": { stats: named("other") },
    "instrument<Cam>": { int: named("instrument") },
    "count": named("overruled"),
    "stats": named("type"),
    "detector+": named("overruled"),
    "visit+instrument": named("dimensions"),
    "StructuredDataDict": named("class"),
  };
  await using repo = await sampleRepository({ config: { datastore: { templates } } });
  await run(
    Butler.registerDatasetType(repo.butler, {
      name: "count",
      dimensions: ["detector"],
      storageClass: "int",
    }),
  );
  const refs = await run(Butler.putMany(repo.butler, [
    { type: "count", dataId: detector(0), value: 1 },
    { type: "stats", dataId: detector(0), value: {} },
    { type: "seeing", dataId: visit, value: {} },
    { type: "flat", dataId: { ...detector(0), physical_filter: "Cam-g" }, value: {} },
  ]));
  const folders = (await run(Datastore.artifacts(repo.butler, refs))).map(([{ path }]) => path.split("/")[0]);
  assert.deepEqual(folders, ["instrument", "type", "dimensions", "class"]);
});

Deno.test("validation reports the problems of every child at once", async () => {
  await using sound = await sampleRepository();
  await run(Butler.validateConfiguration(sound.butler));
  const one = file("one", { templates: { stats: "{run}/{visit}", "instrument<Nikon>": { seeing: "{run}/{id}" } } });
  const two = file("two", { formatters: { statz: "x" }, templates: { seeing: "{visit}" } });
  await using repo = await sampleRepository({ config: chain([one, two]) });
  const { message } = await assertFails(Butler.validateConfiguration(repo.butler), "ValidationFailed");
  for (const problem of [/needs \{visit\}/, /"Nikon"/, /"statz"/, /needs \{run\} or \{id\}/]) {
    assert.match(message, problem);
  }
  const narrowed = Butler.validateConfiguration(repo.butler, { ignore: ["stats", "seeing", "statz"] });
  assert.equal((await assertFails(narrowed, "ValidationFailed")).message.split("\n").length, 2);
});

Deno.test("file stores that name no record table each get one, however they are nested", async () => {
  const plain = { datastore: { cls: `${STORES}.fileDatastore.FileDatastore` } };
  await using repo = await sampleRepository({ config: chain([plain, chain([plain, plain]), plain]) });
  const ref = await run(Butler.put(repo.butler, "stats", detector(0), { a: 1 }));
  assert.deepEqual([(await holders(repo.butler, ref)).length, repo.files().length], [4, 4]);
  await run(Butler.removeRuns(repo.butler, "r1"));
  assert.deepEqual(repo.files(), []);
});
