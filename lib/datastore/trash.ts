/** Deleting: the move to the trash is committed first, then the file goes, then its record. */
import type { ArtifactRecord } from "../datasets/ledger.ts";
import type { Registry } from "../registry/registry.ts";
import { removeEmptyFolders, removeMany } from "../resource/mod.ts";
import { type ButlerError, checkAborted, chunks, isButlerError, type WorkOptions } from "../result/mod.ts";
import { format, joinStored, storedPath, type Uri } from "../uri/mod.ts";
import { filePart, ledgerOf, type Store, type StoreContext, type WriteContext } from "./datastore.ts";

const DATASETS_PER_COMMIT = 5000;
const ABSOLUTE = /^\/|^[a-z][a-z0-9+.-]*:\/\//i;
// A repository's own files lie in the root too, where an ingest can name them.
const REPOSITORY_FILE = /^(?:butler\.yaml|gen3\.sqlite3(?:-journal|-wal|-shm)?)$/;

/** Those of these files that neither the repository nor a stored dataset has, by a relative path or an absolute URI. */
export async function unused(
  registry: Registry,
  store: Store,
  files: readonly Uri[],
  paths: string[] = [],
): Promise<Uri[]> {
  const spellings = files.flatMap((uri) => [format(uri), storedPath(store.root, uri) ?? []].flat());
  const owners = await ledgerOf({ registry }, store).owners([...new Set([...paths, ...spellings])]);
  const live = owners.filter(({ trashed }) => !trashed);
  const used = new Set(live.map((owner) => format(joinStored(store.root, filePart(owner)))));
  return files.filter((uri) => !used.has(format(uri)) && !REPOSITORY_FILE.test(storedPath(store.root, uri) ?? ""));
}

/** Removes the files of dropped records. Only a file inside the root, recorded as such and not shared, is removed. */
async function removeFiles(context: StoreContext, store: Store, records: readonly ArtifactRecord[]): Promise<void> {
  const paths = [...new Set(records.map(filePart))].filter((path) => !ABSOLUTE.test(path));
  let files = paths.map((path) => joinStored(store.root, path)).filter((uri) => storedPath(store.root, uri));
  for (const other of context.datastore.stores) files = await unused(context.registry!, other, files, paths);
  await removeMany(context.storage, files);
  // An empty folder that is another user's harms nothing.
  await removeEmptyFolders(context.storage, store.root, files).catch((thrown) => {
    if (!isButlerError(thrown, "PermissionDenied")) throw thrown;
  });
}

/** The datasets whose files may not be removed, with the refusals. */
type Refusals = Map<string, ButlerError>;

/** Removes what it may. A batch that meets a refusal is split, until that lies with the datasets that caused it. */
async function removeAllowed(
  context: StoreContext,
  store: Store,
  datasets: readonly (readonly ArtifactRecord[])[],
  refusals: Refusals,
): Promise<void> {
  try {
    await removeFiles(context, store, datasets.flat());
  } catch (thrown) {
    if (!isButlerError(thrown, "PermissionDenied")) throw thrown;
    if (datasets.length <= 1) return datasets.forEach(([{ datasetId }]) => refusals.set(datasetId, thrown));
    for (const half of chunks(datasets, Math.ceil(datasets.length / 2))) {
      await removeAllowed(context, store, half, refusals);
    }
  }
}

/** Which deletes to finish. */
export interface TrashOptions extends WorkOptions {
  /** By default, all of them. */
  readonly only?: readonly string[];
  /** Those that it is a failure to be refused; by default, all. A refused one stays in the trash. */
  readonly required?: readonly string[];
}

/** Finishes deletes that have been committed, and gives their number. A refusal does not stop the others. */
export async function emptyTrash(context: StoreContext, options: TrashOptions = {}): Promise<number> {
  const { signal, onProgress, only, required } = options;
  let done = 0;
  let refusal: ButlerError | undefined;
  for (const store of context.datastore.stores) {
    const refusals: Refusals = new Map();
    for (let isOver = false; !isOver;) {
      checkAborted(signal);
      const count = await context.registry!.transaction(async (registry) => {
        const ledger = ledgerOf({ registry }, store);
        const limit = DATASETS_PER_COMMIT + refusals.size;
        const { datasetIds, records } = await ledger.trash({ datasetIds: only, limit });
        isOver = only !== undefined || datasetIds.length < limit;
        if (datasetIds.length === 0) return 0;
        const untried = Map.groupBy(records.filter(({ datasetId }) => !refusals.has(datasetId)), (it) => it.datasetId);
        await removeAllowed({ ...context, registry }, store, [...untried.values()], refusals);
        const removed = datasetIds.filter((id) => !refusals.has(id));
        await ledger.forget(removed);
        return removed.length;
      });
      done += count;
      if (count > 0) onProgress?.({ unit: "datasets", done });
    }
    for (const id of required ?? refusals.keys()) refusal ??= refusals.get(id);
  }
  if (refusal !== undefined) throw refusal;
  return done;
}

/** Marks datasets as no longer stored. Their files go once the transaction has committed. */
export async function unstore(context: WriteContext, ids: readonly string[], work: WorkOptions = {}): Promise<void> {
  for (const store of context.datastore.stores) await ledgerOf(context, store).moveToTrash(ids);
  // Past the commit there is no way back, so a cancellation no longer applies.
  const options = { onProgress: work.onProgress, required: ids };
  context.journal.afterCommit.push(async (registry) => void await emptyTrash({ ...context, registry }, options));
}

/** Makes room for new records of datasets whose old ones are still in the trash. */
export async function replaceTrashed(context: WriteContext, store: Store, ids: readonly string[]): Promise<void> {
  const ledger = ledgerOf(context, store);
  const { datasetIds, records } = await ledger.trash({ datasetIds: ids });
  if (datasetIds.length === 0) return;
  await ledger.forget(datasetIds);
  context.journal.afterCommit.push((outer) =>
    outer.transaction((registry) => removeFiles({ ...context, registry }, store, records))
  );
}
