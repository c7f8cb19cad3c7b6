import type { DataId } from "../dimensions/data_id.ts";
import type { DimensionRecord } from "../dimensions/record.ts";
import type { Universe } from "../dimensions/universe.ts";
import type { Timespan } from "../time/mod.ts";
import type { Association, CollectionInfo, CollectionListing, CollectionPattern } from "./collection.ts";
import type { DatasetRef, DatasetType } from "./dataset.ts";

/** One dataset to look for. */
export interface DatasetSearch {
  /** Standardised: it has every required dimension of the dataset type. */
  readonly dataId: DataId;
  /** When it must be valid. Without this, calibration collections are passed over. */
  readonly timespan?: Timespan;
}

/**
 * What can be looked up in a repository, be it through its database or through a server. No answer is stale: each
 * reflects what other writers have committed. Calls throw `ButlerError`s.
 */
export interface Catalog {
  readonly universe: Universe;
  /** All dataset types, sorted by name. */
  datasetTypes(): Promise<readonly DatasetType[]>;
  datasetType(name: string): Promise<DatasetType | undefined>;
  /** The matching collections, each once. A plain name that does not exist is a `MissingCollection`. */
  collections(patterns: readonly CollectionPattern[], listing?: CollectionListing): Promise<CollectionInfo[]>;
  /**
   * For each search, the first match in these collections (names, chains among them), with its implied values.
   * Two matches in the first calibration collection that has any are an `AmbiguousCalibration`.
   */
  findDatasets(
    type: DatasetType,
    searches: readonly DatasetSearch[],
    collections: readonly string[],
  ): Promise<(DatasetRef | undefined)[]>;
  /** The registered ones among these UUIDs. */
  datasetsById(ids: readonly string[]): Promise<Map<string, DatasetRef>>;
  /** Which datasets of a type these collections hold, chains being flattened. */
  associations(type: DatasetType, collections: readonly string[]): Promise<Association[]>;
  /** For each data ID, which has at least the element's key, its record. Sky pixels and views have records too. */
  fetchRecords(element: string, dataIds: readonly DataId[]): Promise<(DimensionRecord | undefined)[]>;
  /** The records whose fields equal these values. */
  matchRecords(element: string, fields: Readonly<Record<string, unknown>>): Promise<DimensionRecord[]>;
}
