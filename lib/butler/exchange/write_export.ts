/** Writes the reference's YAML export format. */
import type { DatasetType } from "../../datasets/dataset.ts";
import { pickDimensions } from "../../dimensions/data_id.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import { elementOf, type Field, recordFields, type Universe } from "../../dimensions/universe.ts";
import { chunks } from "../../result/mod.ts";
import type { Region } from "../../sky/mod.ts";
import { asFloat, formatYaml } from "../../text/yaml.ts";
import { isEmptyTimespan, type Timespan } from "../../time/mod.ts";
import type { ExportedCollection, ExportedFile, LooseRecord, Manifest, Membership } from "./manifest.ts";
import { boundNodes, regionNode, timespanNode, uuidNode } from "./yaml_values.ts";

const ITEMS_PER_PIECE = 2000;

function timespanFields(timespan: Timespan): object {
  // An empty timespan has no bounds to write, and null ones would make it unbounded.
  if (isEmptyTimespan(timespan)) return { timespan: timespanNode(timespan) };
  const { begin, end } = boundNodes(timespan);
  return { datetime_begin: begin, datetime_end: end };
}

function recordNode(fields: readonly Field[], record: LooseRecord): object {
  const node: Record<string, unknown> = {};
  for (const { name, type } of fields) {
    const value = record[name] ?? null;
    if (type === "timespan") Object.assign(node, value && timespanFields(value as Timespan));
    else if (type === "region" && value !== null) node[name] = regionNode(value as Region);
    else node[name] = type === "float" && typeof value === "number" ? asFloat(value) : value;
  }
  return node;
}

function collectionNode({ name, type, doc, children }: ExportedCollection): object {
  const ofRun = type === "RUN" && { host: null, timespan_begin: null, timespan_end: null };
  return { type: "collection", collection_type: type, name, doc, ...ofRun, ...type === "CHAINED" && { children } };
}

function typeNode({ name, dimensions, storageClass, isCalibration }: DatasetType): object {
  return { type: "dataset_type", name, dimensions, storage_class: storageClass, is_calibration: isCalibration };
}

function associationsNode(collection: string, memberships: readonly Membership[]): object {
  const isTagged = memberships[0].timespan === undefined;
  const head = { type: "associations", collection, collection_type: isTagged ? "TAGGED" : "CALIBRATION" };
  if (isTagged) return { ...head, dataset_ids: memberships.flatMap(({ ids }) => ids.map(uuidNode)) };
  const ranges = memberships.map(({ timespan, ids }) => {
    return { timespan: timespanNode(timespan!), dataset_ids: ids.map(uuidNode) };
  });
  return { ...head, validity_ranges: ranges };
}

/** An entry of `data` that ends in a list of records, which is written a piece at a time. */
function* entryWithRecords<A>(head: object, items: readonly A[], toNode: (item: A) => object): Generator<string> {
  yield `${formatYaml([head])}  records:\n`;
  for (const piece of chunks(items, ITEMS_PER_PIECE)) {
    yield formatYaml([{ records: piece.map(toNode) }]).slice("- records:\n".length);
  }
}

function* entries(universe: Universe, manifest: Manifest): Generator<string> {
  for (const [element, records] of manifest.records) {
    const fields = recordFields(universe, elementOf(universe, element));
    if (records.length === 0) continue;
    yield* entryWithRecords({ type: "dimension", element }, records, (record) => recordNode(fields, record));
  }
  for (const collection of manifest.collections) yield formatYaml([collectionNode(collection)]);
  const filesByType = Map.groupBy(manifest.files, (file) => file.refs[0].type);
  for (const type of manifest.types) {
    const { required } = dimensionGroup(universe, type.dimensions);
    const fileNode = ({ refs, path, formatter }: ExportedFile): object => ({
      dataset_id: refs.map((ref) => uuidNode(ref.id)),
      data_id: refs.map((ref) => pickDimensions(ref.dataId, required)),
      path,
      formatter,
    });
    for (const [run, files] of Map.groupBy(filesByType.get(type.name) ?? [], (file) => file.refs[0].run)) {
      yield formatYaml([typeNode(type)]);
      yield* entryWithRecords({ type: "dataset", dataset_type: type.name, run }, files, fileNode);
    }
  }
  for (const [collection, memberships] of Map.groupBy(manifest.memberships, (some) => some.collection)) {
    yield formatYaml([associationsNode(collection, memberships)]);
  }
}

/** The text of an export file in pieces, with everything in the order given. */
export function* formatExport(universe: Universe, manifest: Manifest): Generator<string> {
  yield formatYaml({
    description: "Butler Data Repository Export",
    version: "1.0.2",
    universe_version: manifest.universe.version,
    universe_namespace: manifest.universe.namespace,
  });
  let opening = "data:\n";
  for (const text of entries(universe, manifest)) {
    yield opening + text;
    opening = "";
  }
  if (opening !== "") yield "data: []\n";
}
