// A repository that is brought to the same state before each mishap, and checked after it.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { Butler, Collections, Dimensions, Query, Resource, run, unwrap } from "../../mod.ts";
import { sessionOf } from "../../lib/butler/session.ts";
import type { Io } from "../../lib/cli/io.ts";
import { raw } from "../../lib/registry/sql/fragment.ts";
import { outlastWriters } from "../../lib/registry/writers.ts";
import { copyFolder } from "../support/folders.ts";
import { type Need, REFERENCE } from "../support/needs.ts";
import { POSTGRES } from "../support/postgres.ts";
import { type Database, detector, sampleRecords, sampleRepository } from "../support/repository.ts";
import { startS3 } from "../support/s3.ts";
import { DETECTORS, type Operation, RUN, TYPE, valueFor } from "./operations.ts";

export interface Backend {
  readonly name: string;
  readonly database: Database;
  readonly onS3?: boolean;
  readonly needs: readonly Need[];
}

export const BACKENDS: readonly Backend[] = [
  { name: "SQLite", database: "sqlite", needs: [] },
  { name: "PostgreSQL", database: "postgres", needs: [POSTGRES] },
  { name: "PostgreSQL and S3", database: "postgres", onS3: true, needs: [POSTGRES, REFERENCE] },
];

/** How an attempt ended; it has no status if a signal ended it first. */
export interface Outcome {
  readonly status?: number;
  readonly out: string;
  readonly err: string;
}

const item = (type: string, id: number) => ({ type, dataId: detector(id), value: valueFor(id) });

async function prepare(butler: Butler.Butler, state: Operation["before"]) {
  if (state === "nothing") return [];
  return await run(Butler.transaction(butler, async (tx) => {
    await run(Dimensions.insertRecords(tx, "detector", sampleRecords(7).detector.slice(4)));
    await run(
      Butler.registerDatasetType(tx, { name: TYPE, dimensions: ["detector"], storageClass: "StructuredDataDict" }),
    );
    await run(Collections.register(tx, RUN));
    return await run(Butler.putMany(tx, state === "run" ? [] : DETECTORS.map((id) => item(TYPE, id)), { run: RUN }));
  }));
}

/** Writes what the operations read: a repository, its export, a table of the exported files, and one value. */
async function makeInputs(scratch: string) {
  await using source = await sampleRepository({ root: `${scratch}/source` });
  const datasets = await prepare(source.butler, "datasets");
  await run(Butler.exportDatasets(source.butler, { datasets }, { directory: `${scratch}/export`, transfer: "copy" }));
  const paths = source.files().map((path) => `${scratch}/inputs/${path}`);
  const rows = paths.map((path, index) => `${path},Cam,${DETECTORS[index]}\n`);
  await Deno.writeTextFile(`${scratch}/table.csv`, `file,instrument,detector\n${rows.join("")}`);
  await Deno.writeTextFile(`${scratch}/value.json`, JSON.stringify(valueFor(DETECTORS[0])));
  return paths.map((path) => ({ path, text: Deno.readTextFileSync(path.replace("/inputs/", "/export/")) }));
}

