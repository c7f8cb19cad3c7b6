import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { Butler, Datastore, run } from "../../mod.ts";
import { assertFails } from "../support/outcomes.ts";
import { detector, sampleRepository, testEachDatabase } from "../support/repository.ts";

const PURGE = { purge: true, unstore: true };

function source(folder: string, id: number, name = `in ${id}.yaml`) {
  Deno.mkdirSync(folder, { recursive: true });
  Deno.writeTextFileSync(`${folder}/${name}`, `id: ${id}\n`);
  return { path: `${folder}/${name}`, type: "stats", dataId: detector(id) };
}

testEachDatabase("each mode places, records and later deletes the right file", async (database) => {
  await using repo = await sampleRepository({ database });
  const { butler } = repo;
  const named = "r1/stats/stats_Cam_D0_r1.yaml";
  const outside = `file://${repo.scratch}/in%200.yaml`;
  const cases = [
    // Mode, whether the source is inside the root, recorded path, link, whether the source outlives the dataset.
    ["copy", false, named, "none", true],
    ["move", false, named, "none", false],
    ["link", false, named, "hard", true],
    ["hardlink", false, named, "hard", true],
    ["symlink", false, named, `${repo.scratch}/in 0.yaml`, true],
    ["relsymlink", false, named, "../../../in 0.yaml", true],
    ["auto", false, named, "hard", true],
    ["auto", true, "own/in 0.yaml", "none", false],
    ["inplace", true, "own/in 0.yaml", "none", false],
    ["split", true, "own/in 0.yaml", "none", false],
    ["split", false, outside, "none", true],
    ["direct", false, outside, "none", true],
  ] as const;
  for (const [transfer, inside, path, link, survives] of cases) {
    const item = source(inside ? `${repo.root}/own` : repo.scratch, 0);
    const refs = await run(Butler.ingest(butler, [item], { transfer }));
    const [[artifact]] = await run(Datastore.artifacts(butler, refs));
    const file = decodeURIComponent(artifact.uri.path);
    const info = Deno.lstatSync(file);
    const made = info.isSymlink ? Deno.readLinkSync(file) : info.nlink === 2 ? "hard" : "none";
    assert.deepEqual([transfer, artifact.path, artifact.size, made], [transfer, path, 6, link]);
    assert.deepEqual(await run(Butler.get(butler, refs[0])), { id: 0 });
    await run(Butler.pruneDatasets(butler, refs, PURGE));
    assert.deepEqual([transfer, existsSync(item.path), repo.files()], [transfer, survives, []]);
  }
});

testEachDatabase("a file with several datasets goes with the last of them", async (database) => {
  await using repo = await sampleRepository({ database });
  const datasets = [0, 1].map((id) => ({ type: "stats", dataId: detector(id) }));
  const refs = await run(Butler.ingest(repo.butler, [{ path: source(repo.scratch, 5).path, datasets }]));
  await run(Butler.pruneDatasets(repo.butler, [refs[0]], PURGE));
  assert.deepEqual(await run(Butler.get(repo.butler, refs[1])), { id: 5 });
  // Its name is the first dataset's, which a new dataset with that data ID must not take.
  await run(Butler.put(repo.butler, "stats", detector(0), { id: 0 }));
  assert.deepEqual(await run(Butler.getMany(repo.butler, datasets)), [{ id: 0 }, { id: 5 }]);
  await run(Butler.pruneDatasets(repo.butler, [refs[1]], PURGE));
  assert.equal(repo.files().length, 1);
});

testEachDatabase("a conflict is reported before any file is touched, or is skipped", async (database) => {
  const writes: string[] = [];
  const wrapAdapter: Butler.OpenOptions["wrapAdapter"] = (adapter) => ({
    ...adapter,
    stageFrom: (uri, ...rest) => (writes.push(uri.path), adapter.stageFrom!(uri, ...rest)),
  });
  await using repo = await sampleRepository({ database, open: { wrapAdapter } });
  const stored = await run(Butler.put(repo.butler, "stats", detector(0), { put: true }));
  const items = [1, 0].map((id) => source(repo.scratch, id));
  await assertFails(Butler.ingest(repo.butler, items, { transfer: "move" }), "Conflict", /detector: 0.*already stored/);
  assert.deepEqual([writes, items.map(({ path }) => existsSync(path))], [[], [true, true]]);
  const refs = await run(Butler.ingest(repo.butler, items, { transfer: "move", skipExisting: true }));
  assert.deepEqual([refs[1], writes.length], [stored, 1]);
  assert.deepEqual(await run(Butler.getMany(repo.butler, refs)), [{ id: 1 }, { put: true }]);
  assert.deepEqual(items.map(({ path }) => existsSync(path)), [false, true]);
  await assertFails(Butler.ingest(repo.butler, items, { transfer: "move" }), "Conflict", /all 2 datasets/);
});

