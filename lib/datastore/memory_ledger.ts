/** The ledger of an in-memory datastore, of which the registry knows nothing. */
import type { ArtifactRecord, Ledger } from "../datasets/ledger.ts";
import { fail } from "../result/mod.ts";
import type { Journal } from "./journal.ts";

interface Entry {
  readonly records: readonly ArtifactRecord[];
  readonly trashed: boolean;
}

/** An in-memory datastore's records, by dataset ID. */
export type MemoryRecords = Map<string, Entry>;

/** A view of the records whose changes are taken back if the journal's transaction fails. */
export function memoryLedger(entries: MemoryRecords, journal?: Journal): Ledger {
  const assign = (id: string, entry?: Entry): void => void (entry ? entries.set(id, entry) : entries.delete(id));
  function change(id: string, entry?: Entry): void {
    const before = entries.get(id);
    journal?.undo.push(() => assign(id, before));
    assign(id, entry);
  }
  const among = (ids: Iterable<string>, trashed: boolean): string[] =>
    [...ids].filter((id) => entries.get(id)?.trashed === trashed);
  const recordsOf = (ids: string[]): ArtifactRecord[] => ids.flatMap((id) => entries.get(id)!.records);
  return {
    fetch: (ids) => Promise.resolve(recordsOf(among(ids, false))),
    async *scan(): AsyncGenerator<ArtifactRecord[]> {
      yield recordsOf(among(entries.keys(), false));
    },
    insert(added): Promise<void> {
      for (const [id, records] of Map.groupBy(added, (record) => record.datasetId)) {
        if (entries.has(id)) fail("Conflict", `dataset ${id} is stored already`);
        change(id, { records, trashed: false });
      }
      return Promise.resolve();
    },
    // Its files are named by dataset ID and never outlive the process, so none is shared or needs a checksum.
    update: () => Promise.resolve(),
    owners: () => Promise.resolve([]),
    moveToTrash: (ids) =>
      Promise.resolve(among(ids, false).forEach((id) => change(id, { ...entries.get(id)!, trashed: true }))),
    trash({ datasetIds, limit }): ReturnType<Ledger["trash"]> {
      const ids = among(datasetIds ?? entries.keys(), true).slice(0, limit);
      return Promise.resolve({ datasetIds: ids, records: recordsOf(ids) });
    },
    forget: (ids) => Promise.resolve(among(ids, true).forEach((id) => change(id))),
  };
}
