// Queries that would run for hours. The database itself says whether one is running.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { setTimeout as sleep } from "node:timers/promises";
import { MOST_WAITING } from "../../lib/server/limits.ts";
import { Butler, Dimensions, run } from "../../mod.ts";
import { testWith } from "../support/needs.ts";
import { postgresServer, psql } from "../support/postgres.ts";
import { type Database, detector, instrument, sampleRepository, testEachDatabase } from "../support/repository.ts";
import { dataIdRequest, findRequest, post, startServer } from "./support.ts";

const SIDE = 3000;
const NUMBERED = ["detector", "day_obs", "tract"];
const [a, b, c] = NUMBERED.map((dimension) => ({ expression_type: "dimension_key", dimension }));
const sum = (a: unknown, b: unknown) => ({ expression_type: "binary", operator: "+", a, b });
const NEVER = {
  predicate_type: "comparison",
  operator: "<",
  a: sum(sum(a, b), c),
  b: { expression_type: "int", value: -1 },
};
const ENDLESS = dataIdRequest(NUMBERED, [NEVER]);
const HUGE = dataIdRequest(["detector", "tract"]);
const QUICK = dataIdRequest(["band"]);

async function wideRepository(database: Database) {
  const repo = await sampleRepository({ database, detectors: SIDE });
  const ids = Array.from({ length: SIDE }, (_, id) => id);
  await run(Dimensions.insertRecords(repo.butler, "day_obs", ids.map((id) => ({ instrument, id }))));
  await run(Dimensions.insertRecords(repo.butler, "skymap", [{ name: "Map", hash: new Uint8Array([1]) }]));
  await run(Dimensions.insertRecords(repo.butler, "tract", ids.map((id) => ({ skymap: "Map", id }))));
  await run(Butler.put(repo.butler, "stats", detector(0), {}));
  return repo;
}

function isLocked(root: string) {
  const database = new DatabaseSync(`${root}/gen3.sqlite3`);
  try {
    database.exec("BEGIN EXCLUSIVE; ROLLBACK");
    return false;
  } catch {
    return true;
  } finally {
    database.close();
  }
}

async function isRunning(database: Database, root: string) {
  if (database === "sqlite") return isLocked(root) && await sleep(100).then(() => isLocked(root));
  const busy = "state = 'active' AND backend_type = 'client backend' AND query_start < now() - interval '0.1 s'";
  return Number(await psql((await postgresServer()).url, `SELECT count(*) FROM pg_stat_activity WHERE ${busy}`)) > 0;
}

async function until(what: string, holds: () => Promise<boolean> | boolean) {
  for (let tries = 0; !await holds(); tries++) {
    assert.ok(tries < 600, `still waiting until ${what}`);
    await sleep(100);
  }
}

/** Starts the endless query, and gives the way to leave it. */
function startEndless(url: string) {
  const leaving = new AbortController();
  const left = assert.rejects(post(`${url}v1/query/execute`, ENDLESS, { signal: leaving.signal }), {
    name: "AbortError",
  });
  return () => (leaving.abort(), left);
}

testEachDatabase("a slow query stalls nobody, and stops when its client leaves", async (database) => {
  await using repo = await wideRepository(database);
  await using server = await startServer(repo.root);
  const leave = startEndless(server.url);
  await until("the query runs", () => isRunning(database, repo.root));
  assert.match((await post(`${server.url}v1/find_dataset`, findRequest(0))).text, /"run":"r1"/);
  assert.equal((await post(`${server.url}v1/query/count`, QUICK)).text, '{"count":2}');
  assert.ok(await isRunning(database, repo.root));
  await leave();
  await until("the query stops", async () => !await isRunning(database, repo.root));
  assert.equal((await post(`${server.url}v1/query/count`, QUICK)).text, '{"count":2}');
  assert.doesNotMatch((await server.stop()).log, /Error/);
});

