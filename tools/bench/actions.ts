/** What is timed in this program, through its public API alone. actions.py does the same in the reference. */
import { crc32 } from "node:zlib";
import { Butler, Formats, Query, run, unwrap } from "../../mod.ts";
import { dataIdOf, DETECTORS, type Task, valueOf } from "./task.ts";

/** A round that is set up. Only `work` is timed; `lines` then describes what it gave or did. */
export interface Round {
  work(): Promise<unknown>;
  lines(): Iterable<string> | AsyncIterable<string>;
}

type Open = (root: string, options?: Butler.OpenOptions) => Promise<Butler.Butler>;
type Action = (task: Required<Task>, open: Open) => Promise<Round>;

const TYPE = "calexp";
const RUN = "output";
const VALUES_READ_BACK = 50;

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);
/** Numbers below `limit` that jump about, so that no look-up is helped by the one before. */
const scattered = (count: number, limit: number): number[] => range(count).map((n) => n * 7919 % limit);
const refLine = ({ id, run, dataId }: Butler.DatasetRef): string =>
  `${id} ${run} ${dataId.visit} ${dataId.detector} ${dataId.band}`;
const valueLine = ({ index, seeing, label, flags }: Record<string, unknown>): string =>
  `${index} ${seeing} ${label} ${flags}`;
const itemsOf = (count: number): Butler.PutItem[] =>
  range(count).map((n) => ({ type: TYPE, dataId: dataIdOf(n), value: valueOf(n) }));

function keeping<A>(work: () => Promise<A>, describe: (result: A) => Iterable<string>): Round {
  let result: A;
  return { work: async () => result = await work(), lines: () => describe(result) };
}

async function inTurn<A, B>(items: readonly A[], call: (item: A) => Promise<B>): Promise<B[]> {
  const results: B[] = [];
  for (const item of items) results.push(await call(item));
  return results;
}

/** A write is described by the data IDs in its run, and by some of the values. */
function writing(butler: Butler.Butler, work: () => Promise<unknown>): Round {
  async function* lines(): AsyncGenerator<string> {
    const refs = await run(Query.datasets(butler, TYPE, { collections: [RUN], orderBy: ["visit", "detector"] }));
    for (const { dataId } of refs) yield `${dataId.visit} ${dataId.detector}`;
    const some = scattered(VALUES_READ_BACK, refs.length).map((at) => refs[at]);
    yield* (await run(Butler.getMany<Record<string, unknown>>(butler, some))).map(valueLine);
  }
  return { work, lines };
}

