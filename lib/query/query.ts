/** A query as plain data, and what can run one. */
import type { DatasetRef } from "../datasets/dataset.ts";
import type { DataId, DataIdValue } from "../dimensions/data_id.ts";
import type { DimensionRecord, FieldValue } from "../dimensions/record.ts";
import type { Column, Expression, Predicate } from "./expression.ts";

/** Keeps the rows for which one of these collections has a dataset of this type, and offers that dataset's fields. */
export interface DatasetJoin {
  readonly datasetType: string;
  /** Names in search order, chains among them; no patterns. */
  readonly collections: readonly string[];
}

/** Keeps the rows that match one of some data IDs. */
export interface DataIdList {
  /** The required dimensions of a group, in the universe's order. */
  readonly dimensions: readonly string[];
  /** One value for each of them. */
  readonly rows: readonly (readonly DataIdValue[])[];
}

/** Keeps the rows that match a data ID, over these dimensions, of another selection. */
export interface Subselection {
  readonly selection: Selection;
  readonly dimensions: readonly string[];
}

/** Every combination of values of some dimensions that the records, the joins and the predicate allow. */
export interface Selection {
  /** Those that the joins, the predicate and the result need are added to these. */
  readonly dimensions: readonly string[];
  readonly datasets: readonly DatasetJoin[];
  readonly dataIdLists: readonly DataIdList[];
  readonly subselections: readonly Subselection[];
  /** Default data ID values are already in it: see `withGovernors`. */
  readonly predicate: Predicate;
}

/** What to make of a selection's rows. No result is given twice. */
export type ResultShape =
  | { readonly kind: "dataIds"; readonly dimensions: readonly string[] }
  | { readonly kind: "records"; readonly element: string }
  | { readonly kind: "datasets"; readonly datasetType: string; readonly findFirst: boolean }
  /** Find-first needs the columns to name exactly one dataset type. */
  | {
    readonly kind: "columns";
    readonly dimensions: readonly string[];
    readonly columns: readonly Column[];
    readonly findFirst: boolean;
  };

/** Values by name: a dimension's own, `visit.exposure_time`, or `calexp.run`. Times are TAI nanoseconds. */
export type ResultRow = Readonly<Record<string, FieldValue>>;

/** One result of each shape. Data IDs have their required values, then the implied ones. */
export interface ResultOf {
  readonly dataIds: DataId;
  readonly records: DimensionRecord;
  readonly datasets: DatasetRef;
  readonly columns: ResultRow;
}

export interface OrderTerm {
  readonly expression: Expression;
  readonly descending: boolean;
}

export interface Query<Kind extends ResultShape["kind"] = ResultShape["kind"]> {
  readonly selection: Selection;
  readonly result: ResultShape & { readonly kind: Kind };
  readonly orderBy: readonly OrderTerm[];
  readonly limit?: number;
  readonly offset?: number;
}

/** Runs queries, on a database or through a server. A query that makes no sense is an `InvalidQuery`. */
export interface QueryDriver {
  /** The results in batches, none of them empty. */
  rows<Kind extends ResultShape["kind"]>(query: Query<Kind>, signal?: AbortSignal): AsyncIterable<ResultOf[Kind][]>;
  /** The exact number of results, after the offset and the limit. */
  count(query: Query, signal?: AbortSignal): Promise<number>;
  /** Whether a selection has any row. */
  any(selection: Selection, signal?: AbortSignal): Promise<boolean>;
  /** The reasons, if any, for which a selection can be seen to be empty without running it. */
  explain(selection: Selection, signal?: AbortSignal): Promise<string[]>;
}

/** Freezes a query throughout. The values of its literals are the caller's, and are left as they are. */
export function freezeQuery<Part>(part: Part): Part {
  if (typeof part !== "object" || part === null || ArrayBuffer.isView(part) || Object.isFrozen(part)) return part;
  if (!("kind" in part && part.kind === "literal")) Object.values(part).forEach(freezeQuery);
  return Object.freeze(part);
}
