import assert from "node:assert/strict";
import type { ConfigData } from "../../lib/config/value.ts";
import { openRegistry, type Registry } from "../../lib/registry/mod.ts";
import { raw } from "../../lib/registry/sql/fragment.ts";
import { fail } from "../../lib/result/mod.ts";
import { testWith } from "../support/needs.ts";
import { POSTGRES, postgresServer } from "../support/postgres.ts";
import { startPostgresFront } from "./postgres_front.ts";
import { assertRejects, BIAS, bias, filledRegistry, LEDGER, ref, seconds, SEEING } from "./support.ts";

testWith([POSTGRES], "a batch takes as many statements as a single item", async () => {
  await using front = await startPostgresFront();
  await using fixture = await filledRegistry("postgresql");
  const registry = await fixture.open({ db: front.url });
  const ledger = registry.ledger(LEDGER);
  await registry.registerCollection("tags", "TAGGED");
  await registry.registerCollection("calib", "CALIBRATION");
  async function statementsFor(start: number, count: number) {
    const detectors = Array.from({ length: count }, (_, index) => start + index);
    const refs = detectors.map((detector) => bias(detector, "a"));
    const ids = refs.map(({ id }) => id);
    const files = ids.map((datasetId) => ({ datasetId, path: datasetId, formatter: "f", storageClass: "s", size: 1 }));
    const counts: number[] = [];
    // In one transaction, so that opening another connection adds nothing to a count.
    await registry.transaction(async (tx) => {
      for (
        const operation of [
          () => tx.insertRecords("detector", detectors.map((id) => ({ instrument: "Cam", id })), "compare"),
          () => tx.insertDatasets(refs, "skip"),
          () => tx.ledger(LEDGER).insert(files),
          () => tx.findDatasets(BIAS, refs, ["b", "a"]),
          () => tx.associate("tags", refs),
          () => tx.certify("calib", refs, seconds(0, 9)),
          () => tx.decertify("calib", BIAS, seconds(3, 4), refs.map(({ dataId }) => dataId)),
          () => tx.ledger(LEDGER).moveToTrash(ids),
          () => tx.removeDatasets(ids),
        ]
      ) {
        const before = front.state.statements;
        await operation();
        await tx.context.connection.all(raw("SELECT 1"));
        counts.push(front.state.statements - before - 1);
      }
    });
    assert.equal((await ledger.trash({ datasetIds: ids })).records.length, count);
    return counts;
  }
  const single = await statementsFor(10, 1);
  assert.deepEqual(await statementsFor(100, 500), single);
  assert.equal(single[3], 3);
});

testWith([POSTGRES], "datasets that follow their records in one transaction do not each read them all", async () => {
  await using fixture = await filledRegistry("postgresql");
  const ids = Array.from({ length: 600 }, (_, index) => 10 + index);
  const links = { instrument: "Cam", day_obs: 20200913, physical_filter: "Cam-r" };
  const load = async (tx: Registry) => {
    await tx.insertRecords("visit", ids.map((id) => ({ ...links, id, name: `v${id}` })), "fail");
    await tx.insertDatasets(ids.map((visit) => ref(SEEING, { instrument: "Cam", visit }, "a")), "fail");
    const [[fetched]] = await tx.context.connection.all(raw(`
      SELECT sum(pg_stat_get_xact_tuples_returned(indexrelid)) + pg_stat_get_xact_tuples_returned('visit'::regclass)
      FROM pg_index WHERE indrelid = 'visit'::regclass`));
    assert.ok(Number(fetched) < 20 * ids.length, `${fetched} rows were read`);
  };
  const undone = fixture.registry.transaction((tx) => load(tx).then(() => fail("Aborted", "The first try is undone")));
  await assertRejects(undone, "Aborted");
  await (await fixture.open()).transaction(load);
});

testWith([POSTGRES], "a dropped connection gives a typed error, and the registry goes on", async () => {
  await using front = await startPostgresFront();
  await using fixture = await filledRegistry("postgresql");
  const registry = await fixture.open({ db: front.url });
  const exists = async (name: string) => (await fixture.registry.collections([`${name}*`])).length === 1;

  front.dropAll();
  assert.equal((await registry.datasetTypes()).length, 2);
  const interrupted = registry.transaction(async (tx) => {
    await tx.registerCollection("interrupted", "RUN");
    front.dropAll();
    await tx.registerCollection("never", "RUN").finally(() => assert.equal(tx.inTransaction(), false));
  });
  await assertRejects(interrupted, "Database", /the connection failed/);
  const reading = async () => {
    for await (const _ of registry.context.connection.stream(raw("SELECT generate_series(1, 20000)"))) front.dropAll();
  };
  await assertRejects(reading(), "Database", /the connection failed/);

  front.state.fault = "lose request";
  await assertRejects(registry.registerCollection("unsent", "RUN"), "Database", /the connection failed/);
  front.state.fault = "lose reply";
  assert.equal(await registry.registerCollection("confirmed", "RUN"), true);
  front.state.fault = "lose reply and stop";
  await assertRejects(registry.registerCollection("doubtful", "RUN"), "Database", /Cannot tell whether/);
  await assertRejects(registry.datasetTypes(), "Database", /the connection failed/);
  front.state.stopped = false;
  assert.equal(await registry.registerCollection("doubtful", "RUN"), false);
  assert.deepEqual(await Promise.all(["interrupted", "unsent", "confirmed"].map(exists)), [false, false, true]);
});