Deno.test("one bad file stops the whole ingest", async () => {
  await using repo = await sampleRepository();
  const good = source(repo.scratch, 0);
  const ingest = (bad: Butler.IngestItem, transfer: Butler.IngestMode) =>
    Butler.ingest(repo.butler, [good, bad], { transfer });
  const other = source(repo.scratch, 1);
  for (const transfer of ["move", "direct"] as const) {
    await assertFails(ingest({ ...other, path: `${repo.scratch}/gone.yaml` }, transfer), "NotFound", /gone\.yaml/);
  }
  await assertFails(ingest(source(repo.scratch, 1, "a.json"), "move"), "InvalidArgument", /a\.json.*\.yaml/);
  await assertFails(ingest(other, "inplace"), "InvalidArgument", /not inside/);
  await assertFails(ingest(other, "cpy" as "copy"), "InvalidArgument", /"copy"/);
  await assertFails(ingest({ ...other, dataId: detector(0) }, "move"), "Conflict");
  assert.deepEqual([existsSync(good.path), repo.files(), await run(Butler.find(repo.butler, good))], [
    true,
    [],
    undefined,
  ]);
});

Deno.test("ingest takes a formatter, a folder for relative paths, and no sizes", async () => {
  await using repo = await sampleRepository();
  await Deno.writeTextFile(`${repo.scratch}/a.json`, `{"a": 1}`);
  const item = {
    path: "a.json",
    type: "stats",
    dataId: detector(0),
    formatter: "lsst.daf.butler.formatters.json.JsonFormatter",
  };
  const refs = await run(Butler.ingest(repo.butler, [item], { directory: repo.scratch, recordSizes: false }));
  const [[{ size, path }]] = await run(Datastore.artifacts(repo.butler, refs));
  assert.deepEqual([size, path, await run(Butler.get(repo.butler, refs[0]))], [-1, "r1/stats/stats_Cam_D0_r1.json", {
    a: 1,
  }]);
});

Deno.test("a move never takes away the file of another dataset", async () => {
  await using repo = await sampleRepository();
  const ref = await run(Butler.put(repo.butler, "stats", detector(0), { a: 1 }));
  const item = { path: repo.files()[0], type: "stats", dataId: detector(1) };
  const moved = await run(Butler.ingest(repo.butler, [item], { transfer: "move" }));
  assert.deepEqual(await run(Butler.getMany(repo.butler, [ref, ...moved])), [{ a: 1 }, { a: 1 }]);
});

Deno.test("the repository's own files outlive a dataset that names them", async () => {
  await using repo = await sampleRepository();
  for (const [id, transfer] of (["inplace", "move"] as const).entries()) {
    const items = [{ path: "butler.yaml", type: "stats", dataId: detector(id) }];
    await run(Butler.pruneDatasets(repo.butler, await run(Butler.ingest(repo.butler, items, { transfer })), PURGE));
    assert.deepEqual([existsSync(`${repo.root}/butler.yaml`), repo.files()], [true, []]);
  }
});

Deno.test("a # is part of a folder's name, and a file that it hides is explained", async () => {
  await using home = await sampleRepository();
  await using repo = await sampleRepository({ root: `${home.scratch}/50%ab #1` });
  const item = source(`${home.scratch}/in#2`, 0, "a#b.yaml");
  await assertFails(Butler.ingest(repo.butler, [item]), "NotFound", /"#b.yaml" was taken as a fragment.*%23/);
  const options = { directory: `${home.scratch}/in#2`, transfer: "copy" } as const;
  const refs = await run(Butler.ingest(repo.butler, [{ ...item, path: "a%23b.yaml" }], options));
  await run(Butler.retrieveArtifacts(repo.butler, refs, `${home.scratch}/out#3`));
  assert.equal(repo.files().length, 1);
  assert.ok(existsSync(`${home.scratch}/out#3/${repo.files()[0]}`));
});
