/**
 * Dimensions: the universe that defines them, their records, and the data IDs made of their values.
 *
 * @module
 */
import * as Records from "../butler/records.ts";
import type { DataIdOptions, InsertOptions } from "../butler/records.ts";
import { type Butler, sessionOf } from "../butler/session.ts";
import { DEFAULT_UNIVERSE } from "../config/defaults/universe.ts";
import { type ConfigData, toConfig } from "../config/value.ts";
import { buildUniverse } from "../dimensions/build_universe.ts";
import type { DataId, DataIdValue } from "../dimensions/data_id.ts";
import { type DimensionGroup, dimensionGroup } from "../dimensions/group.ts";
import type { DataIdRecords, DimensionRecord, ExpandedDataId, FieldValue } from "../dimensions/record.ts";
import type { DataIdInput } from "../dimensions/record_keys.ts";
import { type DimensionElement, elementOf, type Field, recordFields, type Universe } from "../dimensions/universe.ts";
import type { RecordInput } from "../registry/record_input.ts";
import { attempt, type Effect, effect, type Result } from "../result/mod.ts";
import { checked, toList } from "./arguments.ts";
import * as Shapes from "./shapes.ts";

export type {
  DataId,
  DataIdInput,
  DataIdOptions,
  DataIdRecords,
  DataIdValue,
  DimensionElement,
  DimensionGroup,
  DimensionRecord,
  ExpandedDataId,
  Field,
  FieldValue,
  InsertOptions,
  RecordInput,
  Universe,
};

/** What `syncRecords` does with a stored record that differs. */
export interface SyncOptions {
  /** Overwrites it. By default it is a `Conflict`. */
  readonly update?: boolean;
}

/** Builds a universe from a dimension configuration, by default the standard one. A butler has its own as `universe`. */
export function universe(config: ConfigData = DEFAULT_UNIVERSE): Result<Universe> {
  return attempt(() => buildUniverse(toConfig(config)));
}

/** The dimension, level of sky pixels or join of this name. */
export function element(universe: Universe, name: string): Result<DimensionElement> {
  return attempt(() => elementOf(universe, name));
}

/** Every field of an element's records, in the order of its table. */
export function fields(universe: Universe, element: string): Result<readonly Field[]> {
  return attempt(() => recordFields(universe, elementOf(universe, element)));
}

/** Some dimensions with all that they require and imply. */
export function group(universe: Universe, dimensions: readonly string[]): Result<DimensionGroup> {
  return attempt(() => dimensionGroup(universe, dimensions));
}

/** Checks a data ID and puts its values in their types and order, required ones first. It looks nothing up. */
export function standardize(universe: Universe, dataId: DataIdInput, options: DataIdOptions = {}): Result<DataId> {
  return attempt(() => Records.standardize(universe, dataId, checked(options, Shapes.DATA_ID)));
}

/** A data ID with the butler's defaults, its implied values and its records. It may use alternate keys and fields. */
export function expand(butler: Butler, dataId: DataIdInput, options: DataIdOptions = {}): Effect<ExpandedDataId> {
  return effect(async () => (await Records.expand(butler, [dataId], checked(options, Shapes.DATA_ID)))[0]);
}

/** `expand` for many data IDs, with one look-up for each element. */
export function expandMany(
  butler: Butler,
  dataIds: readonly DataIdInput[],
  options: DataIdOptions = {},
): Effect<ExpandedDataId[]> {
  return effect(() => Records.expand(butler, toList(dataIds, "a data ID"), checked(options, Shapes.DATA_ID)));
}

/** Stores records, all or none, and gives the number that were new or changed. Any value may be given as text. */
export function insertRecords(
  butler: Butler,
  element: string,
  records: RecordInput | readonly RecordInput[],
  options: InsertOptions = {},
): Effect<number> {
  return effect(() =>
    Records.storeRecords(butler, element, records, Records.onExistingOf(checked(options, Shapes.INSERT)))
  );
}

/** Stores the records that are missing and checks that the others are stored just so. It gives the number written. */
export function syncRecords(
  butler: Butler,
  element: string,
  records: RecordInput | readonly RecordInput[],
  options: SyncOptions = {},
): Effect<number> {
  return effect(() =>
    Records.storeRecords(butler, element, records, checked(options, Shapes.SYNC).update ? "replace" : "compare")
  );
}

/** The record of an element for a data ID, if there is one. */
export function fetchRecord(butler: Butler, element: string, dataId: DataIdInput): Effect<DimensionRecord | undefined> {
  return effect(async () => (await Records.fetchRecords(butler, element, [dataId]))[0]);
}

/** `fetchRecord` for many data IDs at once. */
export function fetchRecords(
  butler: Butler,
  element: string,
  dataIds: readonly DataIdInput[],
): Effect<(DimensionRecord | undefined)[]> {
  return effect(() => Records.fetchRecords(butler, element, toList(dataIds, "a data ID")));
}

/** The records whose fields equal these values, in the order of their keys. `Query.records` takes any condition. */
export function matchRecords(butler: Butler, element: string, values: RecordInput = {}): Effect<DimensionRecord[]> {
  return effect(() => sessionOf(butler).catalog.matchRecords(element, values));
}