function querying(options: Query.DatasetOptions): Action {
  return async ({ path }, open) => {
    const butler = await open(path);
    return keeping(() => run(Query.datasets(butler, TYPE, options)), (refs) => refs.map(refLine));
  };
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

export const ACTIONS: Readonly<Record<string, Action>> = {
  async put({ path, count }, open) {
    const [butler, items] = [await open(path, { run: RUN }), itemsOf(count)];
    return writing(butler, () => inTurn(items, ({ dataId, value }) => run(Butler.put(butler, TYPE, dataId, value))));
  },
  async putMany({ path, count }, open) {
    const [butler, items] = [await open(path, { run: RUN }), itemsOf(count)];
    return writing(butler, () => run(Butler.putMany(butler, items)));
  },
  async putConcurrently({ path, count }, open) {
    const [butler, items] = [await open(path, { run: RUN }), itemsOf(count)];
    const put = ({ dataId, value }: Butler.PutItem): Promise<unknown> => run(Butler.put(butler, TYPE, dataId, value));
    return writing(butler, () => Promise.all(items.map(put)));
  },
  async get({ path, count }, open) {
    const [butler, dataIds] = [await open(path, { collections: [RUN] }), scattered(count, count).map(dataIdOf)];
    const get = (dataId: Butler.DataIdInput) => run(Butler.get<Record<string, unknown>>(butler, TYPE, dataId));
    return keeping(() => inTurn(dataIds, get), (values) => values.map(valueLine));
  },
  async getMany({ path, count }, open) {
    const butler = await open(path, { collections: [RUN] });
    const keys = range(count).map((n) => ({ type: TYPE, dataId: dataIdOf(n) }));
    return keeping(() => run(Butler.getMany<Record<string, unknown>>(butler, keys)), (values) => values.map(valueLine));
  },
  async find({ path, count, visits }, open) {
    const butler = await open(path, { collections: ["chain"] });
    const dataIds = scattered(count, visits * DETECTORS).map(dataIdOf);
    const find = async (dataId: Butler.DataIdInput) => (await run(Butler.find(butler, TYPE, dataId)))!;
    return keeping(() => inTurn(dataIds, find), (refs) => refs.map(refLine));
  },
  async findAbsent({ path, count, visits }, open) {
    const butler = await open(path, { collections: ["chain"] });
    const dataIds = range(count).map((n) => dataIdOf(visits * DETECTORS + n));
    const find = (dataId: Butler.DataIdInput) => run(Butler.find(butler, TYPE, dataId));
    return keeping(() => inTurn(dataIds, find), (refs) => refs.map((ref) => ref ? refLine(ref) : "none"));
  },
  async queryVisit({ path, count, visits }, open) {
    const butler = await open(path, { collections: ["chain"] });
    const query = (visit: number) =>
      run(Query.datasets(butler, TYPE, { where: `instrument = 'Cam' AND visit = ${visit}` }));
    return keeping(() => inTurn(scattered(count, visits), query), (found) => found.flat().map(refLine));
  },
  queryRun: querying({ collections: ["run/0"] }),
  queryChain: querying({ collections: ["chain"] }),
  queryPattern: querying({ collections: "*", findFirst: false, where: "instrument = 'Cam' AND visit = 1" }),
  async stream({ path }, open) {
    const butler = await open(path);
    const request = { kind: "datasets", types: TYPE, collections: ["chain"], findFirst: false } as const;
    return {
      async work(): Promise<void> {
        for await (const batch of Query.stream(butler, request)) unwrap(batch);
      },
      async *lines(): AsyncGenerator<string> {
        for await (const batch of Query.stream(butler, request)) yield* unwrap(batch).map(refLine);
      },
    };
  },
  async spatialJoin({ path }, open) {
    const butler = await open(path);
    const where = "instrument = 'Cam' AND skymap = 'Map'";
    return keeping(
      () => run(Query.dataIds(butler, ["visit", "detector", "patch"], { where })),
      (dataIds) => dataIds.map(({ visit, detector, tract, patch }) => `${visit} ${detector} ${tract} ${patch}`),
    );
  },
  async ingest({ path, count, other, variant }, open) {
    const butler = await open(path, { run: RUN });
    const files = range(count).map((n) => ({ path: `${other}/${n}.yaml`, type: TYPE, dataId: dataIdOf(n) }));
    return writing(butler, () => run(Butler.ingest(butler, files, { transfer: variant as Butler.IngestMode })));
  },
  async transfer({ path, other }, open) {
    const [butler, source] = [await open(path, { writable: true }), await open(other, { collections: [RUN] })];
    const refs = await run(Query.datasets(source, TYPE));
    return writing(butler, () => run(Butler.transferFrom(butler, source, refs, { transfer: "copy" })));
  },
  async export({ path, other }, open) {
    const butler = await open(path, { collections: [RUN] });
    const datasets = await run(Query.datasets(butler, TYPE));
    return keeping(
      () => run(Butler.exportDatasets(butler, { datasets }, { directory: other })),
      () => Deno.readTextFileSync(`${other}/export.yaml`).match(/[0-9a-f-]{36}|output\/\S+\.yaml|encoded:/g)!,
    );
  },
  async import({ path, other }, open) {
    const butler = await open(path, { writable: true });
    return writing(butler, () => run(Butler.importDatasets(butler, { directory: other, transfer: "copy" })));
  },
  parquet: ({ path }) =>
    Promise.resolve(keeping(
      () => run(Formats.read(path)) as Promise<Formats.Table>,
      ({ columns }) => columns.map(({ name, values }) => `${name} ${crc32(bytesOf(values as Float64Array))}`),
    )),
  fits: ({ path }) =>
    Promise.resolve(keeping(
      () => run(Formats.read(path)) as Promise<Formats.FitsFile>,
      ({ hdus }) => [`${crc32(bytesOf((hdus[1].data as Formats.Image).pixels))}`],
    )),
};
