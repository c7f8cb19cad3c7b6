import type { Region } from "../sky/mod.ts";
import type { Timespan } from "../time/mod.ts";
import type { DataId, DataIdValue } from "./data_id.ts";
import { type DimensionElement, fieldOfDimension, keyDimensions } from "./universe.ts";

/** The value of one field of a record. */
export type FieldValue = string | number | bigint | boolean | Uint8Array | Region | Timespan | null;

/** One row of a dimension element, such as `{ instrument: "HSC", id: 50, full_name: "1_12" }`, with every field. */
export type DimensionRecord = Readonly<Record<string, FieldValue>>;

/** The records behind a data ID, by element name. A join with no row for the data ID is absent. */
export type DataIdRecords = Readonly<Record<string, DimensionRecord | undefined>>;

/** A data ID with its implied values, and the records behind it. */
export interface ExpandedDataId {
  /** Required values, then implied ones. */
  readonly dataId: DataId;
  /** The records, by element name. */
  readonly records: DataIdRecords;
}

/** The data ID that identifies a record. */
export function recordDataId(element: DimensionElement, record: DimensionRecord): DataId {
  const dataId: Record<string, DataIdValue> = {};
  for (const name of keyDimensions(element)) dataId[name] = record[fieldOfDimension(element, name)] as DataIdValue;
  return dataId;
}
