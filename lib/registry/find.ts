/** Finds the first dataset for each data ID in an ordered list of collections. */
import type { DatasetSearch } from "../datasets/catalog.ts";
import type { DatasetRef, DatasetType } from "../datasets/dataset.ts";
import { formatDataId } from "../dimensions/data_id.ts";
import { fail } from "../result/mod.ts";
import { formatTimespan } from "../time/mod.ts";
import { searchPath, type StoredCollection } from "./collection_search.ts";
import { type CollectionKey, type RegistryContext, remember, withCheckedCache } from "./context.ts";
import { collectionRows, keyColumns, refSelection, sameValues } from "./dataset_rows.ts";
import { overlaps, type TypedColumn } from "./sql/dialect.ts";
import { identifier, join, raw, type Sql, sql, type SqlValue } from "./sql/fragment.ts";
import { CHUNK_ROWS, together } from "./sql/insert.ts";
import { requireStoredType, type StoredDatasetType } from "./stored_types.ts";

/** What is the same for every search for one dataset type in one list of collections. */
interface Plan {
  readonly stored: StoredDatasetType;
  readonly path: readonly StoredCollection[];
  /** Each collection's place in `path`. */
  readonly ranks: ReadonlyMap<CollectionKey, number>;
  /** The start of both queries, up to the searches, which they call `s`. */
  readonly select: Sql;
  readonly columns: readonly TypedColumn[];
  /** The rest of the query for the first run or tagged collection with a match, if there are such collections. */
  readonly tags?: Sql;
  /** The rest of the query for every valid match in calibration collections, likewise. */
  readonly calibs?: Sql;
}

const TIME_COLUMNS: readonly TypedColumn[] = [{ name: "_begin", type: "int" }, { name: "_end", type: "int" }];

/** Hides a value from SQLite's planner, which with statistics would compile the statement anew for every search. */
function unplanned({ dialect }: RegistryContext, value: SqlValue): Sql {
  return dialect.name === "sqlite" ? sql`+${value}` : sql`${value}`;
}

function matches(context: RegistryContext, stored: StoredDatasetType, alias: string, collection: Sql): Sql {
  return sql`${raw(alias)}.dataset_type_id = ${unplanned(context, stored.id)}
    AND ${identifier(alias, context.layout.collectionColumn)} = ${collection}
    AND ${sameValues(alias, "s", stored.group.required)}`;
}

/** SQLite always picks a unique index whose every column is fixed, and runs its outer loop in the list's order. */
function firstTagInSqlite(context: RegistryContext, stored: StoredDatasetType, keys: readonly CollectionKey[]): Sql {
  const table = identifier(stored.tagsTable);
  const first = keys.length === 1 ? unplanned(context, keys[0]) : sql`(
    SELECT c.id FROM ${collectionRows(context, keys)} c
    CROSS JOIN ${table} probe ON ${matches(context, stored, "probe", raw("c.id"))} LIMIT 1)`;
  return sql`CROSS JOIN ${table} t ON ${matches(context, stored, "t", first)}`;
}

/**
 * For a run that its statistics have not seen, PostgreSQL would test equality by scanning the whole run. So this asks
 * for the first row from the key onwards, which only the unique index can give cheaply, and compares afterwards.
 */
function firstTagInPostgresql(
  context: RegistryContext,
  stored: StoredDatasetType,
  keys: readonly CollectionKey[],
): Sql {
  const { required } = stored.group;
  const columns = join(
    ["dataset_type_id", context.layout.collectionColumn, ...required].map((name) => identifier("next", name)),
  );
  const key = join([
    context.dialect.value("int", stored.id),
    raw("c.id"),
    ...required.map((name) => identifier("s", name)),
  ]);
  return sql`CROSS JOIN LATERAL (
    SELECT probe.* FROM ${collectionRows(context, keys)} c CROSS JOIN LATERAL (
      SELECT * FROM ${identifier(stored.tagsTable)} next WHERE (${columns}) >= (${key}) ORDER BY ${columns} LIMIT 1
    ) probe WHERE ${matches(context, stored, "probe", raw("c.id"))} ORDER BY c._position LIMIT 1) t`;
}

