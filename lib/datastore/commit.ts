/**
 * Brings planned files into their stores. They are written and flushed out of sight first, and get their names inside
 * the transaction that records them. No file is ever overwritten with other bytes: a name that is in use gets a suffix.
 */
import { randomUuid } from "../adapters/environment.ts";
import type { ArtifactRecord, Ledger } from "../datasets/ledger.ts";
import {
  discard,
  publish,
  removeEmptyFolders,
  rollBack,
  stage,
  type StagedFile,
  stageOne,
  type Storage,
} from "../resource/mod.ts";
import { fail, type WorkOptions } from "../result/mod.ts";
import { child, extension, storedPath, type Uri } from "../uri/mod.ts";
import { checksumOf, checksumOfFile } from "./checksum.ts";
import { filePart, ledgerOf, type Store, type StoreContext, type WriteContext } from "./datastore.ts";
import type { PlannedFile } from "./plan.ts";
import { replaceTrashed } from "./trash.ts";

/** A planned file whose bytes are ready. One that stays where it is has nothing staged. */
export interface ReadyFile {
  readonly plan: PlannedFile;
  staged?: StagedFile;
  /** It took over an equal file that no record named, which is therefore not ours to remove. */
  adopted?: boolean;
}

function targetOf({ store, path }: PlannedFile, suffix = ""): Uri {
  const end = suffix === "" ? path.length : path.length - extension(child(store.root, path)).length;
  return child(store.root, path.slice(0, end) + suffix + path.slice(end));
}

function recordedPath({ plan, staged }: ReadyFile): string {
  return staged ? storedPath(plan.store.root, staged.target)! : plan.path;
}

function stagedOf(files: readonly ReadyFile[]): StagedFile[] {
  return files.flatMap(({ staged }) => staged ?? []);
}

/** Removes the folders that were made for files that are gone again. */
async function removeFoldersOf(storage: Storage, files: readonly ReadyFile[]): Promise<void> {
  for (const [{ root }, some] of Map.groupBy(files, ({ plan }) => plan.store)) {
    await removeEmptyFolders(storage, root, some.map(({ plan }) => targetOf(plan)));
  }
}

/** Does the slow part of writing, which needs no lock, then calls `use`. If that fails, the files are dropped. */
export async function withStagedFiles<A>(
  { storage }: StoreContext,
  plans: readonly PlannedFile[],
  work: WorkOptions,
  use: (files: readonly ReadyFile[]) => Promise<A>,
): Promise<A> {
  const files = plans.map((plan): ReadyFile => ({ plan }));
  const created = files.filter(({ plan }) => plan.origin !== undefined);
  try {
    const staged = await stage(storage, created.map(({ plan }) => ({ target: targetOf(plan), ...plan.origin! })), work);
    created.forEach((file, index) => file.staged = staged[index]);
    return await use(files);
  } catch (thrown) {
    await discard(stagedOf(files));
    await removeFoldersOf(storage, created).catch(() => {});
    throw thrown;
  }
}

async function rename({ storage }: WriteContext, file: ReadyFile): Promise<void> {
  await discard([file.staged!]);
  const target = targetOf(file.plan, `_${randomUuid().slice(-12)}`);
  file.staged = await stageOne(storage, { target, ...file.plan.origin! });
}

async function avoidRecordedNames(context: WriteContext, ledger: Ledger, files: readonly ReadyFile[]): Promise<void> {
  const paths = files.map(recordedPath);
  const taken = new Set((await ledger.owners(paths)).map(filePart));
  for (const [index, file] of files.entries()) {
    if (taken.has(paths[index])) await rename(context, file);
    taken.add(paths[index]);
  }
}

/** Whether the file in the way is what an interrupted run of this same write left. */
async function isLeftover({ storage, registry }: WriteContext, { plan, staged }: ReadyFile): Promise<boolean> {
  // Where writers overlap, it could be the file of a transaction that is still open.
  if (!registry.writesAlone) return false;
  const origin = plan.origin!;
  const ours = "content" in origin ? checksumOf(origin.content) : checksumOfFile(origin.from ?? storage, origin.source);
  return await ours === await checksumOfFile(storage, staged!.target).catch(() => undefined);
}

async function publishAll(context: WriteContext, files: readonly ReadyFile[], work: WorkOptions): Promise<void> {
  const { storage, journal } = context;
  journal.undo.push(async (isLocked) => {
    // Once the lock is lost, another writer may have taken over these names.
    const ours = files.filter(({ plan, adopted }) => !adopted && (isLocked || plan.store.memory));
    await rollBack(storage, stagedOf(ours));
    await removeFoldersOf(storage, ours);
  });
  let waiting = files;
  while (waiting.length > 0) {
    await publish(storage, stagedOf(waiting), { ...work, overwrite: (_, index) => waiting[index].adopted === true });
    waiting = waiting.filter(({ staged }) => staged!.state === "staged");
    for (const file of waiting) {
      file.adopted = !file.adopted && await isLeftover(context, file);
      if (!file.adopted) await rename(context, file);
    }
  }
}

function givenRecords(file: ReadyFile, records: readonly ArtifactRecord[]): ArtifactRecord[] {
  const [path, actual] = [recordedPath(file), file.staged?.size];
  const wrong = records.find((record) =>
    record.path === "" && record.size >= 0 && record.size !== (actual ?? record.size)
  );
  if (wrong) fail("CorruptData", `"${path}" has ${actual} bytes, but ${wrong.size} were recorded`);
  return records.map((record) => ({ ...record, path: path + record.path }));
}

function recordsOf(file: ReadyFile): ArtifactRecord[] {
  if (file.plan.records) return givenRecords(file, file.plan.records);
  const { datasetIds, formatter, storageClass, component, checksum, size = file.staged!.size } = file.plan;
  const path = recordedPath(file);
  return datasetIds.map((datasetId) => ({ datasetId, path, formatter, storageClass, component, checksum, size }));
}

/**
 * Names and records staged files. Their datasets must be registered in this transaction, and not stored.
 * @param knownIds Those of the datasets whose IDs may have been used before, and so may be in the trash.
 */
export async function commitFiles(
  context: WriteContext,
  files: readonly ReadyFile[],
  knownIds: readonly string[],
  work: WorkOptions = {},
): Promise<void> {
  const byStore: Map<Store, ReadyFile[]> = Map.groupBy(files, ({ plan }) => plan.store);
  for (const [store, ofStore] of byStore) {
    const ledger = ledgerOf(context, store);
    const created = ofStore.filter(({ staged }) => staged !== undefined);
    if (created.length > 0) await avoidRecordedNames(context, ledger, created);
    if (knownIds.length > 0) await replaceTrashed(context, store, knownIds);
    await publishAll(context, created, work);
    await ledger.insert(ofStore.flatMap(recordsOf));
  }
}
