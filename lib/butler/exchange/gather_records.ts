/** Finds the dimension records that must travel with some data IDs. */
import { type DataId, dataIdKey, pickDimensions, standardizeDataId } from "../../dimensions/data_id.ts";
import { type DimensionGroup, dimensionGroup } from "../../dimensions/group.ts";
import { type DimensionRecord, recordDataId } from "../../dimensions/record.ts";
import { type DimensionElement, elementOf, keyDimensions, type Universe } from "../../dimensions/universe.ts";
import { chunks } from "../../result/mod.ts";
import { expandDataIds } from "../expand.ts";
import { driverOf } from "../query/mod.ts";
import { type Butler, sessionOf } from "../session.ts";

/** Records by the name of their element, then by their key. */
export type Gathered = Map<string, Map<string, DimensionRecord>>;

const DATA_IDS_AT_ONCE = 20_000;

/** Adds a record, unless one with its key is there. */
export function addRecord(gathered: Gathered, element: DimensionElement, record: DimensionRecord): void {
  if (!gathered.has(element.name)) gathered.set(element.name, new Map());
  const records = gathered.get(element.name)!;
  const key = dataIdKey(recordDataId(element, record), keyDimensions(element));
  if (!records.has(key)) records.set(key, record);
}

async function addBehind(source: Butler, group: DimensionGroup, dataIds: DataId[], gathered: Gathered): Promise<void> {
  const distinct = new Map(dataIds.map((dataId) => [dataIdKey(dataId, group.required), dataId]));
  const elements = group.elements.map((name) => elementOf(source.universe, name));
  for (const some of chunks([...distinct.values()], DATA_IDS_AT_ONCE)) {
    const expanded = await expandDataIds(sessionOf(source).catalog, group, some);
    for (const element of elements.filter(({ kind }) => kind !== "skypix")) {
      for (const record of new Set(expanded.map(({ records }) => records[element.name]))) {
        if (record !== undefined) addRecord(gathered, element, record);
      }
    }
  }
}

/** The records of a join, such as `visit_definition`, that belong to some records of a dimension. */
async function fetchJoined(
  source: Butler,
  join: DimensionElement,
  owner: DimensionElement,
  owners: readonly DimensionRecord[],
): Promise<DimensionRecord[]> {
  const dimensions = dimensionGroup(source.universe, [owner.name]).required;
  const batches: DimensionRecord[][] = [];
  for (const some of chunks(owners, DATA_IDS_AT_ONCE)) {
    const rows = some.map((record) => Object.values(pickDimensions(recordDataId(owner, record), dimensions)));
    const selection = {
      dimensions: join.requires,
      datasets: [],
      dataIdLists: [{ dimensions, rows }],
      subselections: [],
      predicate: { kind: "and", operands: [] },
    } as const;
    const result = { kind: "records", element: join.name } as const;
    for await (const batch of driverOf(source).rows({ selection, result, orderBy: [] })) batches.push(batch);
  }
  return batches.flat();
}

/**
 * The records behind data IDs of any dimensions, then the joins that those records bring along, as a visit brings its
 * definition, then whatever the joins point at. A join that the data IDs name themselves brings only those rows.
 * @param joins The joins that may come along.
 */
export async function gatherRecords(
  source: Butler,
  dataIds: readonly DataId[],
  joins: readonly DimensionElement[],
): Promise<Gathered> {
  const { universe } = source;
  const gathered: Gathered = new Map();
  for (const some of Map.groupBy(dataIds, (dataId) => Object.keys(dataId).join()).values()) {
    const group = dimensionGroup(universe, Object.keys(some[0]));
    await addBehind(source, group, some.map((dataId) => standardizeDataId(universe, group, dataId)), gathered);
  }
  const brought = joins.filter(({ name, populatedBy }) =>
    gathered.has(populatedBy!) && !gathered.has(name) && universe.elements.has(name)
  ).map(({ name, populatedBy }) => {
    const owners = [...gathered.get(populatedBy!)!.values()];
    return { join: elementOf(universe, name), owner: elementOf(universe, populatedBy!), owners };
  });
  for (const { join, owner, owners } of brought) {
    const records = await fetchJoined(source, join, owner, owners);
    for (const record of records) addRecord(gathered, join, record);
    for (const name of join.requires) {
      const group = dimensionGroup(universe, [name]);
      await addBehind(
        source,
        group,
        records.map((record) => pickDimensions(record as DataId, group.required)),
        gathered,
      );
    }
  }
  return gathered;
}

/** The joins whose records travel with those of a dimension. */
export function travellingJoins(universe: Universe): DimensionElement[] {
  return [...universe.elements.values()].filter((element) => element.populatedBy !== undefined);
}
