/** Commits datasets from elsewhere under the IDs that they carry, a batch at a time. */
import { type DatasetRef, describeDataset } from "../../datasets/dataset.ts";
import { locate } from "../../datastore/locate.ts";
import type { Subject } from "../../datastore/naming.ts";
import type { PlannedFile } from "../../datastore/plan.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import type { Uri } from "../../uri/mod.ts";
import { expandDataIds } from "../expand.ts";
import { type Butler, sessionOf } from "../session.ts";
import { storeDatasets } from "../store.ts";
import type { Types } from "./definitions.ts";

/** What an import or a transfer did, or in a dry run would do. */
export interface Receipt {
  /** The datasets that came in. */
  readonly added: readonly DatasetRef[];
  /** Those that were there already, and were left as they are. */
  readonly present: readonly DatasetRef[];
  /** Those that were passed over because the source has no file for them. */
  readonly skipped: readonly DatasetRef[];
  /** What the user should know, in words. */
  readonly warnings: readonly string[];
}

/** What one commit adds. */
export interface Batch {
  /** Those that are registered already must be registered exactly so. */
  readonly refs: readonly DatasetRef[];
  readonly files: readonly PlannedFile[];
  /** The sources to remove after the commit. */
  readonly moved?: readonly Uri[];
}

/** A kill loses at most this much work. */
const DATASETS_PER_BATCH = 2000;
const BYTES_PER_BATCH = 1 << 30;
const MOST_NAMED_IN_WARNINGS = 10;

/** Packs groups of items into batches. A group, such as the datasets that share a file, is never split. */
export function* inBatches<A>(groups: Iterable<readonly A[]>, bytesOf: (item: A) => number = () => 0): Generator<A[]> {
  let [batch, bytes] = [[] as A[], 0];
  for (const group of groups) {
    for (const item of group) {
      batch.push(item);
      bytes += bytesOf(item);
    }
    if (batch.length < DATASETS_PER_BATCH && bytes < BYTES_PER_BATCH) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** The IDs of those datasets that some datastore has a record of. */
export async function storedIds(butler: Butler, refs: readonly DatasetRef[]): Promise<Set<string>> {
  const copies = await locate(sessionOf(butler), refs);
  return new Set(refs.filter((_, index) => copies[index].length > 0).map((ref) => ref.id));
}

/** Datasets with their implied values and records, by ID. */
export async function subjectsOf(
  butler: Butler,
  types: Types,
  refs: readonly DatasetRef[],
): Promise<Map<string, Subject>> {
  const subjects = new Map<string, Subject>();
  for (const [name, some] of Map.groupBy(refs, (ref) => ref.type)) {
    const type = types.get(name)!;
    const group = dimensionGroup(butler.universe, type.dimensions);
    const expanded = await expandDataIds(sessionOf(butler).catalog, group, some.map((ref) => ref.dataId), false);
    expanded.forEach(({ dataId, records }, index) => {
      subjects.set(some[index].id, { ref: Object.freeze({ ...some[index], dataId }), type, records });
    });
  }
  return subjects;
}

/** Registers a batch and stores its files, all or nothing. It gives the IDs that were not stored, or not registered. */
export async function receive(butler: Butler, batch: Batch, signal?: AbortSignal): Promise<Set<string>> {
  const { refs, files, moved } = batch;
  const added = new Set(files.flatMap((file) => file.datasetIds));
  const fileless = refs.filter(({ id }) => !added.has(id));
  await storeDatasets(butler, refs.filter(({ id }) => added.has(id)).map((ref) => ({ ref, isFresh: false })), files, {
    signal,
    moved,
    async alongside(session): Promise<void> {
      for (const id of await session.registry.insertDatasets(fileless, "skip")) added.add(id);
    },
  });
  return added;
}

/** Names the first few datasets that were skipped, and counts the rest. */
export function warningsAbout(skipped: readonly DatasetRef[]): string[] {
  const named = skipped.slice(0, MOST_NAMED_IN_WARNINGS).map(describeDataset);
  if (skipped.length > named.length) named.push(`${skipped.length - named.length} more`);
  return named.map((name) => `Skipped ${name}: not stored in the source`);
}
