// Moving a registry from SQLite to PostgreSQL, with the script that docs/postgresql.md gives.
import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { Butler, Collections, Dimensions, Provenance, Query, run, Time } from "../../mod.ts";
import { PROJECT_ROOT } from "../../tools/project.ts";
import { deno } from "../project/programs.ts";
import { copyFolder, temporaryFolder } from "../support/folders.ts";
import { REFERENCE, SAMPLE_DATA, SAMPLES, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { freshPostgres, POSTGRES, postgresServer } from "../support/postgres.ts";
import { python } from "../support/reference.ts";
import { detector, instrument, night, sampleRepository } from "../support/repository.ts";
import { OLDER_MANAGERS } from "./support.ts";

async function move(root: string) {
  const { db, namespace } = await freshPostgres();
  const [, script] = /```ts ignore\n([^]*?)```/.exec(await Deno.readTextFile(`${PROJECT_ROOT}docs/postgresql.md`))!;
  await using folder = await temporaryFolder();
  await Deno.writeTextFile(`${folder.path}/move.ts`, script.replace("../mod.ts", import.meta.resolve("../../mod.ts")));
  assert.match(await deno(["run", "-A", `${folder.path}/move.ts`, root, db, namespace]), /^Moved \d+ rows/);
  await Deno.remove(`${root}/gen3.sqlite3`);
}

/** All that a registry tells, in an order that does not depend on the database. */
async function contents(root: string) {
  await using butler = await run(Butler.open(root));
  const told: unknown[] = [...await run(Collections.query(butler, "*", { parents: true, summary: true }))];
  for (const { name, kind } of butler.universe.elements.values()) {
    if (kind !== "skypix") told.push(...await run(Dimensions.matchRecords(butler, name)));
  }
  for (const type of await run(Butler.datasetTypes(butler))) {
    const [datasets, collections] = [type.name, "*"];
    const associations = await run(Collections.associations(butler, datasets, { collections }));
    const columns = [`${datasets}.dataset_id`, `${datasets}.ingest_date`];
    told.push(type, ...associations, ...await run(Query.rows(butler, columns, { datasets, collections })));
  }
  told.push(...(await run(Butler.inventory(butler))).holdings, ...await run(Butler.verify(butler)));
  const options = { depth: Infinity, iterableLimit: Infinity, strAbbreviateSize: Infinity };
  return told.map((item) => Deno.inspect(item, options)).sort();
}

async function busyRepository(managers = {}) {
  const repo = await sampleRepository({ config: { registry: { managers } }, open: { tags: ["best"] } });
  const { butler } = repo;
  const timespans = [Time.EMPTY, Time.UNBOUNDED, null, { begin: night(1), end: night(1) + 1n }];
  const links = { instrument, day_obs: 20240101, group: "G1", physical_filter: "Cam-g" };
  const fields = { can_see_sky: true, exposure_time: 0.1 + 0.2, seq_num: 2n ** 62n, target_name: '"{NULL}" \\ 🔭' };
  const exposures = timespans.map((timespan, at) => ({ ...links, ...fields, id: 10 + at, obs_id: `X${at}`, timespan }));
  await run(Dimensions.insertRecords(butler, "exposure", exposures));
  await run(Dimensions.insertRecords(butler, "skymap", { name: "sky", hash: "00ff" }));
  await run(Dimensions.insertRecords(butler, "tract", { skymap: "sky", id: 1, region: "CIRCLE 10 20 0.5" }));
  const flat = await run(Butler.put(butler, "flat", { ...detector(0), physical_filter: "Cam-g" }, { level: 1 }));
  const producer = await run(Provenance.addQuantum(butler, { task: "measure", run: "r1", inputs: [flat] }));
  const stats = await run(Butler.put(butler, "stats", detector(0), { mean: 2 }, { producer }));
  await run(Collections.register(butler, "calibs", "CALIBRATION", { doc: "Flats" }));
  await run(Collections.certify(butler, "calibs", flat, { begin: night(2) }));
  await run(Butler.derive(butler, { chains: { chain: ["calibs", "r1"] } }));
  return { ...repo, flat, stats };
}

testWith(
  [POSTGRES, REFERENCE],
  "a moved repository holds the same, and both programs go on writing to it",
  async () => {
    for (const managers of [{}, OLDER_MANAGERS]) {
      await using repo = await busyRepository(managers);
      const { root, flat, stats } = repo;
      const [before, quantum] = [await contents(root), await run(Provenance.producerOf(repo.butler, stats))];
      await move(root);
      assert.deepEqual(await contents(root), before);

      // Each of these takes a key from a sequence.
      await using butler = await run(Butler.open(root, { run: "r2", collections: ["chain"] }));
      await run(Butler.registerDatasetType(butler, { name: "map", dimensions: ["tract"], storageClass: "int" }));
      await run(Collections.certify(butler, "calibs", flat, { end: night(1) }));
      const [theirs] = await python("datasets.put", root, "r3", [{
        type: "stats",
        dataId: detector(1),
        value: { n: 3 },
      }]);
      assert.deepEqual(await run(Butler.getMany(butler, [stats, theirs])), [{ mean: 2 }, { n: 3 }]);
      assert.deepEqual(await python("datasets.get", root, ["chain"], [stats]), [{ ref: stats, value: { mean: 2 } }]);
      assert.deepEqual(await run(Provenance.producerOf(butler, stats)), quantum);
      const where = "skymap = 'sky' AND tract.region OVERLAPS POINT(10, 20)";
      assert.deepEqual(await run(Query.dataIds(butler, "tract", { where })), [{ skymap: "sky", tract: 1 }]);
    }
  },
);

testWith([POSTGRES], "a copy that is refused, stopped or overtaken by a write leaves nothing", async () => {
  await using repo = await busyRepository();
  const { butler } = repo;
  const place = await freshPostgres();
  using other = new DatabaseSync(`${repo.root}/gen3.sqlite3`);
  const copy = (options = {}) => Butler.copyRegistry(butler, place, options);
  await assertFails(Butler.copyRegistry(butler, { db: "sqlite:///x" }), "InvalidArgument", /postgresql:/);
  await assertFails(copy({ signal: AbortSignal.abort() }), "Aborted");
  await assertFails(copy({ onProgress: () => other.exec("UPDATE collection SET doc = 'x'") }), "Conflict", /meanwhile/);
  const changes = [
    ["CREATE TABLE notes AS SELECT 1", "DELETE FROM notes", "Unsupported", /table "notes" has rows/],
    ["ALTER TABLE run ADD extra", "ALTER TABLE run DROP extra", "UnsupportedSchema", /unknown column "extra"/],
    ["UPDATE visit SET seq_num = 'x'", "UPDATE visit SET seq_num = 1", "InvalidArgument", /table "visit".*"x"/],
    [
      "INSERT INTO butler_attributes VALUES ('config:registry.managers.obscore', 'a.B')",
      "DELETE FROM butler_attributes WHERE value = 'a.B'",
      "Unsupported",
      /obscore manager/,
    ],
  ] as const;
  for (const [change, undo, kind, message] of changes) {
    other.exec(change);
    await assertFails(copy(), kind, message);
    other.exec(undo);
  }
  const { psql } = await postgresServer();
  assert.equal(await psql(`SELECT count(*) FROM pg_namespace WHERE nspname = '${place.namespace}'`), "0");

  other.exec("CREATE TABLE alembic_version AS SELECT '1a2b' AS version_num");
  let done = 0;
  assert.equal(await run(copy({ onProgress: (progress: { done: number }) => done = progress.done })), done);
  assert.equal(await psql(`SELECT * FROM ${place.namespace}.alembic_version`), "1a2b");
  await assertFails(copy(), "AlreadyExists", /already has tables/);
});

testWith([POSTGRES, SAMPLES], "real repositories of universes 1 and 7 are moved whole", async () => {
  for (const name of ["imsim", "lsstCamSim"]) {
    await using folder = await temporaryFolder();
    await copyFolder(await Deno.realPath(`${SAMPLE_DATA}/repos/${name}`), folder.path);
    const before = await contents(folder.path);
    await move(folder.path);
    assert.deepEqual(await contents(folder.path), before);
  }
});
