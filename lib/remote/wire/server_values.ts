/** Writes datasets, data IDs and records as the protocol's JSON text. */
import type { DatasetRef, DatasetType } from "../../datasets/dataset.ts";
import type { DataId } from "../../dimensions/data_id.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import type { DataIdRecords, DimensionRecord, FieldValue } from "../../dimensions/record.ts";
import type { Universe } from "../../dimensions/universe.ts";
import type { ColumnType } from "../../query/expression.ts";
import { fieldsOf } from "../../query/names.ts";
import { encodeRegion, type Region } from "../../sky/mod.ts";
import { asFloat, formatJson } from "../../text/json.ts";
import type { Timespan } from "../../time/mod.ts";

const quote = JSON.stringify;

// The data IDs of one page share their records, and regions are costly to encode.
const recordTexts = new WeakMap<DimensionRecord, string>();

export function listText(texts: readonly string[]): string {
  return `[${texts.join(",")}]`;
}

export function valueText(type: ColumnType, value: FieldValue | undefined): string {
  if (value === null || value === undefined) return "null";
  switch (type) {
    case "float":
      return formatJson(asFloat(Number(value)));
    case "hash":
      return `"${(value as Uint8Array).toHex()}"`;
    case "region":
      return `"${encodeRegion(value as Region).toHex()}"`;
    case "timespan":
      return `[${(value as Timespan).begin},${(value as Timespan).end}]`;
    default:
      return typeof value === "string" ? quote(value) : String(value);
  }
}

export function recordText(universe: Universe, element: string, record: DimensionRecord): string {
  const fields = Array.from(
    fieldsOf(universe, element),
    ([name, { type }]) => `${quote(name)}:${valueText(type, record[name])}`,
  );
  return `{"definition":${quote(element)},"record":{${fields.join(",")}}}`;
}

function recordsText(universe: Universe, records: DataIdRecords): string {
  const members = Object.entries(records).flatMap(([element, record]) => {
    if (record === undefined) return [];
    if (!recordTexts.has(record)) recordTexts.set(record, `${quote(element)}:${recordText(universe, element, record)}`);
    return [recordTexts.get(record)];
  });
  return `{${members.join(",")}}`;
}

export function dataIdText(universe: Universe, dataId: DataId, records?: DataIdRecords): string {
  const values = Object.values(dataId).some((value) => typeof value === "bigint") ? formatJson(dataId) : quote(dataId);
  return `{"dataId":${values},"records":${records === undefined ? "null" : recordsText(universe, records)}}`;
}

export function datasetTypeText(
  universe: Universe,
  { name, dimensions, storageClass, isCalibration }: DatasetType,
): string {
  return quote({ name, storageClass, dimensions: dimensionGroup(universe, dimensions).required, isCalibration });
}

/** Gives the writer of one type's datasets. */
export function refWriter(
  universe: Universe,
  type: DatasetType,
): (ref: DatasetRef & { records?: DataIdRecords }) => string {
  const typeText = datasetTypeText(universe, type);
  return ({ id, dataId, run, records }) =>
    `{"id":"${id}","datasetType":${typeText},"dataId":${dataIdText(universe, dataId, records)},"run":${quote(run)}}`;
}

/** One page of results. `more` is any further members, each after a comma. */
export function pageText(type: string, rows: readonly string[], more = ""): string {
  return `{"type":"${type}","rows":${listText(rows)}${more}}`;
}
