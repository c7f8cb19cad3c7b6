/** The JSON that the page's routes give. Values that are only shown come as text, so that no integer is rounded. */
import type { CollectionType } from "../../datasets/collection.ts";
import type { DatasetType } from "../../datasets/dataset.ts";

/** The start of a list that may be too long to send. */
export interface Some<A> {
  readonly items: readonly A[];
  readonly total: number;
}

/** A dataset as lists show it. */
export interface ShownDataset {
  readonly id: string;
  readonly type: string;
  readonly run: string;
  readonly dataId: Readonly<Record<string, string>>;
}

export interface Overview {
  readonly name: string;
  readonly universe: string;
  readonly types: readonly DatasetType[];
  readonly collections: Readonly<Record<CollectionType, number>>;
  readonly governors: Readonly<Record<string, Some<string>>>;
}

/** The datasets of one type, or of one run. */
export interface Tally {
  readonly name: string;
  readonly datasets: number;
  readonly bytes: number;
}

export interface Totals {
  readonly types: readonly Tally[];
  /** Only those with the most datasets. */
  readonly runs: readonly Tally[];
}

/** A collection, or a folder of the names that begin with `name`. */
export interface TreeEntry {
  readonly name: string;
  readonly type: CollectionType | "FOLDER";
  /** The children of a chain, or the collections in a folder at any depth. */
  readonly size: number;
}

export interface CollectionDetails {
  readonly type: CollectionType;
  readonly doc: string;
  readonly parents: Some<string>;
  readonly children: Some<string>;
  readonly datasetTypes: readonly string[];
  readonly governors: Readonly<Record<string, readonly string[]>>;
}

/** One page of a search. */
export interface Results {
  readonly datasets: readonly ShownDataset[];
  readonly offset: number;
  readonly pageSize: number;
  /** Left out if there are too many to count at once. */
  readonly total?: number;
  readonly hasMore: boolean;
  readonly isSorted: boolean;
  /** The dimensions that tell datasets apart, other than governors. */
  readonly keys: readonly string[];
  /** Why there are none. */
  readonly reasons: readonly string[];
  /** The element whose regions stand for these datasets. */
  readonly regionElement?: string;
  readonly isCalibration: boolean;
}

/** RA and Dec, in degrees. */
export type SkyPoint = readonly [number, number];

export interface Footprint {
  /** Of the dataset that has this region, if there is just one. */
  readonly id?: string;
  /** Otherwise, a condition that keeps the datasets that have it. */
  readonly where?: string;
  readonly label: string;
  readonly band?: string;
  readonly rings: readonly (readonly SkyPoint[])[];
}

export interface Footprints {
  readonly items: readonly Footprint[];
  /** The element whose regions stand in for the datasets' own, which are too many. */
  readonly coarser?: string;
  /** Whether there are more than these. */
  readonly isCut: boolean;
}

/** The validity ranges of one data ID in one calibration collection. */
export interface Lane {
  readonly collection: string;
  readonly label: string;
  /** The ends are milliseconds since 1970 on the TAI calendar; an open one is left out. */
  readonly ranges: readonly { id: string; run: string; text: string; begin?: number; end?: number }[];
}

export interface Validity {
  readonly lanes: readonly Lane[];
  readonly isCut: boolean;
}

export interface StoredFile {
  readonly name: string;
  readonly component?: string;
  readonly formatter: string;
  /** -1 where it was not recorded. */
  readonly size: number;
  /** Works without the token, for a time. */
  readonly url: string;
}

export interface DatasetDetails extends ShownDataset {
  readonly storageClass: string;
  readonly isCalibration: boolean;
  readonly files: readonly StoredFile[];
  /** The fields that have a value, by element. */
  readonly records: Readonly<Record<string, Readonly<Record<string, string>>>>;
  readonly footprint?: Footprint;
  /** Code that fetches it, by language. */
  readonly snippets: Readonly<Record<string, string>>;
}

/** An input or an output of a task. A removed input has only its type. */
export interface Relative {
  readonly type: string;
  readonly dataset?: { readonly id: string; readonly run: string; readonly label: string };
  readonly isUnused: boolean;
}

/** A task that made or read a dataset, with its inputs or its outputs. */
export interface Step {
  readonly task: string;
  readonly datasets: Some<Relative>;
}

export interface TablePreview {
  readonly kind: "table";
  readonly columns: Some<{ readonly name: string; readonly note: string }>;
  readonly rows: Some<readonly string[]>;
}

/** One part of the preview of a file. */
export type Preview =
  | { readonly kind: "text"; readonly text: string; readonly isCut: boolean }
  | { readonly kind: "image" }
  | { readonly kind: "header"; readonly title: string; readonly cards: Some<readonly string[]> }
  | { readonly kind: "note"; readonly text: string }
  | TablePreview;
