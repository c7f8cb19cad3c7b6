/** Gives datasets validity ranges in calibration collections, and takes them away. */
import { type DatasetRef, type DatasetType, describeDataset } from "../datasets/dataset.ts";
import type { DataId, DataIdValue } from "../dimensions/data_id.ts";
import { chunks, fail } from "../result/mod.ts";
import { formatTimespan, type Timespan, timespanDifference } from "../time/mod.ts";
import { newMembers } from "./associations.ts";
import { requireCollection } from "./collection_search.ts";
import { atomically, type CollectionKey, despiteRaces, type RegistryContext } from "./context.ts";
import { dataIdRows, memberColumns, memberRow, sameValues } from "./dataset_rows.ts";
import { overlaps, timespanValue } from "./sql/dialect.ts";
import { decodeTimespan, decodeUuid } from "./sql/encoding.ts";
import { identifier, join, quote, raw, type Sql, sql } from "./sql/fragment.ts";
import { CHUNK_ROWS, inChunks, insertRows } from "./sql/insert.ts";
import type { Row } from "./sql/port.ts";
import { requireStoredType, type StoredDatasetType } from "./stored_types.ts";
import { extendSummaries } from "./summaries.ts";

/** One dataset's validity range. */
interface Validity extends Pick<DatasetRef, "id" | "dataId"> {
  readonly timespan: Timespan;
}

/** One dataset type's part of one calibration collection. */
interface Shelf {
  readonly stored: StoredDatasetType;
  readonly table: string;
  readonly collection: CollectionKey;
}

function shelfOf(stored: StoredDatasetType, collection: CollectionKey, action: string): Shelf {
  const table = stored.calibsTable ??
    fail("InvalidArgument", `Cannot ${action} "${stored.type.name}": it was not registered as a calibration`);
  return { stored, table, collection };
}

/** No constraint keeps ranges apart, so both programs lock the table between reading it and writing to it. */
async function lock({ connection, dialect }: RegistryContext, { table }: Shelf): Promise<void> {
  if (dialect.name === "postgresql") await connection.runScript(`LOCK TABLE ${quote(table)} IN EXCLUSIVE MODE`);
}

/** The ranges that overlap a timespan, by their row numbers: all of them, or those of some data IDs. */
async function overlapping(
  context: RegistryContext,
  { stored, table, collection }: Shelf,
  timespan: Timespan,
  dataIds: readonly DataId[] | undefined,
): Promise<Map<number, Validity>> {
  const { connection, dialect, layout } = context;
  const { required } = stored.group;
  const range = dialect.timespan("t");
  const columns = join([
    raw("t.id, t.dataset_id"),
    range.begin,
    range.end,
    ...required.map((name) => identifier("t", name)),
  ]);
  const read = (from: Sql): Promise<Row[]> =>
    connection.all(sql`
      SELECT ${columns} FROM ${from} WHERE t.dataset_type_id = ${stored.id}
      AND t.${raw(layout.collectionColumn)} = ${collection} AND ${overlaps(range, timespanValue(dialect, timespan))}`);
  const sameDataId = sql`${dialect.orderedJoin} ${identifier(table)} t ON ${sameValues("t", "s", required)}`;
  const rows = dataIds === undefined
    ? await read(sql`${identifier(table)} t`)
    : await inChunks(dataIds, (chunk) => read(sql`${dataIdRows(context, stored.group, chunk)} s ${sameDataId}`));
  return new Map(rows.map(([number, id, begin, end, ...values]) => {
    const dataId = Object.fromEntries(required.map((name, index) => [name, values[index] as DataIdValue]));
    return [number as number, { id: decodeUuid(id), dataId, timespan: decodeTimespan(begin, end)! }];
  }));
}

function insertRanges(context: RegistryContext, shelf: Shelf, ranges: readonly Validity[]): Promise<number> {
  const { stored, table, collection } = shelf;
  const rows = ranges.map((
    range,
  ) => [...memberRow(stored, collection, range), range.timespan.begin, range.timespan.end]);
  return insertRows(context, table, [
    { name: "id", type: "serial" },
    ...memberColumns(context, stored.group),
    { name: "timespan", type: "timespan" },
  ], rows);
}

async function addRanges(
  context: RegistryContext,
  name: string,
  refs: readonly DatasetRef[],
  timespan: Timespan,
): Promise<void> {
  const { key } = await requireCollection(context, name, "CALIBRATION", "certify into");
  for (const [stored, members] of await newMembers(context, refs, "certify")) {
    const shelf = shelfOf(stored, key, "certify a");
    await extendSummaries(context, stored, members.map(({ dataId }) => ({ collection: key, dataId })));
    await lock(context, shelf);
    const [clash] = (await overlapping(context, shelf, timespan, members.map(({ dataId }) => dataId))).values();
    if (clash !== undefined) {
      const ref = members.find(({ dataId }) => stored.group.required.every((it) => dataId[it] === clash.dataId[it]))!;
      fail(
        "Conflict",
        `Cannot certify ${describeDataset(ref)} for ${formatTimespan(timespan)}: in "${name}", dataset ${clash.id} ` +
          `is valid for ${formatTimespan(clash.timespan)}; decertify that range first`,
      );
    }
    await insertRanges(context, shelf, members.map(({ id, dataId }) => ({ id, dataId, timespan })));
  }
}

/** Makes datasets valid for a timespan, which must be free for their data IDs. */
export function certify(
  context: RegistryContext,
  name: string,
  refs: readonly DatasetRef[],
  timespan: Timespan,
): Promise<void> {
  return despiteRaces(context, () => atomically(context, (tx) => addRanges(tx, name, refs, timespan)));
}

/** Cuts a timespan out of validity ranges, which may shorten, split or remove them. */
export function decertify(
  context: RegistryContext,
  name: string,
  type: DatasetType,
  timespan: Timespan,
  dataIds?: readonly DataId[],
): Promise<void> {
  return atomically(context, async (tx) => {
    const { connection, dialect } = tx;
    const { key } = await requireCollection(tx, name, "CALIBRATION", "decertify from");
    const shelf = shelfOf(await requireStoredType(tx, type.name), key, "decertify a");
    await lock(tx, shelf);
    const cut = await overlapping(tx, shelf, timespan, dataIds);
    for (const numbers of chunks([...cut.keys()], CHUNK_ROWS)) {
      await connection.run(
        sql`DELETE FROM ${identifier(shelf.table)} WHERE ${dialect.isIn(raw("id"), "int", numbers)}`,
      );
    }
    const rest = [...cut.values()]
      .flatMap((range) => timespanDifference(range.timespan, timespan).map((part) => ({ ...range, timespan: part })));
    await insertRanges(tx, shelf, rest);
  });
}
