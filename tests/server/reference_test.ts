// The reference's client must get from the server what it gets from the repository directly.
import assert from "node:assert/strict";
import { compareQueries, type Python } from "../query/comparison.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { freshPostgres, POSTGRES } from "../support/postgres.ts";
import { startPython } from "../support/reference.ts";
import { s3Environment, startS3 } from "../support/s3.ts";
import { startFront } from "../support/servers.ts";
import { startServer } from "./support.ts";

type Outcome = { value?: unknown; error?: string; message?: string };
type Outcomes = Record<"answered" | "refused", Record<string, Outcome>>;

const TOKEN = "a-token";

async function assertSameOutcomes(python: Python, root: string, address: string) {
  const direct = await python("served.outcomes", root) as Outcomes;
  const served = await python("served.outcomes", address) as Outcomes;
  assert.deepEqual(Object.entries(direct.answered).filter(([, { error }]) => error), []);
  assert.deepEqual(Object.entries(direct.refused).filter(([, { error }]) => !error), []);
  for (const [name, outcome] of Object.entries(direct.answered)) {
    assert.deepEqual({ [name]: served.answered[name] }, { [name]: outcome });
  }
  const classes = ({ refused }: Outcomes) => Object.entries(refused).map(([name, { error }]) => `${name}: ${error}`);
  assert.deepEqual(classes(served), classes(direct));
}

/** Generated queries, sent as the reference's trees, must give what our own engine gives for the same text. */
async function assertSameQueries(python: Python, root: string, address: string, seed: number) {
  const served: Python = (name, ...args) => python(name, ...args.map((arg) => arg === root ? address : arg));
  const { tally, differences } = await compareQueries(served, root, seed, 40);
  assert.deepEqual(differences, []);
  assert.ok(tally["same rows"] > 10, JSON.stringify(tally));
}

testWith([REFERENCE], "the reference's client gets the direct answers and errors (SQLite)", async () => {
  await using folder = await temporaryFolder();
  await using python = startPython({ BUTLER_RUBIN_ACCESS_TOKEN: TOKEN });
  const root = `${folder.path}/repo`;
  await python.call("served.build", root, folder.path, null, null);
  const before = await Deno.readFile(`${root}/gen3.sqlite3`);
  await using server = await startServer(root, { token: TOKEN });
  await assertSameOutcomes(python.call, root, `${server.url}butler.yaml`);
  await assertSameQueries(python.call, root, `${server.url}butler.yaml`, 201);
  assert.deepEqual(await Deno.readFile(`${root}/gen3.sqlite3`), before);
  assert.doesNotMatch((await server.stop()).log, /Error/);
});

testWith(
  [REFERENCE, POSTGRES],
  "the reference's client gets the direct answers and errors (PostgreSQL and S3)",
  async () => {
    await using folder = await temporaryFolder();
    await using s3 = await startS3();
    // Unlike moto, S3 refuses HEAD on an address that was signed for GET, and one that comes with a token as well.
    await using strict = await startFront(
      s3.endpoint,
      ({ method, url, headers }) =>
        url.includes("Signature=") && (method !== "GET" || headers.authorization) ? 403 : "pass",
    );
    const env = s3Environment(strict.url);
    await using python = startPython({ ...env, BUTLER_RUBIN_ACCESS_TOKEN: TOKEN });
    const root = `${folder.path}/repo`;
    await python.call("served.build", root, folder.path, await freshPostgres(), `${await s3.makeBucket()}files`);
    await using server = await startServer(root, { token: TOKEN, env });
    await assertSameOutcomes(python.call, root, `${server.url}butler.yaml`);
    assert.ok(strict.requests.some(({ url }) => url.includes("X-Amz-Signature=")), "files come from S3 itself");
    assert.doesNotMatch((await server.stop()).log, /Error/);
  },
);
