/** Runs the benchmark, and prints its tables. It fails if the two programs' answers differ. */
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { installReference, PROJECT_ROOT } from "../reference.ts";
import { type Bench, FULL, openBench, QUICK } from "./bench.ts";
import { chart } from "./chart.ts";
import { compare, type Comparison } from "./compare.ts";
import { batchGrowth, queryGrowth } from "./growth.ts";
import { comparisonTable, formatRatio, ratioOf, withSection } from "./report.ts";
import { trafficTable } from "./traffic.ts";
import { CROWD_WORKLOADS, type Workload, WORKLOADS } from "./workloads.ts";

const USAGE = `Usage: deno task bench [OPTIONS] [PART or WORKLOAD ...]

Parts: compare (the default), traffic, collections, queries, batches
Workloads: ${WORKLOADS.map(({ name }) => name).join(", ")}

  --quick          tiny inputs and one round: checks the answers, and the times mean nothing
  --data FOLDER    keeps the inputs there for later runs
  --postgres URL   a scratch server with btree_gist, as a superuser, in place of a temporary one
  --write          puts the parts' tables into docs/performance.md, and draws its chart`;

const PAGE = `${PROJECT_ROOT}docs/performance.md`;

function refuse(reason: string): never {
  console.error(`${reason}\n\n${USAGE}`);
  Deno.exit(2);
}

function readArguments() {
  const [flag, text] = [{ type: "boolean" }, { type: "string" }] as const;
  const options = { quick: flag, write: flag, help: flag, data: text, postgres: text };
  try {
    return parseArgs({ args: Deno.args, options, allowPositionals: true });
  } catch (thrown) {
    refuse((thrown as Error).message);
  }
}

const { values: options, positionals } = readArguments();

async function compareAll(bench: Bench, workloads: readonly Workload[]): Promise<Comparison[]> {
  const comparisons: Comparison[] = [];
  for (const workload of workloads) {
    comparisons.push(await compare(bench, workload));
    console.error(`${workload.name}: ${formatRatio(ratioOf(comparisons.at(-1)!))}`);
  }
  return comparisons;
}

const PARTS: Readonly<Record<string, (bench: Bench) => Promise<string>>> = {
  async compare(bench) {
    const comparisons = await compareAll(bench, WORKLOADS);
    if (options.write) await Deno.writeTextFile(PAGE.replace(/md$/, "svg"), chart(comparisons));
    return comparisonTable(comparisons);
  },
  traffic: (bench) => trafficTable(bench, options.quick ? [3, 9] : [10, 200]),
  collections: async (bench) => comparisonTable(await compareAll(bench, CROWD_WORKLOADS)),
  queries: queryGrowth,
  batches: (bench) => batchGrowth(bench, options.quick ? [10, 100] : [10_000, 100_000]),
};

const parts = positionals.length === 0 ? ["compare"] : positionals.filter((name) => Object.hasOwn(PARTS, name));
const chosen = positionals.filter((name) => !parts.includes(name))
  .map((name) => WORKLOADS.find((workload) => workload.name === name) ?? refuse(`"${name}" is no part or workload`));
if (options.write && (options.quick || chosen.length > 0)) refuse("--write needs whole parts at their full size");
if (options.help) {
  console.log(USAGE);
  Deno.exit();
}

await installReference();
await using bench = await openBench(options.quick ? QUICK : FULL, options);
console.log(`${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 1e9)} GB, Deno ${Deno.version.deno}`);
if (chosen.length > 0) console.log(`\n${comparisonTable(await compareAll(bench, chosen))}`);
for (const part of parts) {
  const table = await PARTS[part](bench);
  console.log(`\n${table}`);
  if (options.write) await Deno.writeTextFile(PAGE, withSection(await Deno.readTextFile(PAGE), part, table));
}
