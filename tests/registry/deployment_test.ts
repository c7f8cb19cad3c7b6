// A repository as a site runs it: on S3 and PostgreSQL, over TLS, with roles that have only the rights they need.
import assert from "node:assert/strict";
import { Butler, Collections, Dimensions, Provenance, run } from "../../mod.ts";
import { PROJECT_ROOT, referenceProgram } from "../../tools/reference.ts";
import { succeed } from "../project/programs.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { freshPostgres, POSTGRES, postgresServer } from "../support/postgres.ts";
import { startPython } from "../support/reference.ts";
import { detector, instrument, SAMPLE_TYPES, sampleRecords, sampleRepository } from "../support/repository.ts";
import { startS3 } from "../support/s3.ts";
import { assertRejects, filledRegistry } from "./support.ts";

testWith([POSTGRES, REFERENCE], "both programs work on S3 and PostgreSQL, whichever made the repository", async () => {
  await using s3 = await startS3();
  await using reference = startPython(s3.env);
  const bucket = await s3.makeBucket();
  await using ours = await sampleRepository({ database: "postgres", root: `${bucket}ours`, open: s3.options });
  const records = { instrument: [{ name: instrument }], detector: sampleRecords().detector };
  await reference.call(
    "datasets.create",
    `${bucket}theirs`,
    { registry: await freshPostgres() },
    records,
    SAMPLE_TYPES,
  );
  const [first, second] = [0, 1].map((id) => ({ type: "stats", dataId: detector(id), value: { id } }));
  for (const root of [ours.root, `${bucket}theirs`]) {
    await using butler = await run(Butler.open(root, { ...s3.options, run: "shared" }));
    const [ref] = await run(Butler.putMany(butler, [first]));
    assert.deepEqual(await reference.call("datasets.get", root, ["shared"], [first]), [{ ref, value: first.value }]);
    await reference.call("datasets.put", root, "shared", [second]);
    assert.deepEqual(await run(Butler.getMany(butler, [first, second])), [first.value, second.value]);
    assert.deepEqual(await run(Butler.verify(butler)), []);
  }
});

testWith([POSTGRES], "the rights that docs/postgresql.md lists are enough", async () => {
  await using repo = await sampleRepository({ database: "postgres" });
  const { psql } = await postgresServer();
  const [, schema] = /namespace: (\w+)/.exec(await Deno.readTextFile(`${repo.root}/butler.yaml`))!;
  const grant = (...rights: string[]) => psql(rights.map((right) => `GRANT ${right} ${schema} TO eve`).join(";"));
  await psql("CREATE ROLE eve");
  await grant("USAGE ON SCHEMA", "SELECT ON ALL TABLES IN SCHEMA");
  await using butler = await run(Butler.open(repo.root, { writable: true, env: { PGOPTIONS: "-c role=eve" } }));
  assert.equal((await run(Butler.datasetTypes(butler))).length, 3);
  await assertFails(Collections.register(butler, "mine"), "PermissionDenied");

  await grant("INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA", "USAGE ON ALL SEQUENCES IN SCHEMA");
  assert.equal(await run(Dimensions.syncRecords(butler, "detector", sampleRecords(204).detector)), 200);
  const writer = await run(Butler.derive(butler, { run: "mine", tags: ["tag"], chains: { chain: ["mine"] } }));
  const flat = await run(Butler.put(writer, "flat", { ...detector(0), physical_filter: "Cam-g" }, {}));
  await run(Collections.register(butler, "calibs", "CALIBRATION"));
  await run(Collections.certify(butler, "calibs", flat, {}));
  const type = { name: "map", dimensions: ["tract"], storageClass: "int" };
  await assertFails(Butler.registerDatasetType(butler, type), "PermissionDenied");

  await grant("CREATE ON SCHEMA", "REFERENCES ON ALL TABLES IN SCHEMA");
  await run(Butler.registerDatasetType(butler, type));
  await run(Provenance.addQuantum(butler, { task: "measure", run: "mine", inputs: [flat] }));
  await run(Butler.removeRuns(butler, "r1"));
});

testWith([POSTGRES, REFERENCE], "sslmode decides whether to use TLS, and what to check of the server", async () => {
  await using fixture = await filledRegistry("postgresql");
  const { port, psql } = await postgresServer();
  const [data, stranger] = [await psql("SHOW data_directory"), fixture.folder];
  for (const folder of [data, stranger]) {
    await succeed(referenceProgram("python"), [`${PROJECT_ROOT}tests/reference/certificates.py`, folder]);
  }
  const { uid, gid } = await Deno.stat(data);
  await Deno.chown(`${data}/key.pem`, uid, gid);
  await Deno.chmod(`${data}/key.pem`, 0o600);
  const settings = { ssl_cert_file: "cert.pem", ssl_key_file: "key.pem", ssl_ca_file: "authority.pem", ssl: "on" };
  for (const [name, value] of Object.entries(settings)) await psql(`ALTER SYSTEM SET ${name} = '${value}'`);
  await psql("SELECT pg_reload_conf()");
  while (await psql("SHOW ssl") !== "on");

  async function link(query: string, host = "127.0.0.1") {
    const { context } = await fixture.open({ db: `postgresql://butler@${host}:${port}/postgres?${query}` });
    const text = "SELECT ssl, client_dn FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
    return (await context.connection.all({ text, values: [] }))[0];
  }
  const [trusted, untrusted] = [data, stranger].map((folder) => `sslrootcert=${folder}/authority.pem`);
  assert.deepEqual(await link("sslmode=disable"), [false, null]);
  for (const query of ["", "sslmode=require", `sslmode=verify-full&${trusted}`]) {
    assert.deepEqual(await link(query), [true, null]);
  }
  assert.deepEqual(await link(`sslcert=${data}/cert.pem&sslkey=${data}/key.pem`), [true, "/CN=cert"]);
  // The certificate names 127.0.0.1 only.
  assert.deepEqual(await link(`sslmode=verify-ca&${trusted}`, "localhost"), [true, null]);
  await assertRejects(link(`sslmode=verify-full&${trusted}`, "localhost"), "Database", /localhost.*cert/i);
  for (const query of ["sslmode=verify-full", `sslmode=verify-ca&${untrusted}`, `sslmode=require&${untrusted}`]) {
    await assertRejects(link(query), "Database", /certificate/i);
  }
  await assertRejects(link("sslrootcert=/no/such.pem"), "InvalidConfig", /sslrootcert file/);
});
