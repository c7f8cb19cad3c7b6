/** Tags datasets, and lists what collections hold. */
import type { Association } from "../datasets/collection.ts";
import { type DatasetRef, type DatasetType, describeDataset } from "../datasets/dataset.ts";
import { isUuid } from "../datasets/ids.ts";
import { dataIdKey } from "../dimensions/data_id.ts";
import { chunks, fail } from "../result/mod.ts";
import { requireCollection, searchPath, type StoredCollection } from "./collection_search.ts";
import { atomically, despiteRaces, type RegistryContext } from "./context.ts";
import { datasetsById } from "./dataset_lookup.ts";
import { collectionRows, memberColumns, memberRow, refSelection } from "./dataset_rows.ts";
import { findDatasets } from "./find.ts";
import { decodeTimespan } from "./sql/encoding.ts";
import { identifier, raw, sql } from "./sql/fragment.ts";
import { CHUNK_ROWS, insertRows } from "./sql/insert.ts";
import { requireStoredType, requireStoredTypes, type StoredDatasetType } from "./stored_types.ts";
import { extendSummaries } from "./summaries.ts";

/**
 * The datasets as the registry has them, each once and by type, ready to join a collection by an action such as "tag".
 * Only their IDs are trusted. Two that share a data ID cannot join together.
 */
export async function newMembers(
  context: RegistryContext,
  refs: readonly DatasetRef[],
  action: string,
): Promise<[StoredDatasetType, DatasetRef[]][]> {
  const registered = await datasetsById(context, refs.map(({ id }) => id));
  const missing = refs.find(({ id }) => !registered.has(id));
  if (missing !== undefined) fail("DatasetNotFound", `Cannot ${action} dataset ${missing.id}: it is not registered`);
  const byType = Map.groupBy(registered.values(), ({ type }) => type);
  return Array.from(await requireStoredTypes(context, [...byType.keys()]), ([name, stored]) => {
    const members = byType.get(name)!;
    for (
      const [first, second] of Map.groupBy(members, ({ dataId }) => dataIdKey(dataId, stored.group.required)).values()
    ) {
      if (second === undefined) continue;
      fail("Conflict", `Cannot ${action} both ${describeDataset(first)} and the one in run "${second.run}"`);
    }
    return [stored, members];
  });
}

async function tag(context: RegistryContext, name: string, refs: readonly DatasetRef[]): Promise<void> {
  const { key } = await requireCollection(context, name, "TAGGED", "tag datasets in");
  for (const [stored, members] of await newMembers(context, refs, "tag")) {
    const holders = await findDatasets(context, stored.type, members, [name]);
    const fresh = members.filter((ref, index) => {
      const holder = holders[index];
      if (holder === undefined || holder.id === ref.id) return holder === undefined;
      const reason = `it holds the one from run "${holder.run}"; disassociate that first`;
      return fail("Conflict", `Cannot tag ${describeDataset(ref)} in "${name}": ${reason}`);
    });
    await extendSummaries(context, stored, fresh.map(({ dataId }) => ({ collection: key, dataId })));
    const rows = fresh.map((ref) => memberRow(stored, key, ref));
    await insertRows(context, stored.tagsTable, memberColumns(context, stored.group), rows);
  }
}

/** Adds datasets to a tagged collection, passing over those that are in it. */
export function associate(context: RegistryContext, name: string, refs: readonly DatasetRef[]): Promise<void> {
  return despiteRaces(context, () => atomically(context, (tx) => tag(tx, name, refs)));
}

/** Takes datasets out of a tagged collection, passing over those that are not in it. */
export function disassociate(context: RegistryContext, name: string, refs: readonly DatasetRef[]): Promise<void> {
  return atomically(context, async (tx) => {
    const { connection, dialect, layout } = tx;
    const { key } = await requireCollection(tx, name, "TAGGED", "untag datasets in");
    const byType = Map.groupBy(refs, ({ type }) => type);
    for (const [type, { tagsTable }] of await requireStoredTypes(tx, [...byType.keys()])) {
      for (const ids of chunks(byType.get(type)!.map(({ id }) => id).filter(isUuid), CHUNK_ROWS)) {
        await connection.run(sql`
          DELETE FROM ${identifier(tagsTable)}
          WHERE ${raw(layout.collectionColumn)} = ${key} AND ${dialect.isIn(raw("dataset_id"), "uuid", ids)}`);
      }
    }
  });
}

async function readMembers(
  context: RegistryContext,
  stored: StoredDatasetType,
  collections: readonly StoredCollection[],
  timed: boolean,
): Promise<Association[]> {
  const { connection, dialect, layout } = context;
  const table = timed ? stored.calibsTable : stored.tagsTable;
  const searched = collections.filter(({ type }) => (type === "CALIBRATION") === timed);
  if (table === undefined || searched.length === 0) return [];
  const { columns, joins, decode } = refSelection(context, stored);
  const { begin, end } = timed ? dialect.timespan("t") : { begin: raw("NULL"), end: raw("NULL") };
  const order = stored.group.required.map((name) => `, ${identifier("t", name).text}`).join("");
  const rows = await connection.all(sql`
    SELECT c._position, ${begin}, ${end}, ${columns} FROM ${collectionRows(context, searched.map(({ key }) => key))} c
    ${dialect.orderedJoin} ${identifier(table)} t
    ON t.dataset_type_id = ${stored.id} AND t.${raw(layout.collectionColumn)} = c.id ${joins} ORDER BY 1${
    raw(order)
  }, 2`);
  return rows.map((row) => {
    const timespan = decodeTimespan(row[1], row[2]);
    return Object.freeze({
      ref: decode(row, 3),
      collection: searched[row[0] as number].name,
      ...(timespan && { timespan }),
    });
  });
}

/** Which datasets of a type these collections hold: in search order, then by data ID and by time. */
export async function listAssociations(
  context: RegistryContext,
  type: DatasetType,
  names: readonly string[],
): Promise<Association[]> {
  const stored = await requireStoredType(context, type.name);
  const path = await searchPath(context, names);
  const all = [...await readMembers(context, stored, path, false), ...await readMembers(context, stored, path, true)];
  const byCollection = Map.groupBy(all, ({ collection }) => collection);
  return path.flatMap(({ name }) => byCollection.get(name) ?? []);
}
