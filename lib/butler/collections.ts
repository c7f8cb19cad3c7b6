/** Operations on a butler's collections, from arguments as users write them. */
import type { Association, CollectionInfo, CollectionListing, CollectionPattern } from "../datasets/collection.ts";
import { type DatasetRef, splitComponent } from "../datasets/dataset.ts";
import { toUuid } from "../datasets/ids.ts";
import { formatValue } from "../dimensions/data_id.ts";
import { dimensionGroup } from "../dimensions/group.ts";
import type { DataIdInput } from "../dimensions/record_keys.ts";
import { COLLECTION_TYPES } from "../registry/collection_search.ts";
import { timespanFrom } from "../registry/record_input.ts";
import type { ChainEdit } from "../registry/registry.ts";
import { during, fail } from "../result/mod.ts";
import { describeType } from "../text/data.ts";
import { escapeGlob } from "../text/glob.ts";
import { type TimespanInput, timespansOverlap } from "../time/mod.ts";
import { resolveDataIds } from "./data_ids.ts";
import { requireDatasetType } from "./dataset_types.ts";
import { collectionsToSearch, matchesName } from "./defaults.ts";
import { type Butler, sessionOf, writableRegistry } from "./session.ts";

/** One item, or a list of them. */
export type OneOrMany<A> = A | readonly A[];

/** Which collections to list, and with what. */
export interface CollectionQuery extends CollectionListing {
  /** The only dataset types that a summary names. By default, all. */
  readonly summaryTypes?: OneOrMany<string | RegExp>;
}

/** Which associations to list. */
export interface AssociationOptions {
  /** Names, globs or regular expressions; chains are flattened. By default, the butler's collections. */
  readonly collections?: OneOrMany<CollectionPattern>;
  /** Only collections of these kinds. */
  readonly types?: CollectionListing["types"];
  /** Leaves out the validity ranges that do not overlap this. Runs and tags are always valid. */
  readonly timespan?: TimespanInput;
}

/** Which validity ranges to cut. */
export interface DecertifyOptions {
  /** Only those of these data IDs. By default, those of all. */
  readonly dataIds?: readonly DataIdInput[];
}

function listOf<A>(given: OneOrMany<A>, isValid: (item: A) => boolean, expected: string): readonly A[] {
  const items: readonly A[] = Array.isArray(given) ? given : [given as A];
  const bad = items.findIndex((item) => !isValid(item));
  return bad < 0 ? items : fail("InvalidArgument", `Expected ${expected}, not ${describeType(items[bad])}`);
}

/** One collection's name or several, as a list. */
export function toNames(given: OneOrMany<string>): readonly string[] {
  return listOf(given, (name) => typeof name === "string", "the name of a collection");
}

/** A collection's name, once it is known to be text. */
export function toName(given: string): string {
  return toNames([given])[0];
}

function toRefs(given: OneOrMany<DatasetRef>): DatasetRef[] {
  return listOf(given, (ref) => typeof ref?.id === "string" && typeof ref.type === "string", "a dataset reference")
    .map((ref) => ({ ...ref, id: toUuid(ref.id), type: splitComponent(ref.type).parent }));
}

function toPatterns(given: OneOrMany<CollectionPattern>): readonly CollectionPattern[] {
  const isPattern = (pattern: unknown): boolean => typeof pattern === "string" || pattern instanceof RegExp;
  return listOf(given, isPattern, "a name, a glob or a regular expression");
}

function narrowSummary(info: CollectionInfo, patterns: readonly CollectionPattern[]): CollectionInfo {
  if (info.summary === undefined) return info;
  const datasetTypes = info.summary.datasetTypes.filter((name) => patterns.some((it) => matchesName(it, name)));
  return Object.freeze({ ...info, summary: Object.freeze({ ...info.summary, datasetTypes }) });
}

/** The matching collections. */
export async function queryCollections(
  butler: Butler,
  patterns: OneOrMany<CollectionPattern>,
  { types, flatten, includeChains, parents, summary, governors, summaryTypes }: CollectionQuery,
): Promise<CollectionInfo[]> {
  const unknown = types && [types].flat().find((type) => !COLLECTION_TYPES.includes(type));
  if (unknown !== undefined) {
    fail("InvalidArgument", `Collection type ${formatValue(unknown)} is not one of ${COLLECTION_TYPES.join(", ")}`);
  }
  const listing = { types, flatten, includeChains, parents, summary, governors };
  const found = await sessionOf(butler).catalog.collections(toPatterns(patterns), listing);
  return summaryTypes === undefined ? found : found.map((info) => narrowSummary(info, toPatterns(summaryTypes)));
}

/** The collection of exactly this name. */
export async function getCollection(
  butler: Butler,
  name: string,
  { parents, summary }: CollectionListing,
): Promise<CollectionInfo> {
  const found = await queryCollections(butler, escapeGlob(toName(name)), { parents, summary });
  return found.find((info) => info.name === name) ?? fail("MissingCollection", `Collection "${name}" does not exist`);
}

/** Changes a chain's children. */
export function editChain(butler: Butler, chain: string, edit: ChainEdit, children: OneOrMany<string>): Promise<void> {
  return writableRegistry(butler, `change chain "${chain}"`).editChain(toName(chain), edit, toNames(children));
}

/** Adds datasets to a tagged collection. */
export function associate(butler: Butler, collection: string, refs: OneOrMany<DatasetRef>): Promise<void> {
  return writableRegistry(butler, `tag datasets in "${collection}"`).associate(toName(collection), toRefs(refs));
}

/** Takes datasets out of a tagged collection. */
export function disassociate(butler: Butler, collection: string, refs: OneOrMany<DatasetRef>): Promise<void> {
  return writableRegistry(butler, `untag datasets in "${collection}"`).disassociate(toName(collection), toRefs(refs));
}

/** Gives datasets a validity range. */
export function certify(
  butler: Butler,
  collection: string,
  refs: OneOrMany<DatasetRef>,
  timespan: TimespanInput,
): Promise<void> {
  const registry = writableRegistry(butler, `certify into "${collection}"`);
  return registry.certify(toName(collection), toRefs(refs), timespanFrom(timespan));
}

/** Cuts a timespan out of the validity ranges of one dataset type. */
export async function decertify(
  butler: Butler,
  collection: string,
  typeName: string,
  timespan: TimespanInput,
  options: DecertifyOptions,
): Promise<void> {
  const action = `decertify from "${collection}"`;
  const registry = writableRegistry(butler, action);
  const type = await requireDatasetType(registry, typeName);
  const group = dimensionGroup(butler.universe, type.dimensions);
  const given = options.dataIds;
  const dataIds = given && await during(`Cannot ${action}`, () => resolveDataIds(butler, group, given));
  await registry.decertify(toName(collection), type, timespanFrom(timespan), dataIds);
}

/** Which datasets of a type some collections hold. */
export async function listAssociations(
  butler: Butler,
  typeName: string,
  { collections, types, timespan }: AssociationOptions,
): Promise<Association[]> {
  const { catalog } = sessionOf(butler);
  const type = await requireDatasetType(catalog, typeName);
  const period = timespan && timespanFrom(timespan);
  const patterns = collections ?? collectionsToSearch(butler, type.name);
  const searched = await queryCollections(butler, patterns, { types, flatten: true });
  return (await catalog.associations(type, searched.map(({ name }) => name)))
    .filter((found) => !period || !found.timespan || timespansOverlap(found.timespan, period));
}
