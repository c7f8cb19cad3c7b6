/**
 * Where a repository keeps its files.
 *
 * @module
 */
import { finishDeletes } from "../butler/prune.ts";
import { type Butler, sessionOf } from "../butler/session.ts";
import type { DatasetRef } from "../datasets/dataset.ts";
import type { Artifact } from "../datastore/datastore.ts";
import { locate } from "../datastore/locate.ts";
import { attempt, type Effect, effect, type Result, type WorkOptions } from "../result/mod.ts";
import type { Uri } from "../uri/mod.ts";
import { checked, toRefs } from "./arguments.ts";
import * as Shapes from "./shapes.ts";

export type { Artifact };

/** One datastore: the repository's only one, or a link of its chain. */
export interface DatastoreInfo {
  /** Its name, as the registry records it. */
  readonly name: string;
  /** The folder of its files. */
  readonly root: Uri;
  /** Whether what it holds is lost when the butler is closed. */
  readonly isEphemeral: boolean;
}

/** The datastores in reading order, nested chains being flattened. A served repository shows none. */
export function list(butler: Butler): Result<DatastoreInfo[]> {
  return attempt(() =>
    sessionOf(butler).datastore.stores.map(({ ledgerName, root, memory }) =>
      Object.freeze({ name: ledgerName.datastore, root, isEphemeral: memory !== undefined })
    )
  );
}

/** For each dataset, the records of its files in every datastore; none if it is not stored. */
export function artifacts(butler: Butler, refs: readonly DatasetRef[]): Effect<Artifact[][]> {
  return effect(async () => (await locate(sessionOf(butler), toRefs(refs))).map((copies) => copies.flat()));
}

/** Finishes deletes that were interrupted, and gives the number of datasets that they held. Every prune does it too. */
export function emptyTrash(butler: Butler, options?: WorkOptions): Effect<number> {
  return effect(() => finishDeletes(butler, checked(options, Shapes.WORK)));
}
