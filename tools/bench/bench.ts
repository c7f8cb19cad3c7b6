/** The sizes of a run, and the places and servers that it uses. */
import { type Servers, startServers } from "./servers.ts";
import type { Shape } from "./survey.ts";

/** How large the inputs are. */
export interface Sizes {
  readonly survey: Shape;
  /** A survey with very many collections. */
  readonly crowd: Shape;
  /** Rounds of each workload, unless they take long. */
  readonly rounds: number;
  /** Calls in a round of one-at-a-time operations, on SQLite and on the servers. */
  readonly calls: number;
  readonly servedCalls: number;
  /** Datasets in a batch. */
  readonly batch: number;
  readonly tableRows: number;
  readonly imageSide: number;
}

/** The sizes of the published figures. */
export const FULL: Sizes = {
  survey: { visits: 500, runs: 10, tracts: 10 },
  crowd: { visits: 2, runs: 1000, tracts: 2, spareRuns: 9000 },
  rounds: 7,
  calls: 1000,
  servedCalls: 100,
  batch: 1000,
  tableRows: 1_000_000,
  imageSide: 4096,
};

/** Just enough to see that everything works. */
export const QUICK: Sizes = {
  survey: { visits: 3, runs: 3, tracts: 2 },
  crowd: { visits: 2, runs: 12, tracts: 2, spareRuns: 5 },
  rounds: 1,
  calls: 10,
  servedCalls: 4,
  batch: 30,
  tableRows: 1000,
  imageSide: 64,
};

/** Where a run keeps things. */
export interface Bench extends AsyncDisposable {
  /** The folder of inputs, which later runs can use again. */
  readonly data: string;
  readonly sizes: Sizes;
  /** A new path that does not exist yet, and is removed after the run. */
  scratch(): string;
  /** Starts the servers on first use. */
  servers(): Promise<Servers>;
}

/** What outlives a run: a folder of inputs, and the URL of a PostgreSQL server. By default both are temporary. */
export interface Places {
  readonly data?: string;
  readonly postgres?: string;
}

/** Sets a run up. Repositories are written below `data`, so it is that disk which is measured. */
export async function openBench(sizes: Sizes, { data, postgres }: Places = {}): Promise<Bench> {
  if (data !== undefined) await Deno.mkdir(data, { recursive: true });
  const folder = await Deno.realPath(await Deno.makeTempDir({ dir: data, prefix: "butler-bench-" }));
  const stack = new AsyncDisposableStack();
  stack.defer(() => Deno.remove(folder, { recursive: true }));
  let servers: Promise<Servers> | undefined;
  let paths = 0;
  return {
    data: data === undefined ? folder : await Deno.realPath(data),
    sizes,
    scratch: () => `${folder}/${paths++}`,
    servers: () => servers ??= startServers(stack, postgres),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}