function tagsClause(context: RegistryContext, stored: StoredDatasetType, keys: readonly CollectionKey[]): Sql {
  const firstTag = context.dialect.name === "sqlite" ? firstTagInSqlite : firstTagInPostgresql;
  return sql`${firstTag(context, stored, keys)} ${refSelection(context, stored).joins}`;
}

function calibsClause(context: RegistryContext, stored: StoredDatasetType, keys: readonly CollectionKey[]): Sql {
  const { dialect } = context;
  const valid = overlaps(dialect.timespan("t"), { begin: raw("s._begin"), end: raw("s._end") });
  return sql`CROSS JOIN ${collectionRows(context, keys)} c
    ${dialect.orderedJoin} ${identifier(stored.calibsTable!)} t ON ${matches(context, stored, "t", raw("c.id"))}
    AND ${valid} ${refSelection(context, stored).joins}`;
}

async function makePlan(context: RegistryContext, name: string, collections: readonly string[]): Promise<Plan> {
  const [stored, path] = await together([requireStoredType(context, name), searchPath(context, collections)]);
  const timeless = path.filter(({ type }) => type !== "CALIBRATION").map(({ key }) => key);
  const timed = path.filter(({ type }) => type === "CALIBRATION" && stored.type.isCalibration).map(({ key }) => key);
  const collection = identifier("t", context.layout.collectionColumn);
  return {
    stored,
    path,
    ranks: new Map(path.map(({ key }, rank) => [key, rank])),
    select: sql`SELECT s._position, ${collection}, ${refSelection(context, stored).columns} FROM`,
    columns: keyColumns(context.universe, stored.group.required),
    tags: timeless.length === 0 ? undefined : tagsClause(context, stored, timeless),
    calibs: timed.length === 0 ? undefined : calibsClause(context, stored, timed),
  };
}

async function findChunk(
  context: RegistryContext,
  plan: Plan,
  searches: readonly DatasetSearch[],
): Promise<(DatasetRef | undefined)[]> {
  const { connection, dialect } = context;
  const keys = searches.map(({ dataId }) => plan.columns.map(({ name }) => dataId[name]));
  let rows = plan.tags
    ? await connection.all(sql`${plan.select} ${dialect.rows(plan.columns, keys)} s ${plan.tags}`)
    : [];
  if (plan.calibs && searches.some(({ timespan }) => timespan !== undefined)) {
    const timed = searches.map((
      { timespan },
      index,
    ) => [...keys[index], timespan?.begin ?? null, timespan?.end ?? null]);
    const wanted = dialect.rows([...plan.columns, ...TIME_COLUMNS], timed);
    rows = rows.concat(await connection.all(sql`${plan.select} ${wanted} s ${plan.calibs}`));
    rows.sort((a, b) => plan.ranks.get(a[1] as CollectionKey)! - plan.ranks.get(b[1] as CollectionKey)!);
  }
  const { decode } = refSelection(context, plan.stored);
  const found = new Array<DatasetRef | undefined>(searches.length).fill(undefined);
  const foundIn: unknown[] = [];
  for (const row of rows) {
    const [position, collection] = row as [number, CollectionKey];
    if (found[position] === undefined) [found[position], foundIn[position]] = [decode(row, 2), collection];
    else if (foundIn[position] === collection && found[position].id !== decode(row, 2).id) {
      const { dataId, timespan } = searches[position];
      fail(
        "AmbiguousCalibration",
        `Cannot choose a "${plan.stored.type.name}" for ${formatDataId(dataId)}: several in ` +
          `"${plan.path[plan.ranks.get(collection)!].name}" are valid during ${formatTimespan(timespan!)}`,
      );
    }
  }
  return found;
}

/** For each search, the first match. Calibration collections count only for searches with a timespan. */
export async function findDatasets(
  context: RegistryContext,
  type: DatasetType,
  searches: readonly DatasetSearch[],
  collections: readonly string[],
): Promise<(DatasetRef | undefined)[]> {
  const key = `find ${type.name} ${JSON.stringify(collections)}`;
  const read = async (): Promise<Plan> => makePlan(await withCheckedCache(context), type.name, collections);
  const plan = await remember(await context.connection.cache(), key, read);
  const found: (DatasetRef | undefined)[] = [];
  for (let start = 0; start < searches.length; start += CHUNK_ROWS) {
    found.push(...await findChunk(context, plan, searches.slice(start, start + CHUNK_ROWS)));
  }
  return found;
}
