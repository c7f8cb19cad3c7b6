/** Operations on a butler's dimension records and data IDs, from arguments as users write them. */
import { type DataId, standardizeDataId } from "../dimensions/data_id.ts";
import { dimensionGroup } from "../dimensions/group.ts";
import type { DimensionRecord, ExpandedDataId } from "../dimensions/record.ts";
import type { DataIdInput } from "../dimensions/record_keys.ts";
import { elementOf, isDimension, keyDimensions, type Universe } from "../dimensions/universe.ts";
import type { RecordInput } from "../registry/record_input.ts";
import type { OnExistingRecord } from "../registry/registry.ts";
import { during, fail } from "../result/mod.ts";
import { describeType } from "../text/data.ts";
import { resolveDataIds } from "./data_ids.ts";
import { expandDataIds } from "./expand.ts";
import { type Butler, sessionOf, writableRegistry } from "./session.ts";

/** What to do with a record whose key is taken. By default it is a `Conflict`. */
export interface InsertOptions {
  /** Keeps the stored record. */
  readonly skipExisting?: boolean;
  /** Overwrites the stored record. */
  readonly replace?: boolean;
}

/** Which dimensions a data ID is for. */
export interface DataIdOptions {
  /** These, with all that they require and imply. By default, those that the data ID names. */
  readonly dimensions?: readonly string[];
}

/** The registry's word for some options. */
export function onExistingOf({ skipExisting, replace }: InsertOptions): OnExistingRecord {
  if (skipExisting && replace) {
    fail("InvalidArgument", "Cannot insert records: skipExisting and replace contradict each other");
  }
  return skipExisting ? "skip" : replace ? "replace" : "fail";
}

/** Stores one record or many, and gives the number that were new or changed. */
export function storeRecords(
  butler: Butler,
  element: string,
  records: RecordInput | readonly RecordInput[],
  onExisting: OnExistingRecord,
): Promise<number> {
  const list = Array.isArray(records) ? records : [records];
  return writableRegistry(butler, `insert "${element}" records`).insertRecords(element, list, onExisting);
}

/** For each data ID, the record of an element, if there is one. */
export function fetchRecords(
  butler: Butler,
  element: string,
  given: readonly DataIdInput[],
): Promise<(DimensionRecord | undefined)[]> {
  return during(`Cannot fetch "${element}" records`, async () => {
    const { universe } = butler;
    const group = dimensionGroup(universe, keyDimensions(elementOf(universe, element)));
    return sessionOf(butler).catalog.fetchRecords(element, await resolveDataIds(butler, group, given));
  });
}

/** The dimensions that a data ID names, by value or as in `exposure.obs_id`. */
function namedDimensions(universe: Universe, given: DataIdInput): string[] {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    fail("InvalidDataId", `a data ID is an object of dimensions and values, not ${describeType(given)}`);
  }
  return Object.keys(given).filter((key) => given[key] !== undefined).map((key) => key.split(".")[0])
    .filter((name) => isDimension(universe, name));
}

/** A data ID in its standard form, without looking anything up. */
export function standardize(universe: Universe, given: DataIdInput, { dimensions }: DataIdOptions): DataId {
  const named = namedDimensions(universe, given);
  for (const key of Object.keys(given)) elementOf(universe, key);
  return standardizeDataId(universe, dimensionGroup(universe, dimensions ?? named), given);
}

/** Data IDs with their implied values and records. Those over the same dimensions share their look-ups. */
export function expand(
  butler: Butler,
  givenList: readonly DataIdInput[],
  { dimensions }: DataIdOptions,
): Promise<ExpandedDataId[]> {
  return during("Cannot expand a data ID", async () => {
    const { catalog } = sessionOf(butler);
    const groupAt = (index: number): string[] =>
      [...dimensions ?? namedDimensions(catalog.universe, givenList[index])].sort();
    const expanded = new Array<ExpandedDataId>(givenList.length);
    for (const indexes of Map.groupBy(givenList.keys(), (index) => String(groupAt(index))).values()) {
      const group = dimensionGroup(catalog.universe, groupAt(indexes[0]));
      const dataIds = await resolveDataIds(butler, group, indexes.map((index) => givenList[index]));
      (await expandDataIds(catalog, group, dataIds)).forEach((result, at) => expanded[indexes[at]] = result);
    }
    return expanded;
  });
}
