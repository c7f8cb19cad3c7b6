/** Reads the values in a server's replies. Each function throws on a value of another shape. */
import type { DatasetRef, DatasetType } from "../../datasets/dataset.ts";
import { toUuid } from "../../datasets/ids.ts";
import type { ArtifactRecord } from "../../datasets/ledger.ts";
import { type DataId, type DataIdValue, toInteger } from "../../dimensions/data_id.ts";
import { type DimensionGroup, dimensionGroup } from "../../dimensions/group.ts";
import type { DimensionRecord, FieldValue } from "../../dimensions/record.ts";
import { elementOf, type Universe } from "../../dimensions/universe.ts";
import type { ColumnType } from "../../query/expression.ts";
import { fieldsOf } from "../../query/names.ts";
import { fail } from "../../result/mod.ts";
import { decodeRegion } from "../../sky/mod.ts";
import { describeType } from "../../text/data.ts";
import { makeTimespan } from "../../time/mod.ts";

/** A JSON object whose values are still to be checked. */
export type Fields = Readonly<Record<string, unknown>>;

/** A dataset as the protocol has it. */
export interface WireRef {
  readonly id: unknown;
  readonly datasetType: Fields;
  readonly dataId: { readonly dataId: Fields };
  readonly run: unknown;
}

function refuse(expected: string, value: unknown): never {
  fail("CorruptData", `it has ${describeType(value)} in place of ${expected}`);
}

/** A value that must be text. */
export function text(value: unknown): string {
  return typeof value === "string" ? value : refuse("text", value);
}

/** A value that must be a whole number. */
export function integer(value: unknown): number | bigint {
  return (typeof value === "string" ? undefined : toInteger(value)) ?? refuse("an integer", value);
}

function truth(value: unknown): boolean {
  return typeof value === "boolean" ? value : refuse("a boolean", value);
}

/** A value that must be a list of texts. */
export function texts(value: unknown): string[] {
  return Array.isArray(value) ? value.map(text) : refuse("a list", value);
}

const READERS: Readonly<Record<ColumnType, (value: unknown) => FieldValue>> = {
  int: integer,
  float: (value) => typeof value === "number" ? value : Number(integer(value)),
  string: text,
  bool: truth,
  hash: (value) => Uint8Array.fromHex(text(value)),
  uuid: (value) => toUuid(text(value)),
  time: (value) => BigInt(integer(value)),
  timespan: (value) => makeTimespan(BigInt(integer((value as unknown[])[0])), BigInt(integer((value as unknown[])[1]))),
  region: (value) => decodeRegion(Uint8Array.fromHex(text(value))),
};

/** The value of a field or a column. */
export function decodeValue(type: ColumnType, value: unknown): FieldValue {
  return value === null || value === undefined ? null : READERS[type](value);
}

/** A data ID in our order. The implied values that the server left out stay out. */
export function decodeDataId(universe: Universe, group: DimensionGroup, values: Fields): DataId {
  const dataId: Record<string, DataIdValue | null> = {};
  const typeOf = (name: string): ColumnType => elementOf(universe, name).keys[0].type;
  for (const name of group.required) dataId[name] = READERS[typeOf(name)](values[name]) as DataIdValue;
  for (const name of group.implied) {
    if (values[name] !== undefined) dataId[name] = decodeValue(typeOf(name), values[name]) as DataIdValue | null;
  }
  return Object.freeze(dataId) as DataId;
}

/** A dataset type. The protocol names only its required dimensions. */
export function decodeDatasetType(universe: Universe, wire: Fields): DatasetType {
  return Object.freeze({
    name: text(wire.name),
    dimensions: dimensionGroup(universe, texts(wire.dimensions)).names,
    storageClass: text(wire.storageClass),
    isCalibration: truth(wire.isCalibration ?? false),
  });
}

/** A dataset, perhaps without its implied values. */
export function decodeRef(universe: Universe, { id, datasetType, dataId, run }: WireRef): DatasetRef {
  const group = dimensionGroup(universe, texts(datasetType.dimensions));
  return Object.freeze({
    id: toUuid(text(id)),
    type: text(datasetType.name),
    dataId: decodeDataId(universe, group, dataId.dataId),
    run: text(run),
  });
}

/** A dimension record, with every field. */
export function decodeRecord(universe: Universe, element: string, values: Fields): DimensionRecord {
  const record: Record<string, FieldValue> = {};
  for (const [name, { type }] of fieldsOf(universe, element)) record[name] = decodeValue(type, values[name]);
  return Object.freeze(record);
}

/** What a datastore has recorded of one file. */
export function decodeFileRecord(datasetId: string, wire: Fields): ArtifactRecord {
  return {
    datasetId,
    path: text(wire.path),
    formatter: text(wire.formatter),
    storageClass: text(wire.storage_class),
    ...(Boolean(wire.component) && { component: text(wire.component) }),
    ...(Boolean(wire.checksum) && { checksum: text(wire.checksum) }),
    size: Number(integer(wire.file_size)),
  };
}
