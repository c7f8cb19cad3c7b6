/** The index that says which datasets an archive holds: the reference's `_butler_zip_index.json`, version 1. */
import type { DatasetRef, DatasetType } from "../../datasets/dataset.ts";
import { nameUuid, toUuid } from "../../datasets/ids.ts";
import type { ArtifactRecord } from "../../datasets/ledger.ts";
import type { DataId } from "../../dimensions/data_id.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import { elementOf, type Field, recordFields, type Universe } from "../../dimensions/universe.ts";
import { fail } from "../../result/mod.ts";
import { decodeRegion, encodeRegion, type Region } from "../../sky/mod.ts";
import { formatJson, parseJson } from "../../text/json.ts";
import { makeTimespan, type Timespan } from "../../time/mod.ts";
import type { LooseRecord, RecordSets, UniverseName } from "./manifest.ts";
import { asInteger, asList, asMapping, asOptionalText, asText, asTexts, misshapen } from "./shape.ts";

export const INDEX_NAME = "_butler_zip_index.json";

/** One file of an archive: its record in the repository that it came from, and the datasets that it holds. */
export interface IndexedFile {
  readonly record: Omit<ArtifactRecord, "datasetId">;
  readonly ids: readonly string[];
}

export interface ZipIndex {
  readonly universe: UniverseName;
  /** When read, each has only its required dimensions. */
  readonly types: readonly DatasetType[];
  readonly refs: readonly DatasetRef[];
  readonly records: RecordSets;
  /** By their names in the archive. */
  readonly files: ReadonlyMap<string, IndexedFile>;
}

/** The name of an archive, which follows from the names in it. */
export function archiveName(names: Iterable<string>): string {
  return `${nameUuid([...names].sort().join(","))}.zip`;
}

function encodeCell({ type }: Field, value: unknown): unknown {
  if (value === null || value === undefined) return null;
  if (type === "timespan") return [(value as Timespan).begin, (value as Timespan).end];
  if (type === "region") return encodeRegion(value as Region).toHex();
  return type === "hash" ? (value as Uint8Array).toHex() : value;
}

function decodeCell({ name, type }: Field, cell: unknown): unknown {
  if (cell === null || !["timespan", "region", "hash"].includes(type)) return cell;
  if (type === "timespan") {
    const bounds = asList(cell, "a timespan");
    const isBound = (bound: unknown): boolean => typeof bound === "bigint" || Number.isInteger(bound);
    if (bounds.length !== 2 || !bounds.every(isBound)) misshapen("a timespan", "two whole numbers", cell);
    return makeTimespan(BigInt(bounds[0] as bigint), BigInt(bounds[1] as bigint));
  }
  if (!/^(?:[0-9a-f]{2})*$/i.test(asText(cell, `"${name}"`))) misshapen(`"${name}"`, "hexadecimal", cell);
  const bytes = Uint8Array.fromHex(cell as string);
  return type === "region" ? decodeRegion(bytes) : bytes;
}

function mapValues<A>(pairs: Iterable<readonly [string, A]>, change: (value: A, key: string) => unknown): object {
  return Object.fromEntries(Array.from(pairs, ([key, value]) => [key, change(value, key)]));
}

/** Writes an index. A record is the list of its fields. */
export function formatZipIndex(universe: Universe, index: ZipIndex): string {
  const refs = {
    container_version: "V1",
    universe_version: index.universe.version,
    universe_namespace: index.universe.namespace,
    dataset_types: mapValues(index.types.map((type) => [type.name, type]), (type) => ({
      ...type,
      dimensions: dimensionGroup(universe, type.dimensions).required,
    })),
    compact_refs: mapValues(index.refs.map((ref) => [ref.id, ref]), ({ type, run, dataId }) => {
      return { dataset_type_name: type, run, data_id: dataId };
    }),
    dimension_records: mapValues(index.records, (records, element) => {
      const fields = recordFields(universe, elementOf(universe, element));
      return records.map((record) => fields.map((field) => encodeCell(field, record[field.name])));
    }),
  };
  const files = mapValues(index.files, ({ record, ids }) => {
    const { formatter, path, storageClass, component = null, checksum = null, size } = record;
    return { info: { formatter, path, storage_class: storageClass, component, checksum, file_size: size }, ids };
  });
  return `${formatJson({ index_version: "V1", refs, artifact_map: files })}\n`;
}

function entriesOf(holder: Record<string, unknown>, key: string): [string, Record<string, unknown>][] {
  return Object.entries(asMapping(holder[key], `"${key}"`))
    .map(([name, value]) => [name, asMapping(value, `"${name}" in "${key}"`)]);
}

function readFile([name, entry]: [string, Record<string, unknown>]): [string, IndexedFile] {
  const info = asMapping(entry.info, `"info" of "${name}"`);
  const record = {
    path: asText(info.path, `"path" of "${name}"`),
    formatter: asText(info.formatter, `"formatter" of "${name}"`),
    storageClass: asText(info.storage_class, `"storage_class" of "${name}"`),
    component: asOptionalText(info.component, `"component" of "${name}"`),
    checksum: asOptionalText(info.checksum, `"checksum" of "${name}"`),
    size: asInteger(info.file_size, `"file_size" of "${name}"`),
  };
  return [name, { record, ids: asTexts(entry.ids, `"ids" of "${name}"`).map(toUuid) }];
}

function readRecords(universe: Universe, written: unknown): RecordSets {
  const lists = Object.entries(asMapping(written ?? {}, '"dimension_records"'));
  return new Map(lists.map(([element, rows]) => {
    const fields = recordFields(universe, elementOf(universe, element));
    const toRecord = (row: unknown): LooseRecord => {
      const cells = asList(row, `each record of "${element}"`);
      if (cells.length !== fields.length) misshapen(`each record of "${element}"`, `${fields.length} values`, row);
      return Object.fromEntries(fields.map((field, at) => [field.name, decodeCell(field, cells[at])]));
    };
    return [element, asList(rows, `the records of "${element}"`).map(toRecord)];
  }));
}

/** Reads an index. Its records have no field names, so they are left out unless it was written in this universe. */
export function parseZipIndex(universe: Universe, text: string): ZipIndex {
  const document = asMapping(parseJson(text, { source: INDEX_NAME }), "its index");
  const container = asMapping(document.refs, '"refs"');
  for (const version of [document.index_version ?? "V1", container.container_version]) {
    if (version !== "V1") fail("Unsupported", `its index has version ${version}, and only V1 can be read`);
  }
  const version = asInteger(container.universe_version, '"universe_version"');
  const namespace = asText(container.universe_namespace, '"universe_namespace"');
  const isOurs = version === universe.version && namespace === universe.namespace;
  return {
    universe: { namespace, version },
    types: entriesOf(container, "dataset_types").map(([name, type]) => ({
      name,
      dimensions: asTexts(type.dimensions, `"dimensions" of "${name}"`),
      storageClass: asText(type.storageClass, `"storageClass" of "${name}"`),
      isCalibration: type.isCalibration === true,
    })),
    refs: entriesOf(container, "compact_refs").map(([id, ref]) => ({
      id: toUuid(id),
      type: asText(ref.dataset_type_name, `"dataset_type_name" of ${id}`),
      dataId: asMapping(ref.data_id, `"data_id" of ${id}`) as DataId,
      run: asText(ref.run, `"run" of ${id}`),
    })),
    records: readRecords(universe, isOurs ? container.dimension_records : undefined),
    files: new Map(entriesOf(document, "artifact_map").map(readFile)),
  };
}
