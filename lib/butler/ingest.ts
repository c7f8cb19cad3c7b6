/** Registers files that exist already. */
import { type DatasetRef, describeDataset } from "../datasets/dataset.ts";
import { locate } from "../datastore/locate.ts";
import { leftoverSources, type MovedFile } from "../datastore/moves.ts";
import { checkIngestMode, type IngestMode, planArrivals } from "../datastore/plan_files.ts";
import { resolve, statMany } from "../resource/mod.ts";
import { during, fail, type WorkOptions } from "../result/mod.ts";
import { describe, isLocal, type Uri } from "../uri/mod.ts";
import { type Butler, type Session, sessionOf, writableRegistry } from "./session.ts";
import { storeDatasets } from "./store.ts";
import { type DatasetLabel, describeNewDatasets, type LabelOptions, type NewDataset, positionsBy } from "./subjects.ts";
import { pinned } from "./transaction.ts";

/** A file, with the dataset in it or with several `datasets`. */
export type IngestItem =
  & {
    /** Where it is. A relative path starts from `directory`. */
    readonly path: Uri | string;
    /** The formatter that reads it. By default, the one that a put would use. */
    readonly formatter?: string;
  }
  & (DatasetLabel | { readonly datasets: readonly DatasetLabel[] });

/** Options of an ingest. */
export interface IngestOptions extends LabelOptions, WorkOptions {
  /** The default is `auto`. */
  readonly transfer?: IngestMode;
  /** The folder that relative paths start from. By default it is the datastore's root, as in the reference. */
  readonly directory?: Uri | string;
  /** Passes over datasets that are stored already. By default they are a `Conflict`, and nothing is ingested. */
  readonly skipExisting?: boolean;
  /** False records neither sizes nor checksums. */
  readonly recordSizes?: boolean;
}

/** A dataset, and whether it is stored already. One that is registered keeps its ID. */
interface Standing {
  readonly dataset: NewDataset;
  readonly isStored: boolean;
}

async function standingsOf(session: Session, datasets: readonly NewDataset[]): Promise<Standing[]> {
  const standings = datasets.map((dataset): Standing => ({ dataset, isStored: false }));
  for (const positions of positionsBy(datasets, ({ ref }) => `${ref.type} ${ref.run}`).values()) {
    const { type, ref: { run } } = datasets[positions[0]];
    const found = await session.catalog.findDatasets(type, positions.map((at) => datasets[at].ref), [run]);
    const located = (await locate(session, found.filter((ref) => ref !== undefined))).values();
    found.forEach((ref, index) => {
      if (ref === undefined) return;
      const dataset = datasets[positions[index]];
      const isStored = located.next().value!.length > 0;
      if (!dataset.isFresh && ref.id !== dataset.ref.id) {
        fail("Conflict", `${describeDataset(ref)} already exists, with the ID ${ref.id} and not ${dataset.ref.id}`);
      }
      standings[positions[index]] = { dataset: { ...dataset, ref, isFresh: false }, isStored };
    });
  }
  return standings;
}

function refuseStored(standings: readonly Standing[]): void {
  const stored = standings.filter(({ isStored }) => isStored);
  if (stored.length === 0) return;
  const count = stored.length === standings.length ? "all" : `${stored.length} of the`;
  const others = standings.length > 1 ? ` (${count} ${standings.length} datasets are)` : "";
  fail("Conflict", `${describeDataset(stored[0].dataset.ref)} is already stored${others}`);
}

/** Whether all that is left of these files is what a move had still to remove after its commit. */
async function isInterruptedMove(
  { storage }: Session,
  files: readonly MovedFile[],
  leftovers: readonly Uri[],
): Promise<boolean> {
  if (leftovers.length === 0) return false;
  const found = await statMany(storage, files.map(({ source }) => source));
  return found.filter((info) => info !== undefined).length === leftovers.length;
}

/** A name with `#` in it is read as a file and a fragment, so say that, where the file is missing. */
async function checkFragments({ storage }: Session, sources: readonly Uri[]): Promise<void> {
  const marked = sources.filter((source) => isLocal(source) && source.fragment !== "");
  const missing = marked[(await statMany(storage, marked)).indexOf(undefined)];
  if (missing === undefined) return;
  const remedy = `"#${missing.fragment}" was taken as a fragment, so write %23 for a "#" in a file's name`;
  fail("NotFound", `"${describe(missing)}" does not exist; ${remedy}`);
}

async function ingest(butler: Butler, items: readonly IngestItem[], options: IngestOptions): Promise<DatasetRef[]> {
  const { transfer: mode = "auto", tags = butler.tags, directory } = options;
  checkIngestMode(mode);
  const session = sessionOf(butler);
  const labels = items.map((item) => "datasets" in item ? item.datasets : [item]);
  if (labels.some((some) => some.length === 0)) fail("InvalidArgument", "a file has no dataset");
  const standings = await standingsOf(session, await describeNewDatasets(butler, labels.flat(), options));
  const root = directory === undefined
    ? session.datastore.stores.find(({ memory }) => memory === undefined)?.root
    : resolve(session.storage, directory, { forceDirectory: true });
  let next = 0;
  const files = items.map(({ path, formatter }, index) => {
    const own = standings.slice(next, next += labels[index].length);
    return {
      source: resolve(session.storage, path, { root }),
      formatter,
      refs: own.map(({ dataset }) => dataset.ref),
      subjects: own.flatMap(({ dataset, isStored }) => isStored ? [] : [dataset]),
    };
  });
  const arrivals = files.filter(({ subjects }) => subjects.length > 0);
  const mayResume = mode === "move" && (options.skipExisting || arrivals.length === 0);
  const leftovers = mayResume
    ? await leftoverSources(session, files.filter(({ subjects }) => subjects.length === 0))
    : [];
  if (!options.skipExisting && !await isInterruptedMove(session, files, leftovers)) refuseStored(standings);
  if (arrivals.length + leftovers.length > 0) {
    await checkFragments(session, arrivals.map(({ source }) => source));
    const plans = await planArrivals(session, arrivals, { ...options, mode });
    const moved = mode === "move" ? [...arrivals.map(({ source }) => source), ...leftovers] : [];
    await storeDatasets(butler, arrivals.flatMap(({ subjects }) => subjects), plans, { ...options, tags, moved });
  }
  return standings.map(({ dataset }) => dataset.ref);
}

/** Ingests files in one transaction, and gives their datasets in order, skipped ones too. */
export async function ingestFiles(
  butler: Butler,
  items: readonly IngestItem[],
  options: IngestOptions = {},
): Promise<DatasetRef[]> {
  writableRegistry(butler, "ingest");
  return await during("Cannot ingest", () => ingest(pinned(butler), items, options));
}
