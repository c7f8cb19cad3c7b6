/**
 * Searches for datasets, data IDs and dimension records. No result is given twice, and none is left out unless a
 * `limit` or an `offset` says so.
 * @module
 */
import {
  anyQuery,
  collectQuery,
  countQuery,
  type DataIdOptions,
  type DatasetOptions,
  type DatasetTypePatterns,
  type ExpandedDatasetRef,
  explainQuery,
  type QueryOptions,
  type QueryRequest,
  type QueryResult,
  type RowOptions,
  streamQuery,
} from "../butler/query/mod.ts";
import type { Butler } from "../butler/session.ts";
import type { DatasetRef } from "../datasets/dataset.ts";
import type { DataId } from "../dimensions/data_id.ts";
import type { DimensionRecord, ExpandedDataId } from "../dimensions/record.ts";
import type { ResultRow } from "../query/query.ts";
import { type Effect, effect, type Result } from "../result/mod.ts";
import { streamed } from "../result/stream.ts";

export type * from "../butler/query/request.ts";
export type { BindScalar, BindValue } from "../query/literals.ts";
export type { ResultRow };

/** The datasets of one or more types, with their dimension records. */
export function datasets(
  butler: Butler,
  types: DatasetTypePatterns,
  options: DatasetOptions & { readonly withRecords: true },
): Effect<ExpandedDatasetRef[]>;
/** The datasets of one or more types: for each data ID the first in the collections, unless `findFirst` is false. */
export function datasets(butler: Butler, types: DatasetTypePatterns, options?: DatasetOptions): Effect<DatasetRef[]>;
export function datasets(butler: Butler, types: DatasetTypePatterns, options?: DatasetOptions): Effect<DatasetRef[]> {
  return effect(() => collectQuery(butler, { ...options, kind: "datasets", types }));
}

/** The data IDs of some dimensions, with their dimension records. */
export function dataIds(
  butler: Butler,
  dimensions: string | readonly string[],
  options: DataIdOptions & { readonly withRecords: true },
): Effect<ExpandedDataId[]>;
/** The data IDs of some dimensions, with the values that they require and imply. */
export function dataIds(
  butler: Butler,
  dimensions: string | readonly string[],
  options?: DataIdOptions,
): Effect<DataId[]>;
export function dataIds(
  butler: Butler,
  dimensions: string | readonly string[],
  options?: DataIdOptions,
): Effect<unknown[]> {
  return effect(() => collectQuery(butler, { ...options, kind: "dataIds", dimensions }));
}

/** The records of a dimension, or of a join such as `visit_detector_region`. */
export function records(butler: Butler, element: string, options?: QueryOptions): Effect<DimensionRecord[]> {
  return effect(() => collectQuery(butler, { ...options, kind: "records", element }));
}

/**
 * Chosen columns, such as `detector`, `visit.exposure_time` and `calexp.run`, with the dimensions that they belong to.
 * A dataset type must be among the `datasets` of the options.
 */
export function rows(butler: Butler, columns: readonly string[], options?: RowOptions): Effect<ResultRow[]> {
  return effect(() => collectQuery(butler, { ...options, kind: "rows", columns }));
}

/** The results of a request in batches, as the database gives them. Leaving the loop ends the query. */
export function stream<const Request extends QueryRequest>(
  butler: Butler,
  request: Request,
): AsyncIterable<Result<QueryResult<Request>[]>> {
  return streamed(() => streamQuery(butler, request));
}

/** The exact number of results that a request gives. */
export function count(butler: Butler, request: QueryRequest): Effect<number> {
  return effect(() => countQuery(butler, request));
}

/** Whether anything matches a request, whatever its limit and offset. It stops at the first match. */
export function any(butler: Butler, request: QueryRequest): Effect<boolean> {
  return effect(() => anyQuery(butler, request));
}

/** Why a request gives no results, in sentences; none if it gives some. */
export function explain(butler: Butler, request: QueryRequest): Effect<string[]> {
  return effect(() => explainQuery(butler, request));
}
