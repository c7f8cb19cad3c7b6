import assert from "node:assert/strict";
import { PROJECT_ROOT } from "../../tools/project.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { freshPostgres, POSTGRES } from "../support/postgres.ts";
import { startS3 } from "../support/s3.ts";
import { deno, succeed } from "./programs.ts";

testWith([REFERENCE, POSTGRES], "the executable works alone, with Parquet, S3 and PostgreSQL", async () => {
  await using built = await temporaryFolder();
  await using home = await temporaryFolder();
  await using s3 = await startS3();
  await deno(["task", "compile:offline", `${built.path}/butler`], { cwd: PROJECT_ROOT });
  await Deno.rename(`${built.path}/butler`, `${home.path}/butler`);
  const options = { cwd: home.path, clearEnv: true, env: { ...s3.env, HOME: home.path, PATH: built.path } };
  const butler = (...args) => succeed(`${home.path}/butler`, args, options);

  const repo = `${await s3.makeBucket()}repo`;
  await Deno.writeTextFile(`${home.path}/seed.json`, JSON.stringify({ registry: await freshPostgres() }));
  await Deno.writeTextFile(`${home.path}/stars.csv`, "id,flux\n1,1.5\n2,2.5\n");
  await butler("create", repo, "--seed-config", "seed.json");
  await butler("register-dataset-type", repo, "stars", "ArrowTable");
  await butler("put", repo, "stars", "v1", "stars.csv");
  const rows = await butler("get", repo, "stars", "--collections", "v1", "--format", "json");
  assert.deepEqual(JSON.parse(rows), [{ id: 1, flux: 1.5 }, { id: 2, flux: 2.5 }]);
  assert.match(await butler("query-datasets", repo, "--collections", "v1", "--show-uri"), /s3:\/\/\S+\.parq/);
});