Deno.test("queries past the limit wait or are told to retry, while look-ups go on", async () => {
  await using repo = await wideRepository("sqlite");
  await using server = await startServer(repo.root, { args: ["--max-queries", "1"] });
  const leave = startEndless(server.url);
  await until("the query runs", () => isRunning("sqlite", repo.root));
  const crowd = Array.from({ length: MOST_WAITING + 1 }, () => post(`${server.url}v1/query/count`, QUICK));
  const refused = await Promise.race(crowd);
  assert.deepEqual([refused.status, refused.headers.get("retry-after")], [503, "2"]);
  assert.match(refused.text, /The server is busy/);
  assert.equal((await post(`${server.url}v1/find_dataset`, findRequest(0))).status, 200);
  await leave();
  // On a very slow machine some have waited too long by now, and are told so too.
  for (const { status, text } of await Promise.all(crowd)) assert.ok(status === 503 || text === '{"count":2}', text);
  assert.equal((await post(`${server.url}v1/query/count`, QUICK)).text, '{"count":2}');
});

Deno.test("a query is stopped at the time limit, and its results then end in an error", async () => {
  await using repo = await wideRepository("sqlite");
  await using server = await startServer(repo.root, { args: ["--timeout", "2", "--max-queries", "1"] });
  const answers = async () => (await post(`${server.url}v1/query/count`, QUICK)).text === '{"count":2}';
  await until("the worker is warm", answers);

  // A client that stops reading holds its place among the queries no longer than that either.
  const unread = await fetch(`${server.url}v1/query/execute`, { method: "POST", body: JSON.stringify(HUGE) });
  await until("the place is free", answers);
  const lines = (await unread.text()).trimEnd().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual(new Set(lines.slice(0, -1).map(({ type }) => type)), new Set(["data_coordinate"]));
  assert.match(lines.at(-1).error.detail, /stopped after 2 seconds/);

  const { status, text } = await post(`${server.url}v1/query/count`, ENDLESS);
  assert.deepEqual([status, JSON.parse(text).kind], [422, "LimitExceeded"]);
  await until("the query stops", () => !isLocked(repo.root));
});

Deno.test("a query that waits for a writer shows signs of life, and one behind it gives up", async () => {
  await using repo = await sampleRepository();
  await using server = await startServer(repo.root, { args: ["--max-queries", "1"] });
  using writer = new DatabaseSync(`${repo.root}/gen3.sqlite3`);
  writer.exec("BEGIN EXCLUSIVE");
  const ask = () => fetch(`${server.url}v1/query/execute`, { method: "POST", body: JSON.stringify(QUICK) });
  const [running, behind] = (await Promise.all([ask(), ask()])).sort((a, b) => a.status - b.status);
  assert.equal(behind.status, 503);
  assert.match(await behind.text(), /none ended in 10 seconds/);
  writer.exec("ROLLBACK");
  const types = (await running.text()).trimEnd().split("\n").map((line) => JSON.parse(line).type);
  assert.deepEqual([...new Set(types)], ["keep-alive", "data_coordinate"]);
});

const PROCESS_LIST = {
  name: "Linux's list of processes",
  met: existsSync("/proc/thread-self/children"),
  optional: true,
};

function workersOf(pid: number) {
  const lists = [...Deno.readDirSync(`/proc/${pid}/task`)].map(({ name }) => `/proc/${pid}/task/${name}/children`);
  return lists.flatMap((path) => Deno.readTextFileSync(path).match(/\d+/g) ?? []).map(Number);
}

testWith([PROCESS_LIST], "a worker that dies fails its own request, and is replaced", async () => {
  await using repo = await wideRepository("sqlite");
  await using server = await startServer(repo.root);
  const doomed = post(`${server.url}v1/query/count`, ENDLESS);
  await until("the query runs", () => isRunning("sqlite", repo.root));
  for (const pid of workersOf(server.pid)) Deno.kill(pid, "SIGKILL");
  assert.equal((await doomed).status, 500);
  assert.equal((await post(`${server.url}v1/query/count`, QUICK)).text, '{"count":2}');
  assert.match((await server.stop()).log, /query\/count: A worker process ended/);
});

Deno.test("stopping the server stops its queries", async () => {
  await using repo = await wideRepository("sqlite");
  await using server = await startServer(repo.root);
  const cut = assert.rejects(post(`${server.url}v1/query/count`, ENDLESS));
  await until("the query runs", () => isRunning("sqlite", repo.root));
  assert.equal((await server.stop()).code, 0);
  await cut;
  assert.equal(isLocked(repo.root), false);
});
