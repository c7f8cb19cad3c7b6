import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { Butler, Collections, Datastore, Query, Resource, run, unwrap } from "../../mod.ts";
import { checksumOf } from "../../lib/datastore/checksum.ts";
import { type StorageAdapter, temporaryName } from "../../lib/resource/mod.ts";
import { fail } from "../../lib/result/mod.ts";
import { butler as command } from "../cli/run.ts";
import { copyFolder, filesBelow, temporaryFolder } from "../support/folders.ts";
import { REFERENCE, SAMPLE_DATA, SAMPLES, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { postgresServer } from "../support/postgres.ts";
import { python } from "../support/reference.ts";
import { type Database, detector, sampleRepository, testEachDatabase } from "../support/repository.ts";
import { startS3 } from "../support/s3.ts";

const pathOf = (id: number, run = "r1") => `${run}/stats/stats_Cam_D${id}_${run}.yaml`;
const items = (...ids: number[]) => ids.map((id) => ({ type: "stats", dataId: detector(id), value: { id } }));
const PURGE = { purge: true, unstore: true };

async function problems(butler: Butler.Butler, options?: Butler.VerifyOptions) {
  const findings = await run(Butler.verify(butler, options));
  return findings.map(({ problem, path, collection }) => `${problem} ${path ?? collection}`).sort();
}

const contents = (root: string) =>
  Promise.all(filesBelow(root).map(async (path) => [path, await checksumOf(await Deno.readFile(`${root}/${path}`))]));

testWith([SAMPLES], "verify finds what the real repositories lack, and changes no byte", async () => {
  const expected = { imsim: { missing: 189 }, latiss: { missing: 2 }, lsstCamSim: {}, prompt: { size: 64 } };
  for (const [name, counts] of Object.entries(expected)) {
    await using folder = await temporaryFolder();
    await copyFolder(`${SAMPLE_DATA}/repos/${name}`, folder.path);
    const before = await contents(folder.path);
    const { status, out } = await command(["verify", folder.path, "--checksums", "--format", "json"]);
    const findings: Record<string, string>[] = JSON.parse(out);
    const byProblem = Map.groupBy(findings, ({ problem }) => problem);
    assert.deepEqual(Object.fromEntries(Array.from(byProblem, ([kind, some]) => [kind, some.length])), counts);
    assert.equal(status, findings.length > 0 ? 1 : 0);
    assert.ok(findings.every(({ path, id, type, run, dataId }) => path && id && type && run && dataId));
    assert.deepEqual(await contents(folder.path), before);
  }
});

/** Damages a repository in every way that concerns files, and checks the reports and the repair. */
async function damageAndRepair(database: Database, root?: string, env?: Record<string, string>) {
  let mayRemove = true;
  const wrapAdapter = (adapter: StorageAdapter): StorageAdapter => ({
    ...adapter,
    removeMany: undefined,
    remove: (uri) => mayRemove ? adapter.remove!(uri) : fail("Io", "refused"),
  });
  const config = { datastore: { checksum: true } };
  await using repo = await sampleRepository({ database, root, config, detectors: 5, open: { env, wrapAdapter } });
  const { butler } = repo;
  const at = (path: string) => `${repo.root}/${path}`;
  const refs = await run(Butler.putMany(butler, items(0, 1, 2, 3, 4)));
  assert.deepEqual(await problems(butler, { checksums: true }), []);

  await run(Resource.remove(at(pathOf(0)), { env }));
  await run(Resource.write(at(pathOf(1)), "id: 1000\n", { env }));
  await run(Resource.write(at(pathOf(2)), "id: 9\n", { env }));
  const strays = ["notes.yaml", "r1/a b+c.txt"];
  for (const path of strays) await run(Resource.write(at(path), path, { env }));
  mayRemove = false;
  await assertFails(Butler.pruneDatasets(butler, [refs[3]], PURGE), "Io", /committed/);
  mayRemove = true;

  const lasting = [`missing ${pathOf(0)}`, `size ${pathOf(1)}`];
  const all = [...lasting, ...strays.map((path) => `stray ${path}`), `trash ${pathOf(3)}`];
  const waitSeconds = 0.05;
  assert.deepEqual(await problems(butler, { waitSeconds }), all);
  assert.deepEqual(await problems(butler, { waitSeconds, checksums: true }), [`checksum ${pathOf(2)}`, ...all]);
  const findings = await run(Butler.verify(butler, { waitSeconds, repair: true }));
  assert.deepEqual(findings.find(({ problem }) => problem === "missing")!.dataset, refs[0]);
  assert.deepEqual(findings.filter((it) => it.repaired).map((it) => it.problem), ["trash", "stray", "stray"]);
  assert.deepEqual(await problems(butler), lasting);
  assert.equal(await run(Resource.exists(at(pathOf(3)), { env })), false);
  for (const { path, detail } of findings.filter(({ problem }) => problem === "stray")) {
    assert.equal(await run(Resource.readText(at(/moved to "(.*)"/.exec(detail)![1]), { env })), path);
  }
  assert.deepEqual(await run(Butler.get(butler, refs[4])), { id: 4 });
}

testEachDatabase("verify reports each kind of damage, and repairs what it can", (on) => damageAndRepair(on));

testEachDatabase("verify works on S3", async (database) => {
  if (database === "sqlite") {
    await using s3 = await startS3();
    const config = { datastore: { root: await s3.makeBucket() } };
    await using repo = await sampleRepository({ config, open: s3.options });
    await run(Butler.putMany(repo.butler, items(0)));
    await s3.fill(config.datastore.root, Array.from({ length: 20 }, (_, index) => `x/${index}`));
    return assert.equal((await problems(repo.butler)).length, 20);
  }
  await using s3 = await startS3();
  await damageAndRepair(database, `${await s3.makeBucket()}repo`, s3.env);
}, [REFERENCE]);

testEachDatabase("stale summaries are reported and rebuilt", async (database) => {
  await using repo = await sampleRepository({ database });
  const { butler } = repo;
  await run(Butler.putMany(butler, items(0)));
  const gone = await run(Butler.put(butler, "seeing", { instrument: "Cam", visit: 1 }, {}));
  await run(Butler.pruneDatasets(butler, [gone], PURGE));
  assert.deepEqual([await problems(butler), await problems(butler, { exactSummaries: true })], [[], ["summary r1"]]);

  const script = "DELETE FROM collection_summary_instrument; DELETE FROM collection_summary_dataset_type";
  if (database === "sqlite") {
    using file = new DatabaseSync(`${repo.root}/gen3.sqlite3`, { enableForeignKeyConstraints: false });
    file.exec(`${script} WHERE dataset_type_id = 1`);
  } else {
    const [, namespace] = /namespace: (\w+)/.exec(await Deno.readTextFile(`${repo.root}/butler.yaml`))!;
    const settings = `SET search_path = ${namespace}; SET session_replication_role = replica`;
    await (await postgresServer()).psql(`${settings}; ${script} WHERE dataset_type_id = 1`);
  }
  const { status, out } = await command(["verify", repo.root]);
  assert.equal(status, 1);
  assert.match(out, /^summary .*"r1" lacks dataset type "stats"\nsummary .*"r1" lacks instrument "Cam"\n$/);
  assert.equal((await command(["verify", repo.root, "--repair"])).status, 0);
  assert.deepEqual(await problems(butler, { exactSummaries: true }), []);
  const { summary } = await run(Collections.get(butler, "r1", { summary: true }));
  assert.deepEqual(summary, { datasetTypes: ["stats"], governors: { instrument: ["Cam"] } });
  assert.equal((await run(Query.datasets(butler, "stats"))).length, 1);
});

testEachDatabase(
  "missing checksums are added, for sound files only, as the reference computes them",
  async (database) => {
    await using repo = await sampleRepository({ database });
    const { butler, root, scratch } = repo;
    const refs = await run(Butler.putMany(butler, items(0, 1)));
    await Deno.writeTextFile(`${root}/${pathOf(1)}`, "cut");
    await Deno.writeTextFile(`${scratch}/outside.yaml`, "id: 2\n");
    const outside = [{ path: `${scratch}/outside.yaml`, type: "stats", dataId: detector(2) }];
    refs.push(...await run(Butler.ingest(butler, outside, { transfer: "direct", recordSizes: false })));
    await using reader = await run(Butler.open(root));
    await assertFails(Butler.verify(reader, { addChecksums: true }), "ReadOnly");
    await assertFails(Butler.verify(reader, { repair: true }), "ReadOnly");
    await assertFails(Butler.transaction(butler, (tx) => Butler.verify(tx)), "InvalidArgument");
    await assertFails(Butler.verify(butler, { signal: AbortSignal.abort() }), "Aborted");

    assert.deepEqual(await problems(butler, { addChecksums: true }), [`size ${pathOf(1)}`]);
    const sums = await python("reliability.checksums", [`${root}/${pathOf(0)}`, outside[0].path]);
    const recorded = (await run(Datastore.artifacts(butler, refs))).map(([{ checksum }]) => checksum);
    assert.deepEqual(recorded, [sums[0], undefined, sums[1]]);
    await Deno.writeTextFile(outside[0].path, "id: 22\n");
    assert.deepEqual(await problems(butler, { checksums: true }), [
      `checksum file://${outside[0].path}`,
      `size ${pathOf(1)}`,
    ]);
  },
  [REFERENCE],
);

Deno.test("what is not the datastore's, or is reached by another name, is no stray", async () => {
  const store = (name: string, root: string) => ({
    datastore: { cls: "lsst.daf.butler.datastores.fileDatastore.FileDatastore", name, root, records: { table: name } },
  });
  const datastores = [store("outer", "<butlerRoot>"), store("inner", "<butlerRoot>/inner")];
  const datastore = {
    cls: "lsst.daf.butler.datastores.chainedDatastore.ChainedDatastore",
    root: "<butlerRoot>",
    datastores,
  };
  await using repo = await sampleRepository({ config: { datastore } });
  const { root, scratch } = repo;
  await run(Butler.putMany(repo.butler, items(0)));
  await run(Butler.create(`${root}/nested`));
  await Deno.mkdir(`${root}/incoming`);
  await Deno.mkdir(`${scratch}/elsewhere`);
  await Deno.symlink(`${scratch}/elsewhere`, `${root}/linked`);
  await Deno.symlink(root, `${scratch}/alias`);
  const files = ["incoming/1.yaml", "incoming/2 +.yaml", "incoming/3.yaml", "linked/x", "nested/x", "more.yaml"];
  for (const path of [...files, "inner/stray"]) await Deno.writeTextFile(`${root}/${path}`, "a: 1\n");
  await Deno.writeTextFile(`${root}/butler.yaml`, "includeConfigs: more.yaml\n", { append: true });
  for (
    const [id, transfer, from] of [[1, "symlink", root], [2, "direct", root], [
      3,
      "direct",
      `${scratch}/alias`,
    ]] as const
  ) {
    const item = { path: `${from}/${files[id - 1]}`, type: "stats", dataId: detector(id) };
    await run(Butler.ingest(repo.butler, [item], { transfer }));
  }
  for (const name of [root, `${scratch}/alias`]) {
    await using butler = await run(Butler.open(name));
    const findings = await run(Butler.verify(butler));
    assert.deepEqual(findings.map(({ problem, path, datastore }) => [problem, path, datastore]), [[
      "stray",
      "stray",
      "inner",
    ]]);
  }
});

Deno.test("datasets inside a zip archive are checked one by one", async () => {
  await using source = await sampleRepository({ config: { datastore: { checksum: true } } });
  await using repo = await sampleRepository();
  const refs = await run(Butler.putMany(source.butler, items(0, 1)));
  await run(
    Butler.ingestZip(repo.butler, await run(Butler.retrieveZip(source.butler, refs, source.scratch)), {
      transfer: "copy",
    }),
  );
  assert.deepEqual(await problems(repo.butler, { checksums: true }), []);
  const kinds = async () => (await run(Butler.verify(repo.butler))).map(({ problem }) => problem);
  await Deno.truncate(`${repo.root}/${repo.files()[0]}`, 100);
  assert.deepEqual(await kinds(), ["unreadable", "unreadable"]);
  await Deno.remove(`${repo.root}/${repo.files()[0]}`);
  assert.deepEqual(await kinds(), ["missing", "missing"]);
});

Deno.test("a temporary file is a stray once its writer has ended, or after a day", async () => {
  await using repo = await sampleRepository();
  const [prefix, kind, time, machine, pid, random] = temporaryName().split("-");
  const ended = new Deno.Command("true").spawn();
  await ended.status;
  const named = (...parts: unknown[]) => [prefix, kind, ...parts, random].join("-");
  const abandoned = [named("1", "other", pid), named(time, machine, ended.pid)];
  for (const name of [...abandoned, named(time, machine, pid), named(time, "other", ended.pid)]) {
    await Deno.writeTextFile(`${repo.root}/${name}`, "");
  }
  assert.deepEqual(await problems(repo.butler), abandoned.map((name) => `stray ${name}`));
});

/** Verifies while a transaction stays open, and again while it ends. */
async function assertNoAlarm(root: string, file: string, end: () => Promise<unknown>) {
  await using butler = await run(Butler.open(root));
  assert.ok(existsSync(`${root}/${file}`));
  const warnings: string[] = [];
  assert.deepEqual(await problems(butler, { waitSeconds: 0, onWarning: (text) => warnings.push(text) }), []);
  assert.match(warnings.join(), /still in progress/);
  await Deno.writeTextFile(`${root}/stray`, "");
  const verifying = problems(butler, { waitSeconds: 300 });
  await new Promise((resolve) => setTimeout(resolve, 100));
  await end();
  assert.deepEqual(await verifying, ["stray stray"]);
  await Deno.remove(`${root}/stray`);
}

testEachDatabase("a write in progress raises no alarm, whether it commits or not", async (database) => {
  await using repo = await sampleRepository({ database });
  for (const commits of [false, true]) {
    const [written, ending] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
    const writing = Butler.transaction(repo.butler, async (tx) => {
      await run(Butler.putMany(tx, items(0)));
      written.resolve();
      await ending.promise;
      if (!commits) throw new Error("taken back");
    })();
    await written.promise;
    await assertNoAlarm(repo.root, pathOf(0), () => (ending.resolve(), writing));
    await python("reliability.begin_put", repo.root, "r1", detector(1));
    await assertNoAlarm(repo.root, pathOf(1), () => python("reliability.end_put", commits));
    assert.equal(repo.files().length, commits ? 2 : 0);
  }
}, [REFERENCE]);

testEachDatabase("verify stays quiet while both programs put and prune", async (database) => {
  await using repo = await sampleRepository({ database });
  await using reader = await run(Butler.open(repo.root));
  let [rounds, checks, isOver] = [0, 0, false];
  const theirs = python("reliability.churn", repo.root, "theirs", 8).finally(() => isOver = true);
  const ours = (async () => {
    for (; !isOver; rounds++) {
      await run(Butler.pruneDatasets(repo.butler, await run(Butler.putMany(repo.butler, items(0, 1, 2, 3))), PURGE));
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  })();
  const found: Butler.Finding[] = [];
  for (; !isOver; checks++) {
    for await (const batch of Butler.verifyStream(reader)) found.push(...unwrap(batch));
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  await Promise.all([theirs, ours]);
  assert.deepEqual(found, []);
  assert.ok(rounds > 0 && checks > 0);
}, [REFERENCE]);
