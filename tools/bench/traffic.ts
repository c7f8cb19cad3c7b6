/** Counts what operations ask of PostgreSQL and S3. Far from the servers, that is what takes the time. */
import type { Bench } from "./bench.ts";
import { type Program, startWorker } from "./programs.ts";
import { formatCount, markdownTable } from "./report.ts";
import type { Traffic } from "./servers.ts";
import { servedTask } from "./workloads.ts";

/** The traffic of one round of an action on so many datasets. The program needs the counted route's environment. */
export async function trafficOf(bench: Bench, program: Program, action: string, count: number): Promise<Traffic> {
  const { counted, traffic } = await bench.servers();
  const marks: Traffic[] = [];
  const task = { ...await servedTask(bench, counted, action, count), visits: 1 };
  await program.round(task, { mark: () => marks.push(traffic()) });
  return difference(marks[1], marks[0]);
}

function difference(a: Traffic, b: Traffic, divisor = 1): Traffic {
  return { roundTrips: (a.roundTrips - b.roundTrips) / divisor, requests: (a.requests - b.requests) / divisor };
}

/** The traffic of one more call, which leaves out what only a butler's first call needs. */
export async function trafficPerCall(bench: Bench, program: Program, action: string): Promise<Traffic> {
  const [few, more] = [2, 6];
  const first = await trafficOf(bench, program, action, few);
  return difference(await trafficOf(bench, program, action, more), first, more - few);
}

/** A table of both programs' traffic for single calls, and for batches of these sizes. */
export async function trafficTable(bench: Bench, batches: readonly number[]): Promise<string> {
  const { env } = (await bench.servers()).counted;
  await using reference = startWorker("reference", env);
  await using ours = startWorker("ours", env);
  const rows: string[][] = [];
  async function addRow(title: string, count: (program: Program) => Promise<Traffic>): Promise<void> {
    const both = [await count(reference), await count(ours)];
    rows.push([title, ...[...both.map((it) => it.roundTrips), ...both.map((it) => it.requests)].map(formatCount)]);
  }
  for (const action of ["put", "get", "find"]) {
    await addRow(`One more \`${action}\``, (program) => trafficPerCall(bench, program, action));
  }
  for (const action of ["putMany", "getMany"]) {
    for (const count of batches) {
      await addRow(`\`${action}\` of ${formatCount(count)}`, (program) => trafficOf(bench, program, action, count));
    }
  }
  return markdownTable(["Operation", "Its round trips", "Our round trips", "Its S3 requests", "Our S3 requests"], rows);
}
