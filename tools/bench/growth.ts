/** How this program's times and memory grow with the size of a registry, and of a batch. */
import type { Bench } from "./bench.ts";
import { checkAnswers, measure, type Measurement } from "./compare.ts";
import { analyzedSurvey, survey } from "./inputs.ts";
import { startWorker } from "./programs.ts";
import { formatBytes, formatCount, formatSeconds, markdownTable } from "./report.ts";
import { postgresSurvey } from "./servers.ts";
import type { Shape } from "./survey.ts";
import { type Answer, DETECTORS, type Task } from "./task.ts";
import { type Workload, WORKLOADS } from "./workloads.ts";

const QUERIES = ["find", "queryVisit", "queryRun", "queryChain", "stream", "spatialJoin"];
const BATCHES = ["putMany", "getMany", "ingestCopy", "ingestDirect", "transfer", "export", "import"];
const MOST_ROUNDS = 3;

type Database = "SQLite" | "SQLite, analyzed" | "PostgreSQL";

const REGISTRIES: readonly (readonly [Database, scale: number])[] = [
  ["SQLite", 0.1],
  ["SQLite", 1],
  ["SQLite, analyzed", 1],
  ["PostgreSQL", 0.1],
  ["PostgreSQL", 1],
  ["PostgreSQL", 10],
];

const named = (name: string): Workload => WORKLOADS.find((workload) => workload.name === name)!;

async function measureOurs({ sizes }: Bench, task: () => Promise<Task>): Promise<Measurement> {
  await using program = startWorker("ours");
  return (await measure([{ program, task }], Math.min(sizes.rounds, MOST_ROUNDS)))[0];
}

async function registryOn({ data, servers }: Bench, database: Database, shape: Shape): Promise<string> {
  if (database === "PostgreSQL") return postgresSurvey(data, shape, (await servers()).direct);
  return (database === "SQLite" ? survey : analyzedSurvey)(data, shape);
}

/** A table of the queries on each registry. Registries of one size must give the same answers. */
export async function queryGrowth(bench: Bench): Promise<string> {
  const { survey: usual } = bench.sizes;
  const shapes = REGISTRIES.map(([, scale]) => ({ ...usual, visits: Math.ceil(usual.visits * scale) }));
  const rows: string[][] = [];
  for (const workload of QUERIES.map(named)) {
    const answers = new Map<number, Answer>();
    const found: Measurement[] = [];
    for (const [index, shape] of shapes.entries()) {
      const path = await registryOn(bench, REGISTRIES[index][0], shape);
      const task = { ...await workload.task(bench, "ours"), path, visits: shape.visits };
      found.push(await measureOurs(bench, () => Promise.resolve(task)));
      const { answer } = found[index];
      checkAnswers(`${workload.name} on ${REGISTRIES[index][0]}`, answer, answers.get(shape.visits) ?? answer);
      answers.set(shape.visits, answer);
    }
    rows.push([workload.title, ...found.map(({ seconds }) => formatSeconds(seconds))]);
    if (workload.name === "stream") rows.push(["Its peak memory", ...found.map((it) => formatBytes(it.peakBytes))]);
  }
  const sizeOf = ({ visits, runs }: Shape): string => formatCount(visits * DETECTORS * runs);
  return markdownTable(["Query", ...REGISTRIES.map(([database], at) => `${database} ${sizeOf(shapes[at])}`)], rows);
}

/** A table of the time for each dataset, and the peak memory, of batches of these sizes. */
export async function batchGrowth(bench: Bench, batches: readonly number[]): Promise<string> {
  const rows: string[][] = [];
  for (const workload of BATCHES.map(named)) {
    const row = [workload.title];
    for (const batch of batches) {
      const sized = { ...bench, sizes: { ...bench.sizes, batch } };
      const { seconds, peakBytes, answer } = await measureOurs(bench, () => workload.task(sized, "ours"));
      if (answer.rows < batch) throw new Error(`${workload.name} of ${batch} datasets gave only ${answer.rows}`);
      row.push(formatSeconds(seconds), formatBytes(peakBytes));
    }
    rows.push(row);
  }
  return markdownTable(["Batch", ...batches.flatMap((batch) => [`Each of ${formatCount(batch)}`, "Memory"])], rows);
}
