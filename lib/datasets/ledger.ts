/** The registry's tables that say where a datastore keeps each dataset. */

/** One stored file of one dataset. */
export interface ArtifactRecord {
  readonly datasetId: string;
  /** Relative to the datastore's root, or an absolute URI; it may end in a `#fragment`. */
  readonly path: string;
  /** The Python class name of the formatter that wrote it. */
  readonly formatter: string;
  /** The storage class that it was written as. */
  readonly storageClass: string;
  /** Set for each file of a composite that was taken apart. */
  readonly component?: string;
  readonly checksum?: string;
  /** In bytes; -1 where it was not recorded. */
  readonly size: number;
}

/** One datastore's part of the registry. Each call takes any number of items. */
export interface Ledger {
  /** The records of these datasets, leaving out those in the trash. */
  fetch(datasetIds: readonly string[]): Promise<ArtifactRecord[]>;
  /** Every record that is not in the trash, in batches. */
  scan(): AsyncIterable<ArtifactRecord[]>;
  /** Records files, and that their datasets are stored here. A dataset that is stored already is a `Conflict`. */
  insert(records: readonly ArtifactRecord[]): Promise<void>;
  /** Sets the size and checksum of existing records. */
  update(records: readonly ArtifactRecord[]): Promise<void>;
  /** The records that name one of these files, with any fragment or none, and whether each is in the trash. */
  owners(paths: readonly string[]): Promise<(ArtifactRecord & { readonly trashed: boolean })[]>;
  /** Marks datasets as no longer stored, keeping their records. It passes over those that are not stored here. */
  moveToTrash(datasetIds: readonly string[]): Promise<void>;
  /** Datasets in the trash with their records (perhaps none): all of them up to `limit`, or only those named. */
  trash(which: { readonly datasetIds?: readonly string[]; readonly limit?: number }): Promise<
    { readonly datasetIds: string[]; readonly records: ArtifactRecord[] }
  >;
  /** Drops the records and the trash entries of datasets that are in the trash. */
  forget(datasetIds: readonly string[]): Promise<void>;
}

/** Names a datastore's ledger. */
export interface LedgerName {
  /** As it stands in `dataset_location`, such as `FileDatastore@<butlerRoot>`. */
  readonly datastore: string;
  /** The table of its records. */
  readonly table: string;
}
