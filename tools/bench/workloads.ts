/** What is compared with the reference, on which inputs, and how many times faster this program aims to be. */
import { cpSync, existsSync } from "node:fs";
import { SAMPLE_DATA } from "../../tests/support/needs.ts";
import { type Bench, QUICK, type Sizes } from "./bench.ts";
import {
  analyzedSurvey,
  blankShape,
  dataFile,
  empty,
  exported,
  kept,
  looseFiles,
  stock,
  stocked,
  survey,
} from "./inputs.ts";
import type { Side } from "./programs.ts";
import { createServedSurvey, postgresSurvey, type Route } from "./servers.ts";
import type { Task } from "./task.ts";

/** One row of the comparison. */
export interface Workload {
  readonly name: string;
  readonly title: string;
  /** How many times faster than the reference it should be, if there is a target. */
  readonly target?: number;
  /** Whether it needs PostgreSQL and S3. */
  readonly served?: boolean;
  /** The task of one round. If that has a `count`, times are given for one of them. */
  task(bench: Bench, side: Side): Promise<Task>;
}

type MakeTask = Workload["task"];

async function copyOf({ scratch }: Bench, original: Promise<string>): Promise<string> {
  const path = scratch();
  cpSync(await original, path, { recursive: true });
  return path;
}

/** The reference gets statistics, and this program none. */
function onSurvey(
  action: string,
  countOf?: (sizes: Sizes) => number | undefined,
  shape: "survey" | "crowd" = "survey",
): MakeTask {
  return async ({ data, sizes }, side) => {
    const path = await (side === "ours" ? survey : analyzedSurvey)(data, sizes[shape]);
    return { action, path, visits: sizes[shape].visits, count: countOf?.(sizes) };
  };
}

function putting(action: string, size: "calls" | "batch"): MakeTask {
  return async (bench) => {
    const count = bench.sizes[size];
    return { action, count, path: await copyOf(bench, survey(bench.data, blankShape(count))) };
  };
}

function getting(action: string, size: "calls" | "batch"): MakeTask {
  return async ({ data, sizes }, side) => {
    return { action, count: sizes[size], path: await stocked(data, sizes[size], side === "reference") };
  };
}

function ingesting(variant: string): MakeTask {
  return async (bench, side) => {
    const other = await looseFiles(bench.data, bench.sizes.batch);
    return { ...await putting("ingest", "batch")(bench, side), variant, other };
  };
}

const transferring: MakeTask = async (bench, side) => {
  const { path: other, count } = await getting("transfer", "batch")(bench, side);
  return { action: "transfer", count, other, path: await copyOf(bench, empty(bench.data)) };
};

const exporting: MakeTask = async (bench, side) => {
  const other = bench.scratch();
  await Deno.mkdir(other);
  return { ...await getting("export", "batch")(bench, side), other };
};

const importing: MakeTask = async (bench) => {
  const count = bench.sizes.batch;
  return {
    action: "import",
    count,
    other: await exported(bench.data, count),
    path: await copyOf(bench, empty(bench.data)),
  };
};

function reading(action: string, kind: Parameters<typeof dataFile>[1], variant = ""): MakeTask {
  return async ({ data, sizes }) => {
    const path = await dataFile(data, kind, kind === "parquet" ? sizes.tableRows : sizes.imageSide);
    return { action, path, variant };
  };
}

/** A task on a new repository in PostgreSQL and S3, which is empty for a put and has the datasets otherwise. */
export async function servedTask(bench: Bench, route: Route, action: string, count: number): Promise<Task> {
  const path = bench.scratch();
  await createServedSurvey(path, { ...blankShape(count), runs: action === "find" ? 2 : 0 }, route);
  if (action.startsWith("get")) await stock(path, count, route.env);
  return { action, path, count };
}

function served(action: string): MakeTask {
  return async (bench) => servedTask(bench, (await bench.servers()).direct, action, bench.sizes.servedCalls);
}

const servedFind: MakeTask = async ({ data, sizes, servers }) => {
  const path = await postgresSurvey(data, sizes.survey, (await servers()).direct);
  return { action: "find", path, count: sizes.servedCalls, visits: sizes.survey.visits };
};

const commanding: MakeTask = async ({ data, sizes }) => {
  const real = `${SAMPLE_DATA}/repos/imsim`;
  if (sizes === QUICK || !existsSync(real)) return { action: "command", path: await stocked(data, 200), variant: "*" };
  const path = await kept(data, "imsim", (folder) => cpSync(real, folder, { recursive: true }));
  return { action: "command", path, variant: "*" };
};

function workload(name: string, title: string, target: number, task: MakeTask): Workload {
  return { name, title, target, task, served: name.startsWith("served") };
}

/** Every workload, in the order of the table. */
export const WORKLOADS: readonly Workload[] = [
  workload("command", "`butler query-datasets`, whole process", 15, commanding),
  workload("put", "`put`, one at a time", 1.5, putting("put", "calls")),
  workload("putMany", "`putMany`", 20, putting("putMany", "batch")),
  workload("putConcurrently", "Concurrent puts", 20, putting("putConcurrently", "batch")),
  workload("get", "`get` by data ID, one at a time", 50, getting("get", "calls")),
  { name: "getMany", title: "`getMany`", task: getting("getMany", "batch") },
  workload("find", "`find` through the chain, one at a time", 30, onSurvey("find", ({ calls }) => calls)),
  workload("queryVisit", "Find-first for one visit", 5, onSurvey("queryVisit", ({ calls }) => calls / 5)),
  workload("queryRun", "One run", 6, onSurvey("queryRun")),
  workload("queryChain", "Find-first over the chain", 4, onSurvey("queryChain")),
  workload("stream", "All datasets, streamed", 10, onSurvey("stream")),
  workload("spatialJoin", "Spatial join of visit, detector and patch", 5, onSurvey("spatialJoin")),
  workload("ingestCopy", "Ingest by copy", 3, ingesting("copy")),
  workload("ingestDirect", "Ingest, `direct`", 5, ingesting("direct")),
  workload("transfer", "`transferFrom`", 4, transferring),
  workload("export", "Export", 10, exporting),
  workload("import", "Import", 4, importing),
  workload("parquet", "Parquet, against PyArrow", 0.5, reading("parquet", "parquet", "threads")),
  workload("rice", "FITS Rice, against Astropy", 1, reading("fits", "RICE_1")),
  workload("gzip", "FITS GZIP_2, against Astropy", 1, reading("fits", "GZIP_2")),
  workload("servedPut", "PostgreSQL and S3: `put`", 3, served("put")),
  workload("servedGet", "PostgreSQL and S3: `get`", 3, served("get")),
  workload("servedFind", "PostgreSQL: `find` through the chain", 10, servedFind),
];

function inCrowd(action: string, title: string, count?: number): Workload {
  return { name: `${action}InCrowd`, title, task: onSurvey(action, () => count, "crowd") };
}

/** Look-ups among very many collections. */
export const CROWD_WORKLOADS: readonly Workload[] = [
  inCrowd("find", "`find`, in the chain's first run", 20),
  inCrowd("findAbsent", "`find`, in none of its runs", 20),
  inCrowd("queryVisit", "Find-first for one visit", 2),
  inCrowd("queryPattern", "One visit in the collections `*`"),
];
