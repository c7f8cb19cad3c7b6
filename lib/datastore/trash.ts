/** Deleting: the move to the trash is committed first, then the file goes, then its record. */
import type { ArtifactRecord } from "../datasets/ledger.ts";
import type { Registry } from "../registry/registry.ts";
import { removeEmptyFolders, removeMany } from "../resource/mod.ts";
import { checkAborted, type WorkOptions } from "../result/mod.ts";
import { format, joinStored, storedPath, type Uri } from "../uri/mod.ts";
import { filePart, ledgerOf, type Store, type StoreContext, type WriteContext } from "./datastore.ts";

const DATASETS_PER_COMMIT = 5000;
const ABSOLUTE = /^\/|^[a-z][a-z0-9+.-]*:\/\//i;

/** Those of these files that no stored dataset has, under a relative path or under its absolute URI. */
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
  return files.filter((uri) => !used.has(format(uri)));
}

/** Removes the files of dropped records. Only a file inside the root, recorded as such and not shared, is removed. */
async function removeFiles(context: StoreContext, store: Store, records: readonly ArtifactRecord[]): Promise<void> {
  const paths = [...new Set(records.map(filePart))].filter((path) => !ABSOLUTE.test(path));
  let files = paths.map((path) => joinStored(store.root, path)).filter((uri) => storedPath(store.root, uri));
  for (const other of context.datastore.stores) files = await unused(context.registry!, other, files, paths);
  await removeMany(context.storage, files);
  await removeEmptyFolders(context.storage, store.root, files);
}

/** Finishes the deletes that have been committed, or `only` those of some datasets, and gives their number. */
export async function emptyTrash(
  context: StoreContext,
  { signal, onProgress }: WorkOptions = {},
  only?: readonly string[],
): Promise<number> {
  let done = 0;
  for (const store of context.datastore.stores) {
    for (let count = DATASETS_PER_COMMIT; count === DATASETS_PER_COMMIT;) {
      checkAborted(signal);
      count = await context.registry!.transaction(async (registry) => {
        const ledger = ledgerOf({ registry }, store);
        const { datasetIds, records } = await ledger.trash({ datasetIds: only, limit: DATASETS_PER_COMMIT });
        if (datasetIds.length === 0) return 0;
        await removeFiles({ ...context, registry }, store, records);
        await ledger.forget(datasetIds);
        return datasetIds.length;
      });
      done += count;
      if (count > 0) onProgress?.({ unit: "datasets", done });
    }
  }
  return done;
}

/** Marks datasets as no longer stored. Their files go once the transaction has committed. */
export async function unstore(context: WriteContext, ids: readonly string[], work: WorkOptions = {}): Promise<void> {
  for (const store of context.datastore.stores) await ledgerOf(context, store).moveToTrash(ids);
  // Past the commit there is no way back, so a cancellation no longer applies.
  const { onProgress } = work;
  context.journal.afterCommit.push(async (registry) => void await emptyTrash({ ...context, registry }, { onProgress }));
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