export async function openSite({ database, onS3 }: Backend) {
  await using stack = new AsyncDisposableStack();
  const s3 = onS3 ? stack.use(await startS3()) : undefined;
  const env = s3?.env;
  const config = { datastore: { checksum: true } };
  const repo = stack.use(
    await sampleRepository({ database, config, root: s3 && `${await s3.makeBucket()}repo`, open: { env } }),
  );
  const { root, scratch, butler } = repo;
  const registry = sessionOf(butler).registry!;
  const inputs = await makeInputs(scratch);
  const bystander = await run(Butler.put(butler, "stats", detector(0), valueFor(0)));

  /** Performs an operation in this process. */
  async function perform(operation: Operation, more: { signal?: AbortSignal; env?: Io["env"] } = {}): Promise<Outcome> {
    const texts = { out: "", err: "" };
    const channel = (name: "out" | "err") => ({
      terminalWidth: undefined,
      write: (text: string | Uint8Array) => Boolean(texts[name] += text) || true,
    });
    const status = await operation.perform({ root, scratch }, {
      out: channel("out"),
      err: channel("err"),
      env: more.env ?? env,
      readLine: () => Promise.resolve(undefined),
      catchInterrupts: () => more.signal ?? new AbortController().signal,
    });
    return { status, ...texts };
  }

  async function files() {
    const found = await Array.fromAsync(Resource.listFiles(root, { env, includeTemporary: true }), unwrap);
    return found.filter(({ path }) => path.startsWith(`${RUN}/`));
  }

  /** Asserts what must hold at any moment, through a new reader, and says how far the operation has come. */
  async function inspect(operation: Operation, { status, out }: Outcome) {
    // A server may still be carrying out the commit of a client that is gone.
    if (database === "postgres") assert.ok(await outlastWriters(registry.context, 120));
    await using reader = await run(Butler.open(root, { env }));
    const problems = (await run(Butler.verify(reader, { checksums: true, waitSeconds: 0 }))).map((it) => it.problem);
    assert.deepEqual(problems.filter((problem) => problem !== "stray" && problem !== "trash"), []);
    const refs = await run(Query.datasets(reader, "*", { collections: "*", findFirst: false }));
    assert.deepEqual(
      await run(Butler.getMany(reader, refs)),
      refs.map(({ dataId }) => valueFor(+`${dataId.detector}`)),
    );
    for (const id of [bystander.id, ...out.match(/^[0-9a-f-]{36}$/gm) ?? []]) {
      assert.ok(refs.some((ref) => ref.id === id), `the acknowledged dataset ${id} is lost`);
    }
    const stored = refs.filter(({ type }) => type === TYPE).map(({ dataId }) => dataId.detector);
    const [removes, all] = [operation.before === "datasets", operation.detectors.length];
    assert.ok(operation.isPiecemeal || [0, all].includes(stored.length), `only ${stored} are stored`);
    const sourcesLeft = inputs.filter(({ path, text }, index) => {
      if (operation.moves && stored.includes(DETECTORS[index]) && !existsSync(path)) return false;
      return assert.equal(Deno.readTextFileSync(path), text), true;
    });
    const isCommitted = stored.length === (removes ? 0 : all);
    const hasTrash = problems.includes("trash");
    const isFinished = isCommitted && !hasTrash && !(operation.moves && sourcesLeft.length > 0);
    if (status === 0) assert.ok(isFinished, "it reported success, and is not finished");
    const surplus = (await files()).length - stored.length;
    if (removes && !hasTrash) assert.equal(surplus, 0, "a removal forgot files that are still there");
    return {
      isCommitted,
      isFinished,
      strays: hasTrash ? 0 : surplus,
      reported: problems.filter((it) => it === "stray"),
    };
  }

  /** Takes away all that an operation added, and sets up what the next one needs. */
  async function reset(operation: Operation) {
    const runs = await run(Collections.query(butler, `${RUN}*`));
    if (runs.length > 0) await run(Butler.removeRuns(butler, runs.map(({ name }) => name)));
    await run(Butler.removeDatasetTypes(butler, `${TYPE}*`));
    await registry.transaction(async ({ context: { connection } }) => {
      await connection.run(raw(`DELETE FROM detector WHERE id >= ${DETECTORS[0]}`));
      connection.forget();
    });
    for (const { uri } of await files()) await run(Resource.remove(uri, { env }));
    for (const folder of [`${scratch}/inputs`, `${root}/${RUN.split("/")[0]}`].filter((path) => existsSync(path))) {
      await Deno.remove(folder, { recursive: true });
    }
    await copyFolder(`${scratch}/export`, `${scratch}/inputs`);
    await prepare(butler, operation.before);
  }

  /** Lets a mishap befall an operation, checks the repository, performs the operation again, and checks again. */
  async function trial(operation: Operation, label: string, mishap: () => Promise<Outcome>) {
    await reset(operation);
    const outcome = await mishap();
    try {
      assert.doesNotMatch(outcome.err, /Unexpected|--log-level|\n\s+at |database is locked/);
      const state = await inspect(operation, outcome);
      const again = await perform(operation);
      if (again.status !== 0) {
        assert.ok(operation.isPiecemeal || state.isFinished, `it cannot be run again: ${again.err}`);
        for (const line of again.err.trim().split("\n")) assert.match(line, /already/);
      }
      await inspect(operation, { ...again, status: 0 });
      return { ...outcome, ...state };
    } catch (cause) {
      throw new Error(`${label}: ${JSON.stringify(outcome)}`, { cause });
    }
  }

  const owned = stack.move();
  return { root, scratch, s3, perform, reset, trial, [Symbol.asyncDispose]: () => owned.disposeAsync() };
}

export type Site = Awaited<ReturnType<typeof openSite>>;

/** Counts how trials ended, for the long runs to print. */
export function makeTally(title: string) {
  const counts = { trials: 0, "not committed": 0, "committed, unfinished": 0, finished: 0, "left strays": 0 };
  return {
    counts,
    add({ isCommitted, isFinished, strays }: Awaited<ReturnType<Site["trial"]>>) {
      counts.trials++;
      counts[isFinished ? "finished" : isCommitted ? "committed, unfinished" : "not committed"]++;
      if (strays > 0) counts["left strays"]++;
    },
    print: () => console.log(`${title}: ${JSON.stringify(counts)}`),
  };
}
