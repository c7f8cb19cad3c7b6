import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { createRepository } from "../../lib/butler/create.ts";
import type { ConfigData } from "../../lib/config/value.ts";
import { createRegistry, openRegistry, type Registry } from "../../lib/registry/mod.ts";
import { raw } from "../../lib/registry/sql/fragment.ts";
import { insertRows } from "../../lib/registry/sql/insert.ts";
import { filesBelow, temporaryFolder } from "../support/folders.ts";
import { SAMPLE_DATA, SAMPLES, testWith } from "../support/needs.ts";
import { assertRejects, behaviour, BIAS, bias, filledRegistry, LEDGER, UNIVERSE } from "./support.ts";

function setAttribute(registry: Registry, name: string, value: string) {
  const columns = [{ name: "name", type: "string" }, { name: "value", type: "string" }] as const;
  return registry.transaction(({ context }) =>
    insertRows(context, "butler_attributes", columns, [[name, value]], { replaceByKey: ["name"] })
  );
}

const openAt = (registry: ConfigData, writable = false) => openRegistry({ config: { registry }, writable });

/** Starts a script that has the database at `path` as `db`, and waits for the first thing that it prints. */
async function otherProcess(path: string, script: string) {
  const code = `import { DatabaseSync } from "node:sqlite"; const db = new DatabaseSync(${
    JSON.stringify(path)
  }); ${script}`;
  const args = ["eval", "--no-config", code];
  const child = new Deno.Command(Deno.execPath(), { args, stdin: "piped", stdout: "piped" }).spawn();
  for await (const _ of child.stdout) break;
  return {
    async end(signal?: Deno.Signal) {
      if (signal) child.kill(signal);
      await child.stdin.close();
      await child.status;
    },
  };
}

const UNTIL_ENDED = `console.log("ready"); await Deno.stdin.read(new Uint8Array(1));`;

