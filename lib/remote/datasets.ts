/** Finds the datasets of a served repository. */
import type { DatasetSearch } from "../datasets/catalog.ts";
import type { Association } from "../datasets/collection.ts";
import type { DatasetRef, DatasetType } from "../datasets/dataset.ts";
import { type DataId, dataIdKey, type DataIdValue, pickDimensions } from "../dimensions/data_id.ts";
import { dimensionGroup } from "../dimensions/group.ts";
import { elementOf } from "../dimensions/universe.ts";
import { everything } from "../query/explain.ts";
import { dimension } from "../query/expression.ts";
import { chunks, mapConcurrently } from "../result/mod.ts";
import type { Timespan } from "../time/mod.ts";
import { requireNames, searchPath } from "./collections.ts";
import { ITEMS_AT_ONCE, REQUESTS_AT_ONCE } from "./connection.ts";
import { allResults, type Served } from "./driver.ts";
import { fetchRecords, selectionsFor } from "./records.ts";
import { decodeRef, type WireRef } from "./wire/client_values.ts";

/** Adds the implied values, which the reference leaves out of a dataset that it did not find by a query. */
async function withImplied(served: Served, refs: readonly DatasetRef[]): Promise<DatasetRef[]> {
  const completed = new Map<DatasetRef, DatasetRef>();
  for (const [keys, some] of Map.groupBy(refs, ({ dataId }) => Object.keys(dataId).join())) {
    const { names, required, implied } = dimensionGroup(served.universe, Object.keys(some[0].dataId));
    if (keys === [...required, ...implied].join()) continue;
    const values = some.map(({ dataId }): Record<string, DataIdValue | null> => ({ ...dataId }));
    // A dimension comes after those that it implies.
    for (const { name, implies } of names.toReversed().map((name) => elementOf(served.universe, name))) {
      const records = implies.length === 0 ? [] : await fetchRecords(served, name, values as DataId[]);
      records.forEach((record, at) => {
        for (const other of implies) values[at][other] ??= record?.[other] as DataIdValue ?? null;
      });
    }
    some.forEach((ref, at) => {
      const dataId = Object.freeze(pickDimensions(values[at] as DataId, [...required, ...implied]));
      completed.set(ref, Object.freeze({ ...ref, dataId }));
    });
  }
  return refs.map((ref) => completed.get(ref) ?? ref);
}

/** The registered ones among these UUIDs. */
export async function datasetsById(served: Served, ids: readonly string[]): Promise<Map<string, DatasetRef>> {
  const batches = await mapConcurrently(chunks([...new Set(ids)], ITEMS_AT_ONCE), 1, (some) =>
    served.connection.ask({
      path: "datasets",
      body: { dataset_ids: some },
      decode: (reply: { rows: WireRef[] }) => reply.rows.map((row) => decodeRef(served.universe, row)),
    }));
  return new Map((await withImplied(served, batches.flat())).map((ref) => [ref.id, ref]));
}

/** A request for each search: no one query gives each data ID a time of its own. */
async function findEach(
  served: Served,
  type: DatasetType,
  searches: readonly DatasetSearch[],
  collections: readonly string[],
): Promise<(DatasetRef | undefined)[]> {
  const { required } = dimensionGroup(served.universe, type.dimensions);
  const keyOf = ({ dataId, timespan }: DatasetSearch): string =>
    `${timespan?.begin} ${timespan?.end} ${dataIdKey(dataId, required)}`;
  const distinct = [...new Map(searches.map((search) => [keyOf(search), search]))];
  const found = await mapConcurrently(
    distinct,
    REQUESTS_AT_ONCE,
    ([key, { dataId, timespan }]) =>
      served.connection.ask({
        path: "find_dataset",
        body: {
          dataset_type: type.name,
          data_id: pickDimensions(dataId, required),
          collections,
          timespan: timespan === undefined ? null : [timespan.begin, timespan.end],
        },
        decode: ({ dataset_ref: ref }: { dataset_ref: WireRef | null }) =>
          ref === null ? [] : [{ key, ref: decodeRef(served.universe, ref) }],
      }),
  );
  const refs = await withImplied(served, found.flat().map(({ ref }) => ref));
  const byKey = new Map(found.flat().map(({ key }, at) => [key, refs[at]]));
  return searches.map((search) => byKey.get(keyOf(search)));
}

/** For each search, the first match. */
export async function findDatasets(
  served: Served,
  type: DatasetType,
  searches: readonly DatasetSearch[],
  collections: readonly string[],
): Promise<(DatasetRef | undefined)[]> {
  requireNames(collections);
  if (collections.length === 0) return searches.map(() => undefined);
  if (searches.length === 1 || type.isCalibration) return await findEach(served, type, searches, collections);
  const { required } = dimensionGroup(served.universe, type.dimensions);
  const datasets = [{ datasetType: type.name, collections }];
  const result = { kind: "datasets", datasetType: type.name, findFirst: true } as const;
  const found = new Map<string, DatasetRef>();
  for (const selection of selectionsFor(required, searches.map(({ dataId }) => dataId))) {
    for (const ref of await allResults<"datasets">(served, { ...selection, datasets }, result)) {
      found.set(dataIdKey(ref.dataId, required), ref);
    }
  }
  return searches.map(({ dataId }) => found.get(dataIdKey(dataId, required)));
}

/** Which datasets of a type these collections hold: by collection, data ID and time. */
export async function listAssociations(
  served: Served,
  { name: datasetType, dimensions, isCalibration }: DatasetType,
  names: readonly string[],
): Promise<Association[]> {
  const path = (await searchPath(served.connection, names)).filter(({ type }) =>
    isCalibration || type !== "CALIBRATION"
  );
  if (path.length === 0) return [];
  const { required, implied } = dimensionGroup(served.universe, dimensions);
  const columns = (["dataset_id", "run", "collection", "timespan"] as const)
    .map((field) => ({ kind: "dataset", datasetType, field } as const));
  const begin = { kind: "unary", operator: "begin", operand: columns[3] } as const;
  const rows = await allResults<"columns">(
    served,
    { ...everything(dimensions), datasets: [{ datasetType, collections: path.map(({ name }) => name) }] },
    { kind: "columns", dimensions, columns, findFirst: false },
    [...required.map(dimension), ...isCalibration ? [begin] : []],
  );
  const byCollection = Map.groupBy(rows, (row) => row[`${datasetType}.collection`]);
  return path.flatMap(({ name: collection, type }) =>
    (byCollection.get(collection) ?? []).map((row) => {
      const [id, run, , timespan] = columns.map(({ field }) => row[`${datasetType}.${field}`]);
      const dataId = Object.freeze(pickDimensions(row as DataId, [...required, ...implied]));
      const ref = Object.freeze({ id: id as string, type: datasetType, dataId, run: run as string });
      return Object.freeze({ ref, collection, ...(type === "CALIBRATION" && { timespan: timespan as Timespan }) });
    })
  );
}
