import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Butler, run } from "../../mod.ts";
import { INDEX_NAME } from "../../lib/butler/exchange/zip_index.ts";
import { bytesSource } from "../../lib/formats/mod.ts";
import { readZip, writeZip } from "../../lib/formats/zip.ts";
import { collect } from "../../lib/resource/mod.ts";
import { filesBelow } from "../support/folders.ts";
import { assertFails } from "../support/outcomes.ts";
import { detector, sampleRepository, testEachDatabase } from "../support/repository.ts";
import { allDatasets, allValues, emptyRepository, exportAll, filledRepository } from "./fixtures.ts";

const archivesIn = (folder: string) => filesBelow(folder).filter((path) => path.endsWith(".zip"));

testEachDatabase("an archive stays one file until its last dataset is removed", async (database) => {
  await using source = await filledRepository();
  await using target = await emptyRepository(database);
  const archive = await run(Butler.retrieveZip(source.butler, source.refs, `${source.scratch}/zips`));
  await assertFails(
    Butler.retrieveZip(source.butler, source.refs, `${source.scratch}/zips`, { overwrite: false }),
    "AlreadyExists",
  );
  assert.equal((await run(Butler.ingestZip(target.butler, archive, { dryRun: true }))).added.length, 5);
  assert.deepEqual(await allDatasets(target.butler), []);

  await run(Butler.ingestZip(target.butler, archive, { transfer: "copy" }));
  await assertFails(Butler.ingestZip(target.butler, archive, { transfer: "move" }), "Conflict", /5 of its datasets/);
  assert.equal((await run(Butler.ingestZip(target.butler, archive, { skipExisting: true }))).present.length, 5);
  const [last, ...others] = source.refs;
  await run(Butler.pruneDatasets(target.butler, others, { unstore: true, purge: true }));
  assert.deepEqual([await run(Butler.get(target.butler, last)), archivesIn(target.root).length], [{ mean: 0.5 }, 1]);
  await run(Butler.pruneDatasets(target.butler, [last], { unstore: true, purge: true }));
  assert.deepEqual([archivesIn(target.root), archivesIn(source.scratch).length], [[], 1]);
});

Deno.test("an archive can be moved in, or left where it is", async () => {
  await using source = await filledRepository();
  const archive = await run(Butler.retrieveZip(source.butler, source.refs, `${source.scratch}/a #b`));
  for (const [transfer, inside, outside] of [["direct", 0, 1], ["move", 1, 0]] as const) {
    await using target = await emptyRepository();
    await run(Butler.ingestZip(target.butler, archive, { transfer }));
    assert.deepEqual(await allValues(target.butler), await allValues(source.butler));
    assert.deepEqual([archivesIn(target.root).length, archivesIn(source.scratch).length], [inside, outside]);
  }
});

Deno.test("datasets in an archive can be retrieved, exported, transferred and packed again", async () => {
  await using source = await filledRepository();
  await using packed = await emptyRepository();
  const { refs, scratch } = source;
  await run(Butler.ingestZip(packed.butler, await run(Butler.retrieveZip(source.butler, refs, `${scratch}/first`))));
  const [file] = await run(Butler.retrieveArtifacts(packed.butler, [refs[0]], `${scratch}/files`));
  assert.equal(await Deno.readTextFile(file.path), "mean: 0.5\n");
  await assertFails(
    Butler.exportDatasets(packed.butler, { datasets: refs }, { directory: scratch }),
    "Unsupported",
    /"copy"/,
  );
  await exportAll(packed.butler, `${scratch}/out`);
  const again = await run(Butler.retrieveZip(packed.butler, refs, `${scratch}/second`));
  const ways = [
    (butler: Butler.Butler) => Butler.importDatasets(butler, { directory: `${scratch}/out` }),
    (butler: Butler.Butler) => Butler.transferFrom(butler, packed.butler, refs),
    (butler: Butler.Butler) => Butler.ingestZip(butler, again),
  ];
  for (const way of ways) {
    await using target = await emptyRepository();
    await run(way(target.butler));
    assert.deepEqual(await allValues(target.butler), await allValues(source.butler));
  }
});

Deno.test("files of one name, and archives of one name, do not replace each other", async () => {
  await using source = await sampleRepository();
  await using target = await emptyRepository();
  const refs = [];
  for (const id of [0, 1, 2]) {
    const path = `${source.scratch}/${id}/same 100%.yaml`;
    await Deno.mkdir(`${source.scratch}/${id}`);
    await Deno.writeTextFile(path, `id: ${id}`);
    const item = { path, type: "stats", dataId: detector(id), id: `00000000-0000-7000-8000-00000000000${id}` };
    refs.push(...await run(Butler.ingest(source.butler, [item], { transfer: "direct" })));
  }
  const groups = [refs.slice(0, 1), refs.slice(1, 2), refs];
  for (const some of groups) {
    const archive = await run(Butler.retrieveZip(source.butler, some, source.scratch));
    await run(Butler.ingestZip(target.butler, archive, { skipExisting: true }));
  }
  assert.deepEqual(await run(Butler.getMany(target.butler, refs)), [{ id: 0 }, { id: 1 }, { id: 2 }]);
});

Deno.test("a damaged archive is refused, on the way in or on reading", async () => {
  await using source = await filledRepository();
  await using target = await emptyRepository();
  const bytes = await Deno.readFile((await run(Butler.retrieveZip(source.butler, source.refs, source.scratch))).path);
  const members = await readZip(bytesSource(bytes));
  const without = (dropped: RegExp) =>
    collect(writeZip(
      [...members].filter(([name]) => !dropped.test(name)).map(([name, { chunks }]) => ({
        name,
        compress: true,
        content: chunks,
      })),
    ));
  const path = `${source.scratch}/damaged.zip`;
  const cases = [
    [new Uint8Array(), /not a zip archive/],
    [bytes.subarray(0, bytes.length >> 1), /cut short/],
    [await without(new RegExp(INDEX_NAME)), /no _butler_zip_index/],
    [await without(/seeing/), /seeing.*not in it/],
  ] as const;
  for (const [content, message] of cases) {
    await Deno.writeFile(path, content);
    await assertFails(Butler.ingestZip(target.butler, path), "CorruptData", message);
  }
  assert.deepEqual(await allDatasets(target.butler), []);

  bytes[Buffer.from(bytes).indexOf("mean: 0.5") + 6] ^= 1;
  await Deno.writeFile(path, bytes);
  await run(Butler.ingestZip(target.butler, path));
  await assertFails(Butler.get(target.butler, source.refs[0]), "CorruptData", /damaged/);
  await assertFails(Butler.retrieveArtifacts(target.butler, [source.refs[0]], `${target.scratch}/out`), "CorruptData");
  assert.deepEqual(await run(Butler.get(target.butler, source.refs[1])), { mean: 1.5 });
});

Deno.test("no archive is left when a file is missing", async () => {
  await using source = await filledRepository();
  await Deno.remove((await run(Butler.getUri(source.butler, source.refs[1]))).path);
  await assertFails(Butler.retrieveZip(source.butler, source.refs, source.scratch), "NotFound", /stats_Cam_D1/);
  await assertFails(Butler.retrieveZip(source.butler, [], source.scratch), "InvalidArgument", /no datasets/);
  assert.ok(filesBelow(source.scratch).every((path) => path.startsWith("repo/")));
});
