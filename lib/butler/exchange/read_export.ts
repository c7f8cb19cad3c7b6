/** Reads the reference's YAML export format, versions 0 to 1.0.x. */
import type { CollectionType } from "../../datasets/collection.ts";
import type { DatasetType } from "../../datasets/dataset.ts";
import type { DataId } from "../../dimensions/data_id.ts";
import { fail, withContext } from "../../result/mod.ts";
import { isPlainObject } from "../../text/data.ts";
import { parseYaml } from "../../text/yaml.ts";
import { isTimespan } from "../../time/mod.ts";
import type { ExportedCollection, ExportedFile, LooseRecord, Manifest, Membership } from "./manifest.ts";
import { asInteger, asList, asMapping, asOptionalText, asText, asTexts, misshapen } from "./shape.ts";
import { EXPORT_TAGS, readDatasetId, readTimespan } from "./yaml_values.ts";

type Entry = Record<string, unknown>;

interface Parts {
  readonly records: Map<string, LooseRecord[]>;
  readonly collections: Map<string, ExportedCollection>;
  readonly types: Map<string, DatasetType>;
  readonly files: ExportedFile[];
  readonly memberships: Membership[];
}

const COLLECTION_TYPES: readonly CollectionType[] = ["RUN", "TAGGED", "CHAINED", "CALIBRATION"];

function collectionTypeOf(entry: Entry): CollectionType {
  const name = asText(entry.collection_type, '"collection_type"');
  return COLLECTION_TYPES.find((type) => type === name.toUpperCase()) ??
    fail("CorruptData", `the collection type "${name}" is unknown`);
}

function readRecord(value: unknown): LooseRecord {
  const record = asMapping(value, "each record");
  if (!("datetime_begin" in record || "datetime_end" in record)) return record;
  const { datetime_begin: begin, datetime_end: end, ...fields } = record;
  return { ...fields, timespan: fields.timespan ?? readTimespan(begin, end) };
}

function readRecords(entry: Entry, { records }: Parts): void {
  const element = asText(entry.element, '"element"');
  records.set(element, (records.get(element) ?? []).concat(asList(entry.records, '"records"').map(readRecord)));
}

function readCollection(entry: Entry, { collections }: Parts): void {
  const name = asText(entry.name, '"name"');
  const type = entry.type === "run" ? "RUN" : collectionTypeOf(entry);
  // Chains once paired each child with the dataset types to look for in it.
  const children = (type === "CHAINED" ? asList(entry.children, '"children"') : [])
    .map((child) => asText(Array.isArray(child) ? child[0] : child, "each child"));
  collections.set(name, { name, type, doc: asOptionalText(entry.doc, '"doc"'), children });
}

function readDatasetType(entry: Entry, { types }: Parts): void {
  const name = asText(entry.name, '"name"');
  const isCalibration = entry.is_calibration ?? false;
  if (typeof isCalibration !== "boolean") misshapen('"is_calibration"', "true or false", isCalibration);
  const dimensions = asTexts(entry.dimensions, '"dimensions"');
  types.set(name, { name, dimensions, storageClass: asText(entry.storage_class, '"storage_class"'), isCalibration });
}

function readDatasets(entry: Entry, { files }: Parts): void {
  const type = asText(entry.dataset_type, '"dataset_type"');
  const run = asText(entry.run, '"run"');
  const oneOrMore = (value: unknown): unknown[] => Array.isArray(value) ? value : [value];
  for (const item of asList(entry.records, '"records"')) {
    const record = asMapping(item, "each record");
    const path = asText(record.path, '"path"');
    const [ids, dataIds] = [oneOrMore(record.dataset_id), oneOrMore(record.data_id)];
    if (ids.length !== dataIds.length || ids.length === 0) {
      fail("CorruptData", `"${path}" has ${ids.length} dataset IDs and ${dataIds.length} data IDs`);
    }
    const refs = ids.map((id, index) => {
      return { id: readDatasetId(id), type, dataId: asMapping(dataIds[index], '"data_id"') as DataId, run };
    });
    files.push({ refs, path, formatter: asOptionalText(record.formatter, '"formatter"') });
  }
}

function readAssociations(entry: Entry, { memberships }: Parts): void {
  const collection = asText(entry.collection, '"collection"');
  const idsOf = (holder: Entry): string[] => asList(holder.dataset_ids, '"dataset_ids"').map(readDatasetId);
  const type = collectionTypeOf(entry);
  if (type === "TAGGED") return void memberships.push({ collection, ids: idsOf(entry) });
  if (type !== "CALIBRATION") fail("CorruptData", `datasets cannot be associated with a ${type} collection`);
  for (const item of asList(entry.validity_ranges, '"validity_ranges"')) {
    const range = asMapping(item, "each validity range");
    const timespan = "timespan" in range ? range.timespan : readTimespan(range.begin, range.end);
    if (!isTimespan(timespan)) misshapen('"timespan"', "a timespan", timespan);
    memberships.push({ collection, ids: idsOf(range), timespan });
  }
}

const READERS = new Map<unknown, (entry: Entry, parts: Parts) => void>([
  ["dimension", readRecords],
  ["collection", readCollection],
  ["run", readCollection],
  ["dataset_type", readDatasetType],
  ["dataset", readDatasets],
  ["associations", readAssociations],
]);

function readEntry(value: unknown, index: number, parts: Parts): void {
  try {
    const entry = asMapping(value, "it");
    const read = READERS.get(asText(entry.type, '"type"')) ??
      fail("CorruptData", `the type "${entry.type}" is unknown`);
    read(entry, parts);
  } catch (thrown) {
    const name = isPlainObject(value) ? value.element ?? value.name ?? value.dataset_type ?? value.collection : null;
    throw withContext(`entry ${index + 1} of "data"${typeof name === "string" ? ` ("${name}")` : ""}`, thrown);
  }
}

/** Reads an export file. Its records, types and data IDs are as written: no universe has checked them. */
export function parseExport(text: string): Manifest {
  const document = parseYaml(text, { tags: EXPORT_TAGS });
  if (!isPlainObject(document) || !("version" in document) || !("data" in document)) {
    fail("CorruptData", 'it is not an export file, which is a YAML mapping with "version" and "data"');
  }
  const { version } = document;
  if (version !== 0 && !(typeof version === "string" && /^1\.0\.\d+$/.test(version))) {
    fail("Unsupported", `its format has version ${String(version)}, and only 1.0.x can be read`);
  }
  const parts: Parts = { records: new Map(), collections: new Map(), types: new Map(), files: [], memberships: [] };
  asList(document.data, '"data"').forEach((entry, index) => readEntry(entry, index, parts));
  const universe = {
    namespace: asText(document.universe_namespace ?? "daf_butler", '"universe_namespace"'),
    version: asInteger(document.universe_version ?? 0, '"universe_version"'),
  };
  return { ...parts, universe, collections: [...parts.collections.values()], types: [...parts.types.values()] };
}
