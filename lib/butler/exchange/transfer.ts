/** Copies datasets from one repository to another. The source is only read, and may be behind a server. */
import type { DatasetRef, DatasetType } from "../../datasets/dataset.ts";
import { filePart } from "../../datastore/datastore.ts";
import { locate, preferredCopy, storeOf } from "../../datastore/locate.ts";
import type { DataId } from "../../dimensions/data_id.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import { isDimension, type Universe } from "../../dimensions/universe.ts";
import { failOn, statMany, type Storage, TRANSFER_MODES } from "../../resource/mod.ts";
import { checkAborted, chunks, during, fail, type Result, unwrap, type WorkOptions } from "../../result/mod.ts";
import { exactly } from "../../text/glob.ts";
import { isPlainObject } from "../../text/data.ts";
import { describe, parse, type Uri, withoutFragment } from "../../uri/mod.ts";
import { type Butler, sessionOf, writableRegistry } from "../session.ts";
import { transact } from "../transaction.ts";
import {
  checkNamespace,
  conformType,
  define,
  distinctDatasets,
  fitRecords,
  insertNewRecords,
  matchTypes,
  refuseUniverse,
  sameNames,
  type Types,
} from "./definitions.ts";
import { gatherRecords, travellingJoins } from "./gather_records.ts";
import type { RecordSets } from "./manifest.ts";
import { type Cargo, planTransfer, storesFor, type TransferFromMode } from "./plan_transfer.ts";
import { inBatches, type Receipt, receive, storedIds, warningsAbout } from "./receive.ts";

/** Datasets in a list, or in batches as `Query.stream` gives them. */
export type DatasetSupply =
  | readonly DatasetRef[]
  | AsyncIterable<readonly DatasetRef[] | Result<readonly DatasetRef[]>>;

/** How to transfer datasets. */
export interface TransferFromOptions extends WorkOptions {
  /** The default is `copy`. */
  readonly transfer?: TransferFromMode;
  /** False demands that the target has the dataset types already. */
  readonly registerDatasetTypes?: boolean;
  /** False demands that the target has the dimension records already. */
  readonly transferDimensions?: boolean;
  /** False registers the datasets that the source has no files for, where by default they are skipped. */
  readonly skipMissing?: boolean;
  /** Checks the types and the files, tells what would happen, and changes nothing. */
  readonly dryRun?: boolean;
}

interface Job {
  readonly target: Butler;
  readonly source: Butler;
  readonly options: TransferFromOptions;
  readonly total: number | undefined;
  readonly receipt: { readonly [Key in keyof Receipt]: Receipt[Key][number][] };
}

/** Few enough that a server's signed URLs are still good when their turn comes. */
const DATASETS_LOCATED_AT_ONCE = 50_000;

function checkMode(mode: string): void {
  const modes = [...TRANSFER_MODES.filter((known) => known !== "move"), "unsafe_direct"];
  if (modes.includes(mode)) return;
  const reason = ["move", "direct", "split"].includes(mode) ? "ignores that the source owns its files" : "is unknown";
  fail("InvalidArgument", `the mode "${mode}" ${reason}; use one of ${modes.join(", ")}`);
}

/** A type can cross between universes only if its dimensions, and which of them are required, stay the same. */
function carryType(from: Universe, to: Universe, type: DatasetType): DatasetType {
  if (!type.dimensions.every((name) => isDimension(to, name))) refuseUniverse(type, from, to);
  const [before, after] = [from, to].map((universe) => dimensionGroup(universe, type.dimensions));
  if (!sameNames(before.names, after.names) || !sameNames(before.required, after.required)) {
    refuseUniverse(type, from, to);
  }
  return conformType(to, type);
}

async function recordsFor(target: Butler, source: Butler, dataIds: readonly DataId[]): Promise<RecordSets> {
  return fitRecords(target.universe, await gatherRecords(source, dataIds, travellingJoins(target.universe)));
}

/** What reads the source's files. Only a server's own butler has its token. */
function readerOf({ target, source }: Job): Storage {
  return sessionOf(sessionOf(source).datastore.askServer ? source : target).storage;
}

async function requireFiles(job: Job, uris: readonly Uri[]): Promise<void> {
  const found = await statMany(readerOf(job), uris, { signal: job.options.signal });
  if (found.includes(undefined)) failOn("NotFound", "read", uris[found.indexOf(undefined)]);
}

