// Repositories with nothing on a local disk: the registry in PostgreSQL, the configuration and the files on S3.
import assert from "node:assert/strict";
import { Butler, Dimensions, Resource, run, unwrap } from "../../mod.ts";
import { butler as command } from "../cli/run.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { freshPostgres, POSTGRES } from "../support/postgres.ts";
import { startPython } from "../support/reference.ts";
import { detector, SAMPLE_TYPES, sampleRecords } from "../support/repository.ts";
import { startS3 } from "../support/s3.ts";

const { instrument, detector: detectors } = sampleRecords();
const RECORDS = { instrument, detector: detectors };
const item = (id: number) => ({ type: "stats", dataId: detector(id), value: { id } });

testWith([POSTGRES, REFERENCE], "both programs work on PostgreSQL and S3", async (t) => {
  await using s3 = await startS3();
  await using reference = startPython(s3.env);
  await using folder = await temporaryFolder();
  const { env } = s3;
  const creators = {
    async "ours"(root: string, config: Record<string, Record<string, string | boolean>>) {
      await run(Butler.create(root, { config, env }));
      await using butler = await run(Butler.open(root, { writable: true, env }));
      for (const [name, records] of Object.entries(RECORDS)) await run(Dimensions.insertRecords(butler, name, records));
      await run(Butler.registerDatasetType(butler, SAMPLE_TYPES[0]));
    },
    "the reference's": (root: string, config: unknown) =>
      reference.call("datasets.create", root, config, RECORDS, [SAMPLE_TYPES[0]]),
  };
  for (const [whose, create] of Object.entries(creators)) {
    await t.step(`in a repository of ${whose}`, async () => {
      const root = `${await s3.makeBucket()}some/repo`;
      await create(root, { registry: await freshPostgres(), datastore: { checksum: true } });
      const runs = ["u/ours", "u/theirs"];
      await using butler = await run(Butler.open(root, { run: runs[0], env }));
      const [local, remote] = [`${folder.path}/2.yaml`, `${await s3.makeBucket()}3.yaml`];
      const files = [local, remote].map((path, at) => ({ ...item(2 + at), path }));
      const writeSources = () =>
        Promise.all(files.map(({ path, value }) => run(Resource.write(path, `id: ${value.id}\n`, { env }))));
      const all = [0, 1, 2, 3].map(item);

      await writeSources();
      const ours = await run(Butler.putMany(butler, all.slice(0, 2)));
      ours.push(...await run(Butler.ingest(butler, files, { transfer: "move" })));
      assert.equal(await run(Resource.exists(remote, { env })), false);
      const seen = await reference.call("datasets.get", root, [runs[0]], all);
      assert.deepEqual(seen, all.map(({ value }, at) => ({ ref: ours[at], value })));

      await writeSources();
      const theirs = await reference.call("datasets.put", root, runs[1], all.slice(0, 2));
      theirs.push(...await reference.call("datasets.ingest", root, runs[1], files, "copy"));
      assert.deepEqual(await run(Butler.findMany(butler, all, { collections: runs[1] })), theirs);
      assert.deepEqual(await run(Butler.getMany(butler, theirs)), all.map(({ value }) => value));
      assert.equal((await command(["verify", root, "--checksums"], { env })).status, 0);

      await reference.call("datasets.remove_runs", root, [runs[0]]);
      await run(Butler.removeRuns(butler, runs[1]));
      assert.deepEqual((await reference.call("datasets.contents", root)).collections, []);
      const left = await Array.fromAsync(Resource.listFiles(root, { env }), (file) => unwrap(file).path);
      assert.deepEqual(left, ["butler.yaml"]);
    });
  }
});