behaviour(
  "an unknown schema version is refused by name, and a database in use is not created again",
  async (fixture) => {
    const { registry, open, config } = fixture;
    await assertRejects(createRegistry({ config, universe: UNIVERSE, ledgers: [] }), "AlreadyExists");
    const version = "version:lsst.daf.butler.registry.dimensions.static.StaticDimensionRecordStorageManager";
    await setAttribute(registry, version, "6.0.9");
    await open();
    await setAttribute(registry, version, "6.1.0");
    await assertRejects(open(), "UnsupportedSchema", /StaticDimensionRecordStorageManager" has schema version 6.1.0/);
  },
);

behaviour(
  "ObsCore and unknown managers open, and refuse writes that would leave them stale",
  async ({ registry, open }) => {
    const stored = bias(0, "a");
    await registry.insertDatasets([stored], "fail");
    await setAttribute(
      registry,
      "config:registry.managers.obscore",
      "lsst.daf.butler.registry.obscore.ObsCoreLiveTableManager",
    );
    const mirrored = await open();
    assert.ok(await mirrored.registerCollection("tags", "TAGGED"));
    await assertRejects(
      mirrored.insertDatasets([bias(1, "a")], "fail"),
      "Unsupported",
      /ObsCore table.*ObsCoreLiveTableManager/,
    );
    await assertRejects(mirrored.associate("tags", [stored]), "Unsupported", /ObsCore/);
    await setAttribute(registry, "config:registry.managers.collections", "example.Collections");
    const foreign = await open();
    assert.deepEqual(foreign.context.layout, registry.context.layout);
    assert.deepEqual(await foreign.findDatasets(BIAS, [stored], ["a"]), [stored]);
    await assertRejects(foreign.registerCollection("c", "RUN"), "Unsupported", /"example.Collections"/);
    await assertRejects(foreign.ledger(LEDGER).moveToTrash([stored.id]), "Unsupported");
  },
  { bothLayouts: true },
);

Deno.test("a seed that asks for an ObsCore table is refused, and leaves nothing", async () => {
  await using folder = await temporaryFolder();
  const cls = "lsst.daf.butler.registry.obscore.ObsCoreLiveTableManager";
  const config = { registry: { managers: { obscore: { cls, config: { version: 1 } } } } };
  for (const createRegistry of [true, false]) {
    await assertRejects(
      createRepository(`${folder.path}/r`, { config, createRegistry }),
      "Unsupported",
      /ObsCore table/,
    );
  }
  assert.deepEqual([...Deno.readDirSync(folder.path)], []);
});

Deno.test("what is not a registry gives a typed error, and no file is made", async () => {
  await using folder = await temporaryFolder();
  const db = `sqlite:///${folder.path}/gen3.sqlite3`;
  await assertRejects(openAt({ db }, true), "MissingRepository", /gen3.sqlite3" does not exist/);
  const config = {
    registry: { db, managers: { obscore: "lsst.daf.butler.registry.obscore.ObsCoreLiveTableManager" } },
  };
  await assertRejects(createRegistry({ config, universe: UNIVERSE, ledgers: [] }), "Unsupported", /obscore manager/);
  assert.deepEqual(filesBelow(folder.path), []);
  await Deno.writeTextFile(`${folder.path}/gen3.sqlite3`, "");
  await assertRejects(openAt({ db }), "NotARepository", /no table "butler_attributes"/);
  await Deno.writeTextFile(`${folder.path}/gen3.sqlite3`, "not a database ".repeat(100));
  await assertRejects(openAt({ db }), "CorruptData");
  await assertRejects(openAt({ db: "oracle://user:secret@host/x" }), "Unsupported", /not "oracle:\/\/"$/);
  await assertRejects(openAt({ db: "sqlite:///s3://bucket/gen3.sqlite3" }), "Unsupported", /"s3" storage/);
});

Deno.test("reading changes no byte, and works for a user who may not write there", async () => {
  await using fixture = await filledRegistry("sqlite");
  const path = `${fixture.folder}/gen3.sqlite3`;
  const before = await Deno.readFile(path);
  assert.equal((await (await fixture.open()).datasetTypes()).length, 2);
  // Root ignores permissions, so the reader becomes another user once its code is loaded.
  const code = `
    import process from "node:process";
    import { openRegistry } from "${import.meta.resolve("../../lib/registry/mod.ts")}";
    if (Deno.uid() === 0) process.seteuid(65534);
    const config = ${JSON.stringify(fixture.config)};
    console.log(String((await (await openRegistry({ config, writable: false })).datasetTypes()).length));
    const writer = await openRegistry({ config, writable: true });
    console.log(await writer.registerCollection("c", "RUN").catch((error) => error.kind));`;
  await Deno.chmod(path, 0o444);
  await Deno.chmod(fixture.folder, 0o555);
  const { stdout } = await new Deno.Command(Deno.execPath(), { args: ["eval", code], stderr: "inherit" }).output();
  await Deno.chmod(fixture.folder, 0o755);
  assert.equal(new TextDecoder().decode(stdout), "2\nPermissionDenied\n");
  assert.deepEqual([filesBelow(fixture.folder), await Deno.readFile(path)], [["gen3.sqlite3"], before]);
});

Deno.test("a lock is waited for with the event loop free, and the journal mode stays", async () => {
  await using fixture = await filledRegistry("sqlite");
  const path = `${fixture.folder}/gen3.sqlite3`;
  const holder = await otherProcess(path, `db.exec("BEGIN EXCLUSIVE"); ${UNTIL_ENDED}`);
  const waiting = Promise.all([fixture.registry.registerCollection("c", "RUN"), fixture.open({ writable: false })]);
  assert.equal(await Promise.race([waiting, new Promise((resolve) => setTimeout(resolve, 100, "waiting"))]), "waiting");
  await holder.end();
  assert.equal((await waiting)[0], true);
  using database = new DatabaseSync(path);
  for (const mode of ["delete", "wal"]) {
    database.exec(`PRAGMA journal_mode = ${mode}`);
    const registry = await fixture.open();
    await registry.registerCollection(mode, "RUN");
    assert.deepEqual(await registry.context.connection.all(raw("PRAGMA journal_mode")), [[mode]]);
  }
});

Deno.test("a stream that is left waiting does not hold up another process", async () => {
  await using fixture = await filledRegistry("sqlite");
  const query = raw("SELECT 1 FROM sqlite_master a, sqlite_master b");
  const stream = fixture.registry.context.connection.stream(query)[Symbol.asyncIterator]();
  let count = (await stream.next()).value.length;
  const write = `db.exec("PRAGMA busy_timeout = 60000; UPDATE collection SET doc = 'changed'"); ${UNTIL_ENDED}`;
  await (await otherProcess(`${fixture.folder}/gen3.sqlite3`, write)).end();
  assert.equal((await fixture.registry.collections(["a"]))[0].doc, "changed");
  for (let step = await stream.next(); !step.done; step = await stream.next()) count += step.value.length;
  assert.equal(count, (await fixture.registry.context.connection.all(query)).length);
});

Deno.test("a reader gets past the journal of a writer that was killed", async () => {
  await using fixture = await filledRegistry("sqlite");
  const spill = `db.exec("PRAGMA cache_size = 1; BEGIN; UPDATE collection SET doc = hex(zeroblob(1000000))");`;
  await (await otherProcess(`${fixture.folder}/gen3.sqlite3`, spill + UNTIL_ENDED)).end("SIGKILL");
  assert.deepEqual(filesBelow(fixture.folder), ["gen3.sqlite3", "gen3.sqlite3-journal"]);
  assert.equal((await (await fixture.open({ writable: false })).collections(["a"]))[0].doc, "");
});

testWith([SAMPLES], "every dataset of the sample repositories is found by its ID and by its data ID", async () => {
  for (const [name, version] of Object.entries({ imsim: 1, latiss: 1, lsstCamSim: 7, prompt: 7 })) {
    const registry = await openAt({ db: `sqlite:///${SAMPLE_DATA}/repos/${name}/gen3.sqlite3` });
    assert.equal(registry.universe.version, version);
    const [[expected]] = await registry.context.connection.all(raw("SELECT count(*) FROM dataset"));
    let count = 0;
    for (const run of await registry.collections(["*"], { types: ["RUN"] })) {
      for (const ref of (await registry.datasetsById(await registry.datasetIdsIn(run.name))).values()) {
        assert.deepEqual(await registry.findDatasets((await registry.datasetType(ref.type))!, [ref], [run.name]), [
          ref,
        ]);
        count++;
      }
    }
    assert.equal(count, expected);
    await registry.close();
  }
});
