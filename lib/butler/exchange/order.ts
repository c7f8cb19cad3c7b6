/** The orders in which things are written, so that one content always gives one file. */
import type { DatasetRef } from "../../datasets/dataset.ts";
import type { ExportedCollection, LooseRecord } from "./manifest.ts";

/** Orders two texts, or two numbers. */
export function compareValues(a: unknown, b: unknown): number {
  return (a as string) < (b as string) ? -1 : (a as string) > (b as string) ? 1 : 0;
}

/** Orders records or data IDs by some of their fields. */
export function compareBy(fields: readonly string[]): (a: LooseRecord, b: LooseRecord) => number {
  return (a, b) => {
    for (const name of fields) if (a[name] !== b[name]) return compareValues(a[name], b[name]);
    return 0;
  };
}

/** Datasets with standard data IDs, by type, run and data ID. */
export function sortRefs(refs: readonly DatasetRef[]): DatasetRef[] {
  return [...Map.groupBy(refs, (ref) => ref.type)].sort(([a], [b]) => compareValues(a, b)).flatMap(([, some]) => {
    const compareDataIds = compareBy(Object.keys(some[0].dataId));
    return some.sort((a, b) => compareValues(a.run, b.run) || compareDataIds(a.dataId, b.dataId));
  });
}

/** By name, with chains last, and each of them after the chains that it holds. */
export function sortCollections(collections: readonly ExportedCollection[]): ExportedCollection[] {
  const byName = new Map(collections.map((collection) => [collection.name, collection]));
  const heights = new Map<string, number>();
  function height(name: string): number {
    const collection = byName.get(name);
    if (collection?.type !== "CHAINED") return 0;
    if (!heights.has(name)) heights.set(name, 1 + collection.children.map(height).reduce((a, b) => Math.max(a, b), 0));
    return heights.get(name)!;
  }
  return [...byName.values()].sort((a, b) => height(a.name) - height(b.name) || compareValues(a.name, b.name));
}