testWith([POSTGRES], "a failure that the body swallows is not reported as a commit", async () => {
  await using fixture = await filledRegistry("postgresql");
  const swallowing = fixture.registry.transaction(async (tx) => {
    await tx.registerCollection("lost", "RUN");
    await tx.context.connection.all(raw("SELECT 1 / 0")).catch(() => {});
  });
  await assertRejects(swallowing, "InvalidArgument", /division by zero/);
  assert.deepEqual(await fixture.registry.collections(["lost*"]), []);
});

testWith(
  [POSTGRES],
  "logins come from the address, the stored list or PG variables, and reach no message",
  async () => {
    await using fixture = await filledRegistry("postgresql");
    const { port, psql } = await postgresServer();
    const { namespace } = fixture.config.registry;
    const password = "s3cr@t:/?#%";
    await psql(`CREATE ROLE ada LOGIN PASSWORD '${password}'; GRANT USAGE ON SCHEMA ${namespace} TO ada;
    GRANT SELECT ON ALL TABLES IN SCHEMA ${namespace} TO ada`);
    async function logIn(settings: ConfigData, env: Record<string, string> = {}) {
      const config = { registry: { namespace, ...settings } };
      const registry = await openRegistry({ config, writable: true, variable: (name) => env[name] });
      try {
        await assertRejects(registry.registerCollection("c", "RUN"), "PermissionDenied");
        return (await registry.context.connection.all(raw("SELECT current_user")))[0][0];
      } finally {
        await registry.close();
      }
    }
    const place = `127.0.0.1:${port}/postgres`;
    const db = `postgresql://${place}`;
    const file = `${fixture.folder}/db-auth.yaml`;
    const entries = [
      { url: "postgresql://127.0.0.1/other", username: "ada", password: "s3cr-wrong" },
      { url: "postgresql://127.0.0.*/post*", username: "ada", password },
    ];
    await Deno.writeTextFile(file, "\uFEFF" + entries.map((entry) => `- ${JSON.stringify(entry)}\r\n`).join(""), {
      mode: 0o600,
    });
    const variables = {
      PGHOST: "127.0.0.1",
      PGPORT: `${port}`,
      PGDATABASE: "postgres",
      PGUSER: "ada",
      PGPASSWORD: password,
    };
    assert.equal(await logIn({ db: `postgresql+psycopg2://ada:${encodeURIComponent(password)}@${place}` }), "ada");
    assert.equal(await logIn({ db, username: "ada", password }), "ada");
    assert.equal(await logIn({ db }, { LSST_DB_AUTH: file }), "ada");
    assert.equal(await logIn({ db }, { LSST_DB_AUTH_CREDENTIALS: JSON.stringify(entries) }), "ada");
    assert.equal(await logIn({ db: "postgresql://" }, variables), "ada");
    const PGPASSFILE = `${fixture.folder}/pgpass`;
    await Deno.writeTextFile(PGPASSFILE, `127.0.0.1:${port}:*:ada:${password.replace(":", "\\:")}\n`, { mode: 0o600 });
    assert.equal(await logIn({ db }, { PGUSER: "ada", PGPASSFILE }), "ada");

    await Deno.chmod(file, 0o644);
    const ada = `postgresql://ada:${encodeURIComponent(password)}@127.0.0.1:${port}`;
    const refused = [
      [{ db: `postgresql://ada:s3cr@wrong@${place}` }, {}, "PermissionDenied", /password authentication failed/],
      [{ db: `postgresql://ada@${place}` }, {}, "PermissionDenied", /needs a password/],
      [{ db: `${ada}/nothing` }, {}, "MissingRepository", /"nothing" does not exist/],
      [{ db: `${ada}/postgres`, namespace: "nothing" }, {}, "NotARepository", /namespace "nothing"/],
      [{ db: `${ada}/postgres?sslmode=require` }, {}, "Database", /does not support SSL/],
      [{ db: `postgresql://ada:s3cr@127.0.0.1:port/postgres` }, {}, "InvalidConfig", /not of the form/],
      [{ db }, { LSST_DB_AUTH: file }, "InvalidConfig", /chmod 600/],
      [{ db }, { LSST_DB_AUTH_CREDENTIALS: `[{"password": "s3cr"` }, "InvalidConfig", /not well formed/],
    ] as const;
    for (const [settings, env, kind, message] of refused) {
      const error = await assertRejects(logIn(settings, env), kind, message);
      assert.doesNotMatch(Deno.inspect(error, { depth: 10 }), /s3cr/);
    }
  },
);
