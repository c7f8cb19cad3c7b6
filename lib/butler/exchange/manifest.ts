/** What an export file or the index of a zip archive says, apart from how it is written. */
import type { CollectionType } from "../../datasets/collection.ts";
import type { DatasetRef, DatasetType } from "../../datasets/dataset.ts";
import type { Timespan } from "../../time/mod.ts";

/** A dimension record that no universe has checked yet. */
export type LooseRecord = Readonly<Record<string, unknown>>;

/** Records by the name of their element. */
export type RecordSets = ReadonlyMap<string, readonly LooseRecord[]>;

/** Which dimensions a file was written with. */
export interface UniverseName {
  readonly namespace: string;
  readonly version: number;
}

export interface ExportedCollection {
  readonly name: string;
  readonly type: CollectionType;
  readonly doc?: string;
  readonly children: readonly string[];
}

/** One file that an export names. */
export interface ExportedFile {
  /** The datasets that it holds, all of one type and run. */
  readonly refs: readonly DatasetRef[];
  /** Relative to the folder of the export, or an absolute URI. */
  readonly path: string;
  /** The Python class name of its formatter. */
  readonly formatter?: string;
}

/** Some datasets of a tagged collection, or those of a calibration collection that share a validity range. */
export interface Membership {
  readonly collection: string;
  readonly ids: readonly string[];
  readonly timespan?: Timespan;
}

/** The content of an export file. */
export interface Manifest {
  readonly universe: UniverseName;
  readonly records: RecordSets;
  /** Each chain comes after the chains that it holds. */
  readonly collections: readonly ExportedCollection[];
  readonly types: readonly DatasetType[];
  readonly files: readonly ExportedFile[];
  readonly memberships: readonly Membership[];
}
