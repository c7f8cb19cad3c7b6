/** The functions of `Butler` that add and remove datasets. */
import { ingestFiles, type IngestItem, type IngestOptions } from "../butler/ingest.ts";
import * as prune from "../butler/prune.ts";
import type { PruneCollectionOptions, PruneOptions, RemoveRunsOptions } from "../butler/prune.ts";
import { type PutItem, type PutOptions, putValue, putValues } from "../butler/put.ts";
import type { Butler } from "../butler/session.ts";
import type { DatasetRef } from "../datasets/dataset.ts";
import type { DataIdInput } from "../dimensions/record_keys.ts";
import { type Effect, effect } from "../result/mod.ts";
import { checked, toList, toRef, toRefs } from "./arguments.ts";
import * as Shapes from "./shapes.ts";

export type { DatasetLabel, LabelOptions } from "../butler/subjects.ts";
export type { IdGeneration } from "../datasets/ids.ts";
export type { IngestMode } from "../datastore/plan_files.ts";
export type { IngestItem, IngestOptions, PruneCollectionOptions, PruneOptions, PutItem, PutOptions, RemoveRunsOptions };

/**
 * Stores a value as a new dataset, and gives its reference. Given a reference in place of a type and a data ID, it
 * keeps that ID and run, and can store a registered dataset again.
 */
export function put(
  butler: Butler,
  ...dataset:
    | [type: string, dataId: DataIdInput, value: unknown, options?: PutOptions]
    | [ref: DatasetRef, value: unknown, options?: PutOptions]
): Effect<DatasetRef> {
  const [first, second, third, fourth] = dataset;
  return effect(() =>
    typeof first === "string"
      ? putValue(butler, { type: first, dataId: second as DataIdInput, value: third }, checked(fourth, Shapes.PUT))
      : putValue(butler, { ...toRef(first), value: second }, checked(third as PutOptions | undefined, Shapes.PUT))
  );
}

/** Stores many values, all or none, and gives their references in order. */
export function putMany(butler: Butler, items: readonly PutItem[], options?: PutOptions): Effect<DatasetRef[]> {
  return effect(() => putValues(butler, toList(items, "{ type, dataId, value }"), checked(options, Shapes.PUT)));
}

/** Registers files that exist already, all or none, and gives their datasets in order. */
export function ingest(butler: Butler, files: readonly IngestItem[], options?: IngestOptions): Effect<DatasetRef[]> {
  return effect(() => ingestFiles(butler, toList(files, "{ path, type, dataId }"), checked(options, Shapes.INGEST)));
}

/** Takes datasets out of tagged collections, deletes their files, or removes them altogether. */
export function pruneDatasets(butler: Butler, refs: readonly DatasetRef[], options?: PruneOptions): Effect<void> {
  return effect(() => prune.pruneDatasets(butler, toRefs(refs), checked(options, Shapes.PRUNE)));
}

/** Removes a collection of any kind, and on request the files of its datasets. */
export function pruneCollection(butler: Butler, name: string, options?: PruneCollectionOptions): Effect<void> {
  return effect(() => prune.pruneCollection(butler, name, checked(options, Shapes.PRUNE_COLLECTION)));
}

/** Removes runs with their datasets, their files and the folders that these leave empty. */
export function removeRuns(
  butler: Butler,
  names: string | readonly string[],
  options?: RemoveRunsOptions,
): Effect<void> {
  return effect(() =>
    prune.removeRuns(butler, toList([names].flat(), "the name of a run"), checked(options, Shapes.REMOVE_RUNS))
  );
}
