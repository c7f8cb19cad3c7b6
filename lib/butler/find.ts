/** Finds datasets by data ID or by UUID. */
import type { Catalog, DatasetSearch } from "../datasets/catalog.ts";
import { type DatasetRef, type DatasetType, splitComponent } from "../datasets/dataset.ts";
import { toUuid } from "../datasets/ids.ts";
import { componentClassName, storageClassOrBare } from "../datasets/storage_class.ts";
import { type DataId, formatDataId, standardizeDataId } from "../dimensions/data_id.ts";
import { dimensionGroup } from "../dimensions/group.ts";
import type { DataIdInput } from "../dimensions/record_keys.ts";
import { elementOf } from "../dimensions/universe.ts";
import { fail, withContext } from "../result/mod.ts";
import {
  instantTimespan,
  isTimespan,
  type TimeInput,
  type Timespan,
  timespanIntersection,
  toTime,
  UNBOUNDED_TIMESPAN,
} from "../time/mod.ts";
import { interpretDataIds } from "./data_ids.ts";
import { requireDatasetType } from "./dataset_types.ts";
import { collectionsToSearch, type SearchPath } from "./defaults.ts";
import { expandDataIds } from "./expand.ts";
import { type Butler, sessionOf } from "./session.ts";
import { positionsBy } from "./subjects.ts";

/** A dataset to search for. */
export interface DatasetKey {
  /** The name of its dataset type, or `type.component`. */
  readonly type: string;
  /** Its data ID. For a calibration it may add an exposure or a visit, whose time then counts. */
  readonly dataId: DataIdInput;
}

/** Any way to name a dataset: its reference, its UUID, or its type and data ID. */
export type DatasetLocator = DatasetRef | string | DatasetKey;

/** Where and when to search. */
export interface FindOptions {
  /** The collections to search, in place of the butler's. */
  readonly collections?: SearchPath;
  /** When a calibration must be valid: a timespan, or a time as TAI nanoseconds, a `Date` or text. */
  readonly at?: Timespan | TimeInput;
}

/** Tells a reference from the other locators. */
export function isRef(locator: DatasetLocator): locator is DatasetRef {
  return typeof (locator as DatasetRef)?.id === "string";
}

/** When each data ID's exposure or visit was taken. One that has neither matches any validity range. */
async function timespansOf(catalog: Catalog, dataIds: readonly DataId[]): Promise<Timespan[]> {
  const { universe } = catalog;
  const timespans = dataIds.map(() => UNBOUNDED_TIMESPAN);
  for (const members of universe.temporalFamilies.values()) {
    const finest = (dataId: DataId): string | undefined => members.find((name) => dataId[name] !== undefined);
    for (const [name, positions] of positionsBy(dataIds, finest)) {
      if (name === undefined || elementOf(universe, name).kind === "join") continue;
      const group = dimensionGroup(universe, [name]);
      const keys = positions.map((at) => standardizeDataId(universe, group, dataIds[at]));
      (await expandDataIds(catalog, group, keys, false)).forEach(({ records }, index) => {
        const timespan = records[name]!.timespan;
        const at = positions[index];
        if (isTimespan(timespan)) timespans[at] = timespanIntersection(timespans[at], timespan);
      });
    }
  }
  return timespans;
}

function toTimespan(at: NonNullable<FindOptions["at"]>): Timespan {
  return isTimespan(at) ? at : instantTimespan(toTime(at));
}

async function toSearches(
  butler: Butler,
  type: DatasetType,
  given: readonly DataIdInput[],
  { at }: FindOptions,
): Promise<DatasetSearch[]> {
  try {
    const group = dimensionGroup(butler.universe, type.dimensions);
    const values = await interpretDataIds(butler, group, given);
    const dataIds = values.map((dataId) => standardizeDataId(butler.universe, group, dataId));
    if (!type.isCalibration) return dataIds.map((dataId) => ({ dataId }));
    const timespans = at === undefined ? await timespansOf(sessionOf(butler).catalog, values) : undefined;
    return dataIds.map((dataId, index) => ({ dataId, timespan: timespans?.[index] ?? toTimespan(at!) }));
  } catch (thrown) {
    throw withContext(`Cannot search for "${type.name}"`, thrown);
  }
}

async function search(
  butler: Butler,
  name: string,
  dataIds: readonly DataIdInput[],
  options: FindOptions,
  types?: Map<string, DatasetType>,
): Promise<(DatasetRef | undefined)[]> {
  const { catalog: usual, registry, storageClasses } = sessionOf(butler);
  const catalog = await registry?.forOneRead() ?? usual;
  const { parent, component } = splitComponent(name);
  const type = await requireDatasetType(catalog, parent);
  types?.set(name, type);
  if (component !== undefined) componentClassName(storageClassOrBare(storageClasses, type.storageClass), component);
  const collections = collectionsToSearch(butler, parent, options.collections);
  const refs = await catalog.findDatasets(type, await toSearches(butler, type, dataIds, options), collections);
  return component === undefined ? refs : refs.map((ref) => ref && Object.freeze({ ...ref, type: name }));
}

const BY_REF = Symbol("ref");
const BY_UUID = Symbol("uuid");

function wayToFind(locator: DatasetLocator): string | typeof BY_REF | typeof BY_UUID {
  if (typeof locator === "string") return BY_UUID;
  if (typeof locator?.type === "string") return isRef(locator) ? BY_REF : locator.type;
  return fail("InvalidArgument", "Cannot find a dataset: give its reference, its UUID, or its type and data ID");
}

/**
 * The reference for each locator, or undefined. A reference is taken as it is, without asking the registry.
 * @param types Gains the dataset types that were read on the way, so that the caller need not ask again.
 */
export async function findRefs(
  butler: Butler,
  locators: readonly DatasetLocator[],
  options: FindOptions = {},
  types?: Map<string, DatasetType>,
): Promise<(DatasetRef | undefined)[]> {
  const refs = new Array<DatasetRef | undefined>(locators.length);
  for (const [way, positions] of positionsBy(locators, wayToFind)) {
    const some = positions.map((at) => locators[at]);
    let found = some as (DatasetRef | undefined)[];
    if (way === BY_UUID) {
      const ids = (some as string[]).map(toUuid);
      const registered = await sessionOf(butler).catalog.datasetsById(ids);
      found = ids.map((id) => registered.get(id));
    } else if (way !== BY_REF) {
      found = await search(butler, way, (some as DatasetKey[]).map(({ dataId }) => dataId), options, types);
    }
    positions.forEach((at, index) => refs[at] = found[index]);
  }
  return refs;
}

/** Throws the error for a dataset that a search did not find. */
export function failToFind(butler: Butler, locator: DatasetLocator, { collections }: FindOptions): never {
  if (typeof locator === "string") fail("DatasetNotFound", `No dataset has the ID ${locator}`);
  const searched = collectionsToSearch(butler, splitComponent(locator.type).parent, collections);
  const shown = searched.slice(0, 10).map((name) => `"${name}"`).join(", ") + (searched.length > 10 ? ", ..." : "");
  const place = searched.length > 0 ? shown : "an empty list of collections";
  fail("DatasetNotFound", `No "${locator.type}" dataset with ${formatDataId(locator.dataId)} is in ${place}`);
}

/** As `findRefs`, for datasets that must exist. */
export async function requireRefs(
  butler: Butler,
  locators: readonly DatasetLocator[],
  options: FindOptions = {},
  types?: Map<string, DatasetType>,
): Promise<DatasetRef[]> {
  const refs = await findRefs(butler, locators, options, types);
  return refs.map((ref, index) => ref ?? failToFind(butler, locators[index], options));
}
