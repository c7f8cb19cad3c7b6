/** Finds deletes that were committed and never finished. */
import { sleep } from "../../adapters/environment.ts";
import { ledgerOf, type Store } from "../../datastore/datastore.ts";
import { toArtifact } from "../../datastore/locate.ts";
import { emptyTrash } from "../../datastore/trash.ts";
import { trashedIds } from "../../registry/audit.ts";
import { statMany } from "../../resource/mod.ts";
import { checkAborted, chunks } from "../../result/mod.ts";
import { type Audit, FILES_PER_BATCH, type Finding, withDatasets, writesHaveEnded } from "./audit.ts";

const QUIET_SECONDS = 2;

/** How many trash entries and files these datasets still have. */
async function workLeft(audit: Audit, store: Store, ids: readonly string[]): Promise<number> {
  let count = 0;
  for (const some of chunks(ids, FILES_PER_BATCH)) {
    const { datasetIds, records } = await ledgerOf(audit, store).trash({ datasetIds: some });
    const uris = records.map((record) => toArtifact(store, record).uri).filter((uri) =>
      uri.scheme === store.root.scheme
    );
    const files = await statMany(audit.storage, uris, { signal: audit.options.signal });
    count += datasetIds.length + files.filter((info) => info !== undefined).length;
  }
  return count;
}

/** The reference empties its trash outside any transaction, so a delete under way shows only by its progress. */
async function isAbandoned(audit: Audit, store: Store, ids: readonly string[]): Promise<boolean> {
  for (let before = await workLeft(audit, store, ids); before > 0;) {
    await sleep(1000 * Math.min(QUIET_SECONDS, audit.waitSeconds));
    checkAborted(audit.options.signal);
    if (!await writesHaveEnded(audit, "the trash")) return false;
    const after = await workLeft(audit, store, ids);
    if (after >= before) return true;
    before = after;
  }
  return false;
}

/** The unfinished deletes of every store: one finding for each record, or for a dataset that has none left. */
export async function* checkDeletes(audit: Audit): AsyncGenerator<Finding[]> {
  const { repair = false, signal } = audit.options;
  for (const store of audit.stores) {
    const ids = await trashedIds(audit.registry.context, store.ledgerName);
    if (!await isAbandoned(audit, store, ids)) continue;
    const common = {
      problem: "trash",
      datastore: store.ledgerName.datastore,
      detail: "its delete was committed, but not finished",
    } as const;
    for (const some of chunks(ids, FILES_PER_BATCH)) {
      const { datasetIds, records } = await ledgerOf(audit, store).trash({ datasetIds: some });
      const recorded = Map.groupBy(records, ({ datasetId }) => datasetId);
      if (repair) await emptyTrash(audit, { signal, only: datasetIds, required: [] });
      // What may not be removed is still there.
      const left = new Set(repair ? (await ledgerOf(audit, store).trash({ datasetIds })).datasetIds : datasetIds);
      const findings = datasetIds.flatMap((datasetId): Finding[] => {
        const finding = { ...common, datasetId, repaired: !left.has(datasetId) };
        return recorded.get(datasetId)?.map(({ path }) => ({ ...finding, path })) ?? [finding];
      });
      yield await withDatasets(audit, findings);
    }
  }
}
