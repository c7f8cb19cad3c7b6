/** Prepares a repository for datasets from elsewhere: their types, collections and dimension records. */
import { type DatasetRef, type DatasetType, splitComponent } from "../../datasets/dataset.ts";
import { toUuid } from "../../datasets/ids.ts";
import { canConvert, storageClassOrBare } from "../../datasets/storage_class.ts";
import { standardizeDataId } from "../../dimensions/data_id.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import { elementOf, hasTable, recordFields, type Universe } from "../../dimensions/universe.ts";
import type { Registry } from "../../registry/registry.ts";
import { fail } from "../../result/mod.ts";
import { exactly } from "../../text/glob.ts";
import { requireDatasetType } from "../dataset_types.ts";
import { type Butler, sessionOf } from "../session.ts";
import { transact } from "../transaction.ts";
import type { Gathered } from "./gather_records.ts";
import type { ExportedCollection, LooseRecord, RecordSets, UniverseName } from "./manifest.ts";

/** Dataset types by name. */
export type Types = ReadonlyMap<string, DatasetType>;

/** What must exist before some datasets can be registered. */
export interface Definitions {
  readonly types: Types;
  readonly collections: readonly ExportedCollection[];
  readonly records: RecordSets;
}

/** Refuses to mix universes of different makers, whose dimensions may share names and nothing else. */
export function checkNamespace(from: UniverseName, to: UniverseName): void {
  if (from.namespace === to.namespace) return;
  fail("Conflict", `the source's dimensions are those of "${from.namespace}", and the target's of "${to.namespace}"`);
}

/** Tells whether two lists hold the same names, in any order. */
export function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name) => b.includes(name));
}

/** Refuses a dataset type whose dimensions mean something else in the target's universe. */
export function refuseUniverse(type: DatasetType, from: UniverseName, to: UniverseName): never {
  const dimensions = `the dimensions of "${type.name}" (${type.dimensions.join(", ")})`;
  const remedy = "export and import, which converts them";
  fail("Conflict", `${dimensions} differ between universe ${from.version} and universe ${to.version}; ${remedy}`);
}

/** A type with all the dimensions that its own bring along in this universe. */
export function conformType(universe: Universe, type: DatasetType): DatasetType {
  return { ...type, dimensions: dimensionGroup(universe, type.dimensions).names };
}

function isInterchangeable(butler: Butler, a: DatasetType, b: DatasetType): boolean {
  const [first, second] = [a, b].map((type) => storageClassOrBare(sessionOf(butler).storageClasses, type.storageClass));
  return sameNames(a.dimensions, b.dimensions) && a.isCalibration === b.isCalibration &&
    canConvert(first, second) && canConvert(second, first);
}

function describeDefinition({ dimensions, storageClass, isCalibration }: DatasetType): string {
  return `${storageClass} over {${dimensions.join(", ")}}${isCalibration ? ", a calibration" : ""}`;
}

/** These types as the target has them or will have them. Its storage class may differ, if each converts to the other. */
export async function matchTypes(target: Butler, types: readonly DatasetType[], mayRegister: boolean): Promise<Types> {
  const { catalog } = sessionOf(target);
  const matched = new Map<string, DatasetType>();
  for (const type of types) {
    const own = await (mayRegister ? catalog.datasetType(type.name) : requireDatasetType(catalog, type.name)) ?? type;
    if (!isInterchangeable(target, type, own)) {
      const [theirs, ours] = [type, own].map(describeDefinition);
      fail("Conflict", `dataset type "${type.name}" is ${theirs} in the source, but ${ours} in the target`);
    }
    matched.set(type.name, own);
  }
  return matched;
}

/** A reference to the whole of a dataset, with a standard data ID. */
export function standardizeRef(universe: Universe, type: DatasetType, { id, dataId, run }: DatasetRef): DatasetRef {
  const standard = standardizeDataId(universe, dimensionGroup(universe, type.dimensions), dataId);
  return Object.freeze({ id: toUuid(id), type: type.name, dataId: standard, run });
}

/** A caller's datasets, each once and whole, with their types. */
export async function distinctDatasets(
  butler: Butler,
  given: readonly DatasetRef[],
): Promise<{ readonly refs: DatasetRef[]; readonly types: Types }> {
  const isRef = (ref: DatasetRef): boolean =>
    typeof ref?.type === "string" && typeof ref.run === "string" && !!ref.dataId;
  if (!Array.isArray(given) || !given.every(isRef)) fail("InvalidArgument", "expected a list of dataset references");
  const types = new Map<string, DatasetType>();
  const refs = new Map<string, DatasetRef>();
  for (const ref of given) {
    const { parent } = splitComponent(ref.type);
    if (!types.has(parent)) types.set(parent, await requireDatasetType(sessionOf(butler).catalog, parent));
    const standard = standardizeRef(butler.universe, types.get(parent)!, ref);
    refs.set(standard.id, standard);
  }
  return { refs: [...refs.values()], types };
}

/** Gathered records, with only the elements and fields that a universe has tables and columns for. */
export function fitRecords(universe: Universe, gathered: Gathered): RecordSets {
  const elements = [...universe.elements.values()].filter((element) => gathered.has(element.name) && hasTable(element));
  return new Map(elements.map((element) => {
    const fields = recordFields(universe, element).map((field) => field.name);
    const fit = (record: LooseRecord): LooseRecord =>
      Object.fromEntries(fields.map((name) => [name, record[name] ?? null]));
    return [element.name, Array.from(gathered.get(element.name)!.values(), fit)];
  }));
}

/** Inserts the records whose keys are new, each element after those it depends on, and gives their number. */
export async function insertNewRecords(registry: Registry, records: RecordSets): Promise<number> {
  for (const name of records.keys()) elementOf(registry.universe, name);
  let count = 0;
  for (const element of registry.universe.elements.values()) {
    const some = records.get(element.name) ?? [];
    if (some.length > 0 && hasTable(element)) count += await registry.insertRecords(element.name, some, "skip");
  }
  return count;
}

async function register(registry: Registry, { types, collections, records }: Definitions): Promise<void> {
  for (const type of types.values()) await registry.registerDatasetType(type);
  for (const { name, type, doc } of collections) await registry.registerCollection(name, type, doc);
  for (const { name, children } of collections.filter(({ type }) => type === "CHAINED")) {
    const [chain] = await registry.collections([exactly(name)]);
    if (chain.children.join("\0") !== children.join("\0")) await registry.editChain(name, "redefine", children);
  }
  await insertNewRecords(registry, records);
}

/** Registers whatever is new, in one transaction. A chain gets the children that are given. */
export function define(butler: Butler, definitions: Definitions): Promise<void> {
  return transact(butler, "register definitions", (_, { registry }) => register(registry, definitions));
}
