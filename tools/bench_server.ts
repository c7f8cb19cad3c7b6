/** Loads our server and the reference's in turn, on loopback. It fails if their answers differ. */
import assert from "node:assert/strict";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { startServer } from "../tests/server/support.ts";
import { startReferenceServer } from "../tests/support/reference_server.ts";
import { FULL, openBench, QUICK } from "./bench/bench.ts";
import { analyzedSurvey } from "./bench/inputs.ts";
import { formatCount, formatRatio, formatSeconds, markdownTable, withSection } from "./bench/report.ts";
import { postgresSurvey } from "./bench/servers.ts";
import { PROJECT_ROOT } from "./project.ts";
import { installReference } from "./reference.ts";
import { type Load, measure } from "./server_load/load.ts";
import { loadsFor } from "./server_load/requests.ts";

const USAGE = `Usage: deno task bench:server [OPTIONS]

  --quick          a tiny repository and short rounds: checks the answers, and the times mean nothing
  --data FOLDER    keeps the repository there for later runs
  --postgres       uses a temporary PostgreSQL server in place of SQLite
  --write          puts the table into docs/performance.md`;

const CLIENTS = 32;
const ANSWERS_COMPARED = 20;

const flag = { type: "boolean" } as const;
const { values: options } = parseArgs({
  args: Deno.args,
  options: { quick: flag, write: flag, postgres: flag, help: flag, data: { type: "string" } },
});
if (options.help) {
  console.log(USAGE);
  Deno.exit();
}

/** The datasets of one answer, whatever its pages, the order of its rows and its unset members. */
async function datasetsAt(url: string, { path, body }: Load, n: number): Promise<unknown[]> {
  const text =
    await (await fetch(url + path, { method: "POST", body: body(n), headers: { "content-type": "application/json" } }))
      .text();
  const refs = text.trim().split("\n").map((line) => JSON.parse(line)).flatMap((page) => page.rows ?? page.dataset_ref);
  return refs.sort((a, b) => a.id < b.id ? -1 : 1).map(({ id, run, dataId }) => [id, run, dataId.dataId]);
}

await installReference();
await using bench = await openBench(options.quick ? QUICK : FULL, { data: options.data });
const shape = bench.sizes.survey;
const root =
  await (options.postgres
    ? postgresSurvey(bench.data, shape, (await bench.servers()).direct)
    : analyzedSurvey(bench.data, shape));
await using reference = await startReferenceServer({ survey: root });
await using ours = await startServer(root, { args: ["--workers", "2"] });

const [warmUp, seconds] = options.quick ? [0.1, 0.5] : [5, 15];
const rows: string[][] = [];
for (const load of loadsFor(shape)) {
  for (let n = 0; n < ANSWERS_COMPARED; n++) {
    const wanted = await datasetsAt(reference.url(), load, n);
    assert.equal(wanted.length, load.datasets);
    assert.deepEqual(await datasetsAt(ours.url, load, n), wanted);
  }
  const results = [];
  for (const url of [reference.url(), ours.url]) {
    await measure(url, load, CLIENTS, warmUp);
    results.push(await measure(url, load, CLIENTS, seconds));
  }
  rows.push([
    load.title,
    ...results.map(({ perSecond }) => formatCount(Math.round(perSecond))),
    formatRatio(results[1].perSecond / results[0].perSecond),
    ...results.map(({ p99 }) => formatSeconds(p99)),
    results.map(({ refused }) => formatCount(refused)).join(" / "),
  ]);
}

const table = markdownTable(
  ["Request", "Its answers/s", "Our answers/s", "Ratio", "Its p99", "Our p99", "Told to retry (its / ours)"],
  rows,
);
console.log(`${CLIENTS} clients for ${seconds} s, on the same ${cpus().length} cores as the server\n\n${table}`);
if (options.write) {
  const page = `${PROJECT_ROOT}docs/performance.md`;
  await Deno.writeTextFile(
    page,
    withSection(await Deno.readTextFile(page), options.postgres ? "server-postgres" : "server", table),
  );
}
