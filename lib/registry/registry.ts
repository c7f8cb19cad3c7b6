import type { Catalog } from "../datasets/catalog.ts";
import type { CollectionType } from "../datasets/collection.ts";
import type { DatasetRef, DatasetType } from "../datasets/dataset.ts";
import type { Ledger, LedgerName } from "../datasets/ledger.ts";
import type { DataId } from "../dimensions/data_id.ts";
import type { Timespan } from "../time/mod.ts";
import type { RegistryContext } from "./context.ts";

/** What to do with a record whose key is taken: refuse, keep the old, overwrite, or refuse only if they differ. */
export type OnExistingRecord = "fail" | "skip" | "replace" | "compare";

/** How to change a chain's children. */
export type ChainEdit = "redefine" | "extend" | "prepend" | "remove";

/**
 * A repository's SQL database. Each write is atomic, takes any number of items in a bounded number of statements per
 * chunk, and throws `ButlerError`s that name the item at fault.
 */
export interface Registry extends Catalog {
  /** The connection and the layout of the tables, for the modules that write SQL of their own. */
  readonly context: RegistryContext;
  /** Whether a write transaction shuts out every other writer, as on SQLite. */
  readonly writesAlone: boolean;

  /** Commits if `body` resolves. Inside another transaction it is a savepoint. Concurrent calls never interleave. */
  transaction<A>(body: (registry: Registry) => Promise<A>): Promise<A>;
  /** Whether this is a transaction's registry, and the database has not ended that transaction by itself. */
  inTransaction(): boolean;
  /** The catalog for the steps of one read, which asks only once whether the database has changed. Do not keep it. */
  forOneRead(): Promise<Catalog>;

  /** Checks and stores records as users write them. It gives the number that were new or changed. */
  insertRecords(
    element: string,
    records: readonly Readonly<Record<string, unknown>>[],
    onExisting: OnExistingRecord,
  ): Promise<number>;

  /** Gives false if it was there already. The same name with another definition is a `Conflict`. */
  registerDatasetType(type: DatasetType): Promise<boolean>;
  /** A type that still has datasets is `StillReferenced`. */
  removeDatasetTypes(names: readonly string[]): Promise<void>;

  /** Gives false if it was there already. */
  registerCollection(name: string, type: CollectionType, doc?: string): Promise<boolean>;
  /** Removes a run with its datasets. One that is in a chain, or has stored datasets, is `StillReferenced`. */
  removeCollection(name: string): Promise<void>;
  setCollectionDoc(name: string, doc: string): Promise<void>;
  editChain(name: string, edit: ChainEdit, children: readonly string[]): Promise<void>;

  /**
   * Registers datasets, of any types and runs, under the IDs they carry, and gives the IDs of those that were new.
   * A taken ID or data ID is a `Conflict`, but `"skip"` passes over a dataset that is registered exactly so.
   */
  insertDatasets(refs: readonly DatasetRef[], onExisting: "fail" | "skip"): Promise<Set<string>>;
  /** Unregisters datasets. One that is still stored is `StillReferenced`. */
  removeDatasets(ids: readonly string[]): Promise<void>;
  /** The IDs of the datasets of every type in a collection that is not a chain. */
  datasetIdsIn(collection: string): Promise<string[]>;

  associate(collection: string, refs: readonly DatasetRef[]): Promise<void>;
  disassociate(collection: string, refs: readonly DatasetRef[]): Promise<void>;
  certify(collection: string, refs: readonly DatasetRef[], timespan: Timespan): Promise<void>;
  /** Cuts a timespan out of the validity ranges of a type's datasets: of all, or of those with these data IDs. */
  decertify(collection: string, type: DatasetType, timespan: Timespan, dataIds?: readonly DataId[]): Promise<void>;

  /** A datastore's tables. Reading treats a missing records table as empty, and writing creates it. */
  ledger(name: LedgerName): Ledger;

  close(): Promise<void>;
}
