/** Narrows a dataset search to the collections whose summaries leave room for a match. */
import type { CollectionSummary, CollectionType } from "../datasets/collection.ts";
import type { DataIdValue } from "../dimensions/data_id.ts";
import type { DimensionGroup } from "../dimensions/group.ts";
import { formatPlainValue } from "./format.ts";

export interface SearchedCollection {
  /** What stands for it in other tables. */
  readonly key: number | string;
  readonly name: string;
  readonly type: CollectionType;
  readonly summary: CollectionSummary;
}

/** A dataset join with its chains flattened. */
export interface Search {
  readonly datasetType: string;
  readonly group: DimensionGroup;
  readonly collections: readonly SearchedCollection[];
}

type Fixed = ReadonlyMap<string, DataIdValue>;

const MOST_REASONS = 20;

function objection({ datasetType, group }: Search, { summary }: SearchedCollection, fixed: Fixed): string | undefined {
  if (!summary.datasetTypes.includes(datasetType)) return `no "${datasetType}" datasets`;
  for (const governor of group.governors) {
    const value = fixed.get(governor);
    if (value === undefined || (summary.governors[governor]?.includes(String(value)) ?? true)) continue;
    return `no datasets with ${governor} = ${formatPlainValue(value)}`;
  }
  return undefined;
}

/** The search without the collections that cannot have a match. */
export function narrowed(search: Search, fixed: Fixed): Search {
  const collections = search.collections.filter((collection) => objection(search, collection, fixed) === undefined);
  return { ...search, collections };
}

/** Why no collection can have a match, or nothing if one can. */
export function reasonsForNone(search: Search, fixed: Fixed): string[] {
  const { datasetType, collections } = search;
  if (collections.length === 0) return [`There are no collections in which to search for "${datasetType}"`];
  if (collections.some((collection) => objection(search, collection, fixed) === undefined)) return [];
  const reasons = collections.slice(0, MOST_REASONS)
    .map((collection) => `Collection "${collection.name}" has ${objection(search, collection, fixed)}`);
  const others = collections.length - reasons.length;
  return others === 0 ? reasons : [...reasons, `Nor can ${others} more collections have a match`];
}

/** The governors that have the same single value in all of a search's collections. */
export function soleGovernors({ group, collections }: Search): [string, string][] {
  return group.governors.filter((name) => group.required.includes(name)).flatMap((governor): [string, string][] => {
    const value = collections[0]?.summary.governors[governor]?.[0];
    const agree = collections.every(({ summary }) =>
      summary.governors[governor]?.length === 1 && summary.governors[governor][0] === value
    );
    return agree && value !== undefined ? [[governor, value]] : [];
  });
}

export function hasCalibrations(search: Search): boolean {
  return search.collections.some(({ type }) => type === "CALIBRATION");
}

/** Whether the collection in which a dataset is found is sure to be its run. */
export function onlyRuns(search: Search): boolean {
  return search.collections.every(({ type }) => type === "RUN");
}
