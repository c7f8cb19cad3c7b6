/** Prints the CPU time of the page's answers on a million datasets. An argument names a folder that keeps the survey. */
import process from "node:process";
import { PAGE_ROUTES } from "../lib/server/page/routes.ts";
import { Butler, run } from "../mod.ts";
import { temporaryFolder } from "../tests/support/folders.ts";
import { survey } from "./bench/inputs.ts";
import { markdownTable } from "./bench/report.ts";

const ROUNDS = 5;
const ALL = "type=calexp";
const FIRST = `${ALL}&collections=chain&first=1`;
const REQUESTS = [
  ["Overview", "overview", ""],
  ["Its counts and sizes", "totals", ""],
  ["First page of all 1,000,000", "search", ALL],
  ["Their count", "count", ALL],
  ["Their sky plot", "sky", ALL],
  ["First page, sorted by visit", "search", `${ALL}&sort=-visit`],
  ["First page, find-first in 10 runs", "search", FIRST],
  ["First page of one visit", "search", `${ALL}&where=visit = 100`],
];

await using scratch = await temporaryFolder();
const root = await survey(Deno.args[0] ?? scratch.path, { visits: 500, runs: 10, tracts: 10 });
await using butler = await run(Butler.open(root));
const call = { butler, params: {}, body: "", base: "", sign: String, signal: new AbortController().signal };
const rows: string[][] = [];
for (const [title, name, query] of REQUESTS) {
  const { answer } = PAGE_ROUTES.find(({ path }) => path === `/page/${name}`)!;
  const times: number[] = [];
  while (times.length < ROUNDS) {
    const before = process.cpuUsage();
    await answer({ ...call, query: new URLSearchParams(query) });
    const { user, system } = process.cpuUsage(before);
    times.push((user + system) / 1000);
  }
  rows.push([title, `${Number(times.sort((a, b) => a - b)[ROUNDS >> 1].toPrecision(2))} ms`]);
}
console.log(markdownTable(["Answer", "CPU time"], rows));
