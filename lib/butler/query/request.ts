/** Queries as callers write them. */
import type { CollectionPattern } from "../../datasets/collection.ts";
import type { DatasetRef } from "../../datasets/dataset.ts";
import type { DataId } from "../../dimensions/data_id.ts";
import type { DataIdRecords, DimensionRecord, ExpandedDataId } from "../../dimensions/record.ts";
import type { BindValue } from "../../query/literals.ts";
import type { ResultRow } from "../../query/query.ts";
import type { WorkOptions } from "../../result/mod.ts";
import type { SearchEntry } from "../session.ts";

/** What every query takes. */
export interface QueryOptions extends WorkOptions {
  /** A condition such as `instrument = 'HSC' AND visit IN (100..200)`. */
  readonly where?: string;
  /** The value of each `:name` in `where`. */
  readonly bind?: Readonly<Record<string, BindValue>>;
  /** Values that dimensions, or fields such as `exposure.obs_id`, must have. */
  readonly dataId?: DataId;
  /** Keeps the results that agree with one of these data IDs, which must all have the same keys. */
  readonly joinDataIds?: readonly DataId[];
  /** Keeps the results for which `collections` hold a dataset of each of these types. */
  readonly datasets?: string | readonly string[];
  /** Where to search for datasets, in order; by default the butler's. Patterns need find-first to be off. */
  readonly collections?: CollectionPattern | readonly (CollectionPattern | SearchEntry)[];
  /** Names to sort by; `-visit` sorts downwards. Without it the order is not defined. */
  readonly orderBy?: string | readonly string[];
  /** The most results to give. By default there is no limit. */
  readonly limit?: number;
  /** How many results to skip first. */
  readonly offset?: number;
}

/** What a query for data IDs takes. */
export interface DataIdOptions extends QueryOptions {
  /** Attaches the dimension records behind each data ID. */
  readonly withRecords?: boolean;
}

/** What a query for datasets takes. */
export interface DatasetOptions extends DataIdOptions {
  /** Gives only the dataset from the earliest collection for each data ID. True by default. */
  readonly findFirst?: boolean;
}

/** What a query for chosen columns takes. */
export interface RowOptions extends QueryOptions {
  /** Keeps only the dataset from the earliest collection, where the columns are of one dataset type. False by default. */
  readonly findFirst?: boolean;
}

/** Names of dataset types, globs, or regular expressions that match whole names. */
export type DatasetTypePatterns = string | RegExp | readonly (string | RegExp)[];

/** A whole query as one value. */
export type QueryRequest =
  | ({ readonly kind: "datasets"; readonly types: DatasetTypePatterns } & DatasetOptions)
  | ({ readonly kind: "dataIds"; readonly dimensions: string | readonly string[] } & DataIdOptions)
  | ({ readonly kind: "records"; readonly element: string } & QueryOptions)
  | ({ readonly kind: "rows"; readonly columns: readonly string[] } & RowOptions);

/** A dataset with the dimension records behind its data ID. */
export interface ExpandedDatasetRef extends DatasetRef {
  /** The records, by element name. */
  readonly records: DataIdRecords;
}

/** One result of a request. */
export type QueryResult<Request extends QueryRequest> = Request extends { readonly kind: "datasets" }
  ? (Request extends { readonly withRecords: true } ? ExpandedDatasetRef : DatasetRef)
  : Request extends { readonly kind: "dataIds" }
    ? (Request extends { readonly withRecords: true } ? ExpandedDataId : DataId)
  : Request extends { readonly kind: "records" } ? DimensionRecord
  : ResultRow;