async function transferBatch(job: Job, types: Types, batch: readonly Cargo[]): Promise<void> {
  const { target, receipt, options: { transfer = "copy", dryRun, signal, onProgress } } = job;
  const refs = batch.map(({ ref }) => ref);
  const stored = await storedIds(target, refs);
  const coming = batch.filter(({ ref, copy }) => !stored.has(ref.id) && copy.length > 0);
  if (dryRun) {
    for (const { ref } of coming) storesFor(target, types, ref);
    await requireFiles(job, coming.flatMap(({ copy }) => copy.map(({ uri }) => withoutFragment(uri))));
  } else {
    const files = await planTransfer(target, types, coming, transfer, readerOf(job));
    await requireFiles(job, files.filter(({ origin }) => origin === undefined).map(({ path }) => parse(path)));
    await receive(target, { refs, files }, signal);
  }
  for (const ref of refs) (stored.has(ref.id) ? receipt.present : receipt.added).push(ref);
  onProgress?.({
    unit: "datasets",
    done: receipt.added.length + receipt.present.length + receipt.skipped.length,
    total: job.total,
  });
}

async function findCargo({ source, receipt, options }: Job, refs: readonly DatasetRef[]): Promise<Cargo[]> {
  const session = sessionOf(source);
  return (await locate(session, refs)).flatMap((copies, index) => {
    const copy = preferredCopy(session, copies) ?? [];
    const store = copy.length > 0 ? storeOf(session, copy[0]) : undefined;
    if (copy.length > 0 || options.skipMissing === false) {
      return [{ ref: refs[index], copy, isLasting: store !== undefined && store.memory === undefined }];
    }
    receipt.skipped.push(refs[index]);
    return [];
  });
}

async function transferSome(job: Job, refs: readonly DatasetRef[], types: Types): Promise<void> {
  const { target, source, options: { transferDimensions = true, dryRun, signal } } = job;
  const cargo = await findCargo(job, refs);
  if (cargo.length === 0) return;
  if (!dryRun) {
    const records = await recordsFor(target, source, transferDimensions ? cargo.map(({ ref }) => ref.dataId) : []);
    const runs = await sessionOf(source).catalog.collections(
      [...new Set(cargo.map(({ ref }) => ref.run))].map(exactly),
    );
    const collections = runs.map((run) => ({ ...run, doc: run.doc || undefined }));
    const used = new Map(cargo.map(({ ref }) => [ref.type, types.get(ref.type)!]));
    checkAborted(signal);
    await define(target, { types: used, collections, records });
  }
  const sharing = Map.groupBy(cargo, ({ ref, copy }) => copy.length > 0 ? filePart(copy[0]) : ref.id);
  const bytesOf = ({ copy }: Cargo): number => copy.reduce((sum, { size }) => sum + size, 0);
  for (const batch of inBatches(sharing.values(), bytesOf)) {
    checkAborted(signal);
    await transferBatch(job, types, batch);
  }
}

async function transferAll(job: Job, given: readonly DatasetRef[]): Promise<void> {
  const { target, source, options: { registerDatasetTypes = true } } = job;
  const distinct = await distinctDatasets(source, given);
  const carried = Array.from(distinct.types.values(), (type) => carryType(source.universe, target.universe, type));
  const types = await matchTypes(target, carried, registerDatasetTypes);
  for (const refs of chunks(distinct.refs, DATASETS_LOCATED_AT_ONCE)) await transferSome(job, refs, types);
}

/** Copies the datasets that the target lacks, in batches. Run again, it finishes the job, or changes nothing. */
export async function transferFrom(
  target: Butler,
  source: Butler,
  datasets: DatasetSupply,
  options: TransferFromOptions,
): Promise<Receipt> {
  if (!options.dryRun) writableRegistry(target, "transfer datasets");
  sessionOf(source);
  const receipt = { added: [], present: [], skipped: [], warnings: [] };
  const job: Job = { target, source, options, receipt, total: Array.isArray(datasets) ? datasets.length : undefined };
  await during(`Cannot transfer from "${describe(source.root)}"`, async () => {
    if (typeof datasets !== "object" || datasets === null) {
      fail("InvalidArgument", "expected a list of dataset references");
    }
    checkMode(options.transfer ?? "copy");
    checkNamespace(source.universe, target.universe);
    for await (const some of Symbol.asyncIterator in datasets ? datasets : [datasets]) {
      await transferAll(job, "_tag" in some ? unwrap(some) : some);
    }
  });
  return { ...receipt, warnings: warningsAbout(receipt.skipped) };
}

/** Copies the dimension records behind datasets or data IDs, and gives the number that were new. */
export async function transferRecordsFrom(
  target: Butler,
  source: Butler,
  items: readonly (DatasetRef | DataId)[],
): Promise<number> {
  writableRegistry(target, "transfer records");
  sessionOf(source);
  return await during(`Cannot transfer records from "${describe(source.root)}"`, async () => {
    checkNamespace(source.universe, target.universe);
    if (!Array.isArray(items) || !items.every(isPlainObject)) {
      fail("InvalidArgument", "expected a list of datasets or data IDs");
    }
    const dataIds = items.map((item) => (typeof item.dataId === "object" ? item.dataId : item) as DataId);
    const records = await recordsFor(target, source, dataIds);
    return await transact(target, "transfer records", (_, { registry }) => insertNewRecords(registry, records));
  });
}
