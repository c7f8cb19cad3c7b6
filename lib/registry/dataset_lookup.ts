/** Looks datasets up by their IDs, and IDs by their collection. */
import type { DatasetRef } from "../datasets/dataset.ts";
import { isUuid } from "../datasets/ids.ts";
import { fail } from "../result/mod.ts";
import { requireCollections } from "./collection_search.ts";
import type { RegistryContext } from "./context.ts";
import { refSelection } from "./dataset_rows.ts";
import { decodeUuid } from "./sql/encoding.ts";
import { identifier, raw, type Sql, sql } from "./sql/fragment.ts";
import { inChunks } from "./sql/insert.ts";
import { requireStoredTypes, storedDatasetTypes } from "./stored_types.ts";

/** Some dataset IDs as a subquery with the column `id`. */
export function idRows({ dialect }: RegistryContext, ids: readonly string[]): Sql {
  return dialect.rows([{ name: "id", type: "uuid" }], ids.map((id) => [id]));
}

/** The registered ones among these IDs. */
export async function datasetsById(context: RegistryContext, ids: readonly string[]): Promise<Map<string, DatasetRef>> {
  const { connection, dialect: { orderedJoin }, layout } = context;
  const typed = await inChunks([...new Set(ids)].filter(isUuid), (chunk) =>
    connection.all(sql`
      SELECT t.name, d.id FROM ${idRows(context, chunk)} s
      ${orderedJoin} dataset d ON d.id = s.id ${orderedJoin} dataset_type t ON t.id = d.dataset_type_id`));
  const byType = Map.groupBy(typed as [string, string][], ([name]) => name);
  const found = new Map<string, DatasetRef>();
  for (const [name, stored] of await requireStoredTypes(context, [...byType.keys()])) {
    const { columns, joins, decode } = refSelection(context, stored);
    const rows = await inChunks(byType.get(name)!.map(([, id]) => id), (chunk) =>
      connection.all(sql`
        SELECT ${columns} FROM ${idRows(context, chunk)} s ${orderedJoin} dataset own ON own.id = s.id
        ${orderedJoin} ${identifier(stored.tagsTable)} t
        ON t.dataset_id = own.id AND ${raw(`t.${layout.collectionColumn} = own.${layout.runColumn}`)} ${joins}`));
    for (const row of rows) {
      const ref = decode(row, 0);
      found.set(ref.id, ref);
    }
  }
  return found;
}

/** The IDs of the datasets of every type in a collection that is not a chain. */
export async function datasetIdsIn(context: RegistryContext, name: string): Promise<string[]> {
  const { connection, layout } = context;
  const [{ key, type }] = await requireCollections(context, [name]);
  if (type === "CHAINED") fail("WrongCollectionType", `Cannot list the datasets of "${name}" itself: it is a chain`);
  const types = type === "RUN" ? [] : await storedDatasetTypes(context);
  const tables = new Set(types.flatMap((stored) => (type === "TAGGED" ? stored.tagsTable : stored.calibsTable) ?? []));
  const queries = type === "RUN"
    ? [sql`SELECT id FROM dataset WHERE ${raw(layout.runColumn)} = ${key}`]
    : [...tables].map((table) =>
      sql`SELECT dataset_id FROM ${identifier(table)} WHERE ${raw(layout.collectionColumn)} = ${key}`
    );
  const ids = new Set<string>();
  for (const query of queries) for (const [id] of await connection.all(query)) ids.add(decodeUuid(id));
  return [...ids];
}
