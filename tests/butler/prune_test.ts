import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { Butler, Datastore, run } from "../../mod.ts";
import { filesBelow } from "../support/folders.ts";
import { assertFails } from "../support/outcomes.ts";
import { detector, sampleRepository, testEachDatabase } from "../support/repository.ts";

const items = [0, 1, 2].map((id) => ({ type: "stats", dataId: detector(id), value: { id } }));

testEachDatabase("pruning untags, unstores or purges", async (database) => {
  await using repo = await sampleRepository({ database, open: { tags: ["good"] } });
  const { butler } = repo;
  const refs = await run(Butler.putMany(butler, items));
  await assertFails(Butler.pruneDatasets(butler, refs, { purge: true }), "InvalidArgument", /unstore/);
  await assertFails(
    Butler.pruneDatasets(butler, refs, { purge: true, unstore: true, disassociate: false }),
    "InvalidArgument",
  );
  await assertFails(Butler.pruneDatasets(butler, refs, { tags: ["r1"] }), "WrongCollectionType");
  await assertFails(Butler.pruneDatasets(butler, refs, { tags: [] }), "InvalidArgument");
  await run(Butler.pruneDatasets(butler, [refs[0]]));
  await run(Butler.pruneDatasets(butler, [refs[1]], { unstore: true, disassociate: false }));
  await run(Butler.pruneDatasets(butler, [refs[2]], { unstore: true, purge: true }));
  assert.deepEqual(await run(Butler.findMany(butler, items, { collections: "good" })), [undefined, refs[1], undefined]);
  assert.deepEqual(await run(Butler.findMany(butler, items)), [refs[0], refs[1], undefined]);
  assert.deepEqual(repo.files(), ["r1/stats/stats_Cam_D0_r1.yaml"]);
  await assertFails(Butler.put(butler, refs[0], { again: true }), "Conflict", /already stored/);
  await run(Butler.put(butler, refs[1], { again: true }));
  assert.deepEqual(await run(Butler.get(butler, items[1])), { again: true });
});

testEachDatabase("runs, other collections and dataset types are removed, and leave no folders", async (database) => {
  await using repo = await sampleRepository({
    database,
    open: { run: "u/me/r1", tags: ["good"], chains: { all: ["u/me/r1"] } },
  });
  const { butler } = repo;
  const refs = await run(Butler.putMany(butler, items.slice(1), { tags: [] }));
  await run(Butler.putMany(butler, [items[0]]));
  await assertFails(Butler.removeRuns(butler, "u/me/r1"), "StillReferenced", /"all"/);
  await assertFails(Butler.removeRuns(butler, "all"), "WrongCollectionType");
  await assertFails(Butler.removeRuns(butler, "u/*"), "InvalidArgument", /pattern/);
  await assertFails(Butler.pruneCollection(butler, "u/me/r1", { unstore: true }), "InvalidArgument", /purge/);
  await assertFails(Butler.pruneCollection(butler, "good", { unstore: true, purge: true }), "InvalidArgument");
  await assertFails(Butler.removeDatasetTypes(butler, "s*"), "StillReferenced");
  await run(Butler.pruneCollection(butler, "good", { unstore: true }));
  assert.equal(repo.files().length, 2);
  await run(Butler.removeRuns(butler, "u/me/r1", { unlinkFromChains: true }));
  assert.deepEqual([existsSync(`${repo.root}/u`), await run(Butler.findMany(butler, refs))], [false, [
    undefined,
    undefined,
  ]]);
  await run(Butler.pruneCollection(butler, "all"));
  assert.deepEqual(await run(Butler.removeDatasetTypes(butler, "s*")), ["seeing", "stats"]);
  assert.deepEqual((await run(Butler.datasetTypes(butler))).map(({ name }) => name), ["flat"]);
});

testEachDatabase("a delete that fails after its commit is finished later", async (database) => {
  let isBroken = true;
  const wrapAdapter: Butler.OpenOptions["wrapAdapter"] = (adapter) => ({
    ...adapter,
    remove: (uri) => isBroken ? Promise.reject(new Error("disk gone")) : adapter.remove!(uri),
  });
  await using repo = await sampleRepository({ database, open: { wrapAdapter } });
  const refs = await run(Butler.putMany(repo.butler, items));
  await assertFails(
    Butler.pruneDatasets(repo.butler, refs, { purge: true, unstore: true }),
    "Unexpected",
    /committed.*disk gone/,
  );
  const [again] = await run(Butler.putMany(repo.butler, [items[0]]));
  isBroken = false;
  assert.equal(await run(Datastore.emptyTrash(repo.butler)), 3);
  assert.deepEqual([await run(Butler.get(repo.butler, again)), repo.files().length], [{ id: 0 }, 1]);
});

Deno.test("artifacts are retrieved into a new folder, with their paths or without", async () => {
  await using repo = await sampleRepository();
  const refs = await run(Butler.putMany(repo.butler, items));
  await run(Butler.retrieveArtifacts(repo.butler, refs, `${repo.scratch}/deep`));
  assert.deepEqual(filesBelow(`${repo.scratch}/deep`), repo.files());
  const retrieveFlat = (overwrite: boolean) =>
    Butler.retrieveArtifacts(repo.butler, [refs[1]], `${repo.scratch}/flat`, { preservePath: false, overwrite });
  await run(retrieveFlat(false));
  await assertFails(retrieveFlat(false), "AlreadyExists");
  await run(retrieveFlat(true));
  assert.equal(await Deno.readTextFile(`${repo.scratch}/flat/stats_Cam_D1_r1.yaml`), "id: 1\n");
  await assertFails(
    Butler.retrieveArtifacts(repo.butler, refs, repo.scratch, { transfer: "move" as "copy" }),
    "InvalidArgument",
  );
});
