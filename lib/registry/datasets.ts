/** Registers and unregisters datasets. */
import { nowMilliseconds } from "../adapters/environment.ts";
import { type DatasetRef, describeDataset } from "../datasets/dataset.ts";
import { isUuid } from "../datasets/ids.ts";
import { dataIdKey, formatValue } from "../dimensions/data_id.ts";
import { chunks, fail, isButlerError } from "../result/mod.ts";
import { fromUnixMilliseconds } from "../time/mod.ts";
import { checkCollectionType, requireCollections } from "./collection_search.ts";
import { atomically, despiteRaces, type RegistryContext } from "./context.ts";
import { datasetsById } from "./dataset_lookup.ts";
import { memberColumns, memberRow } from "./dataset_rows.ts";
import { findDatasets } from "./find.ts";
import { checkRecordsExist } from "./record_lookup.ts";
import { decodeUuid } from "./sql/encoding.ts";
import { raw, sql, type SqlValue } from "./sql/fragment.ts";
import { CHUNK_ROWS, type InsertColumn, insertRows, together } from "./sql/insert.ts";
import { requireStoredTypes } from "./stored_types.ts";
import { extendSummaries } from "./summaries.ts";

function ingestDate({ layout }: RegistryContext): readonly [InsertColumn["type"], SqlValue] {
  const now = nowMilliseconds();
  if (layout.ingestDate === "nanoseconds") return ["int", fromUnixMilliseconds(now)];
  return ["timestamp", new Date(now).toISOString().replace("T", " ").replace("Z", "000")];
}

async function insertNew(context: RegistryContext, refs: readonly DatasetRef[]): Promise<void> {
  const { layout } = context;
  const byType = Map.groupBy(refs, ({ type }) => type);
  const [types, runs] = await together([
    requireStoredTypes(context, [...byType.keys()]),
    requireCollections(context, [...new Set(refs.map(({ run }) => run))]),
  ]);
  for (const run of runs) checkCollectionType(run, "RUN", "write datasets to");
  const keys = new Map(runs.map(({ name, key }) => [name, key]));
  const [dateType, date] = ingestDate(context);
  const columns: InsertColumn[] = [
    { name: "id", type: "uuid" },
    { name: "dataset_type_id", type: "int" },
    { name: "ingest_date", type: dateType },
    { name: layout.runColumn, type: layout.collectionKeyType },
  ];
  const rows = refs.map(({ id, type, run }) => [id, types.get(type)!.id, date, keys.get(run)!]);
  await together([
    insertRows(context, "dataset", columns, rows),
    ...[...types].flatMap(([name, stored]) => {
      const members = byType.get(name)!.map(({ id, dataId, run }) => ({ id, dataId, collection: keys.get(run)! }));
      const tags = members.map((member) => memberRow(stored, member.collection, member));
      return [
        extendSummaries(context, stored, members),
        insertRows(context, stored.tagsTable, memberColumns(context, stored.group), tags),
      ];
    }),
  ]);
}

/** Either may lack implied values. */
function isSame(a: DatasetRef, b: DatasetRef): boolean {
  return a.type === b.type && a.run === b.run &&
    Object.entries(a.dataId).every(([name, value]) => (b.dataId[name] ?? value) === value);
}

/** The datasets that are not registered yet, each once. */
async function unregistered(context: RegistryContext, refs: readonly DatasetRef[]): Promise<DatasetRef[]> {
  const known = await datasetsById(context, refs.map(({ id }) => id));
  return refs.filter((ref) => {
    const holder = known.get(ref.id);
    if (holder === undefined) known.set(ref.id, ref);
    else if (!isSame(ref, holder)) {
      fail(
        "Conflict",
        `Cannot register ${describeDataset(ref)}: its ID ${ref.id} belongs to ${describeDataset(holder)}`,
      );
    }
    return holder === undefined;
  });
}

/** Says which dataset broke a constraint, once the failed write is undone. It returns if it finds none. */
async function explainRefusal(context: RegistryContext, refs: readonly DatasetRef[], cause: unknown): Promise<void> {
  const types = await requireStoredTypes(context, refs.map(({ type }) => type));
  for (const batch of Map.groupBy(refs, ({ type, run }) => `${type}\0${run}`).values()) {
    const { type, group } = types.get(batch[0].type)!;
    await checkRecordsExist(context, group.required, batch.map(({ dataId }) => dataId), `register a "${type.name}"`);
    const holders = await findDatasets(context, type, batch, [batch[0].run]);
    const seen = new Set<string>();
    for (const [index, ref] of batch.entries()) {
      const key = dataIdKey(ref.dataId, group.required);
      const reason = holders[index] ? "it exists already" : seen.has(key) ? "it is given twice" : undefined;
      if (reason !== undefined) fail("Conflict", `Cannot register ${describeDataset(ref)}: ${reason}`, cause);
      seen.add(key);
    }
  }
  await unregistered(context, refs);
}

/** Registers datasets under their own IDs, and gives the IDs of the new ones. */
export async function insertDatasets(
  context: RegistryContext,
  refs: readonly DatasetRef[],
  onExisting: "fail" | "skip",
): Promise<Set<string>> {
  for (const { id } of refs) {
    if (!isUuid(id)) fail("InvalidArgument", `Cannot register a dataset: its ID ${formatValue(id)} is not a UUID`);
  }
  let fresh = refs;
  const insert = (): Promise<void> =>
    atomically(context, async (tx) => {
      if (onExisting === "skip") fresh = await unregistered(tx, refs);
      if (fresh.length > 0) await insertNew(tx, fresh);
    });
  try {
    if (refs.length > 0) await (onExisting === "skip" ? despiteRaces(context, insert) : insert());
  } catch (thrown) {
    if (isButlerError(thrown, "Conflict") || isButlerError(thrown, "MissingRecord")) {
      await explainRefusal(context, fresh, thrown);
    }
    throw thrown;
  }
  return new Set(fresh.map(({ id }) => id));
}

/** Unregisters datasets, which takes them out of every collection. */
export async function removeDatasets(context: RegistryContext, ids: readonly string[]): Promise<void> {
  const { connection, dialect } = context;
  const batches = chunks(ids.filter(isUuid), CHUNK_ROWS);
  try {
    await atomically(context, async (tx) => {
      for (const batch of batches) {
        await tx.connection.run(sql`DELETE FROM dataset WHERE ${dialect.isIn(raw("id"), "uuid", batch)}`);
      }
    });
  } catch (thrown) {
    for (const batch of isButlerError(thrown, "MissingRecord") ? batches : []) {
      const isAmong = dialect.isIn(raw("dataset_id"), "uuid", batch);
      const [row] = await connection.all(
        sql`SELECT dataset_id, datastore_name FROM dataset_location WHERE ${isAmong} LIMIT 1`,
      );
      if (row === undefined) continue;
      fail(
        "StillReferenced",
        `Cannot remove dataset ${decodeUuid(row[0])}: datastore "${row[1]}" still holds it`,
        thrown,
      );
    }
    throw thrown;
  }
}
