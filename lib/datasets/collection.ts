import type { Timespan } from "../time/mod.ts";
import type { DatasetRef } from "./dataset.ts";

/** A run owns datasets; the other kinds point at datasets or, for a chain, at collections. */
export type CollectionType = "RUN" | "TAGGED" | "CHAINED" | "CALIBRATION";

/** What a collection may hold. It can name more than is there, never less. */
export interface CollectionSummary {
  /** Names of dataset types, sorted. */
  readonly datasetTypes: readonly string[];
  /** The sorted values of each governor dimension that has any. */
  readonly governors: Readonly<Record<string, readonly string[]>>;
}

/** One collection. */
export interface CollectionInfo {
  /** Its name. */
  readonly name: string;
  /** Its kind. */
  readonly type: CollectionType;
  /** Its description, or empty text. */
  readonly doc: string;
  /** A chain's direct children in search order; empty for other kinds. */
  readonly children: readonly string[];
  /** The chains that hold it directly, if they were asked for. */
  readonly parents?: readonly string[];
  /** What it holds, through its children too, if that was asked for. */
  readonly summary?: CollectionSummary;
}

/** A collection's name, a glob such as `HSC/runs/*`, or a regular expression that must match a whole name. */
export type CollectionPattern = string | RegExp;

/** Which of the matching collections to list, and with what. */
export interface CollectionListing {
  /** Only these kinds. */
  readonly types?: readonly CollectionType[];
  /** Lists the descendants of each matching chain, in search order. */
  readonly flatten?: boolean;
  /** Lists chains themselves; by default, only without `flatten`. */
  readonly includeChains?: boolean;
  /** Fills in `parents`. */
  readonly parents?: boolean;
  /** Fills in `summary`. */
  readonly summary?: boolean;
  /** False lets a summary leave out its `governors`, for which a server takes a request per collection. */
  readonly governors?: boolean;
}

/** A dataset's membership of a collection. */
export interface Association {
  /** The dataset. */
  readonly ref: DatasetRef;
  /** The collection's name. */
  readonly collection: string;
  /** Its validity range, in a calibration collection. */
  readonly timespan?: Timespan;
}
