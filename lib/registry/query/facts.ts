/** Reads what a query needs to know of the database before it can be planned and written. */
import { elementOf, hasTable } from "../../dimensions/universe.ts";
import type { Plan } from "../../query/plan.ts";
import type { DatasetJoin } from "../../query/query.ts";
import type { Search } from "../../query/searches.ts";
import { dimensionsIn } from "../../query/sources.ts";
import { fail } from "../../result/mod.ts";
import { searchPath } from "../collection_search.ts";
import { type RegistryContext, remember } from "../context.ts";
import { identifier, raw, type Sql, sql } from "../sql/fragment.ts";
import { requireStoredType, type StoredDatasetType } from "../stored_types.ts";
import { readSummaries } from "../summaries.ts";
import { type Facts, overlapTable } from "./tables.ts";

/** A dataset join, looked up. */
export interface StoredSearch extends Search {
  readonly stored: StoredDatasetType;
}

// Counting this many rows of an index takes under a millisecond.
const MOST_COUNTED = 10_000;
const UNKNOWN_SIZE = 1000;

export async function readSearches(context: RegistryContext, joins: readonly DatasetJoin[]): Promise<StoredSearch[]> {
  const searches: StoredSearch[] = [];
  for (const { datasetType, collections: names } of joins) {
    if (searches.some((search) => search.datasetType === datasetType)) {
      fail("InvalidQuery", `Cannot join dataset type "${datasetType}" twice`);
    }
    const stored = await requireStoredType(context, datasetType);
    const collections = await remember(
      await context.connection.cache(),
      `search ${JSON.stringify(names)}`,
      async () => {
        const path = await searchPath(context, names);
        const summaries = await readSummaries(context, path);
        return path.map(({ key, name, type }) => ({ key, name, type, summary: summaries.get(key)! }));
      },
    );
    searches.push({ datasetType, group: stored.group, collections, stored });
  }
  return searches;
}

/** The number of a search's datasets where that is small, and otherwise the most that it can be. */
async function countDatasets(
  { dialect, layout }: RegistryContext,
  { id, tagsTable, calibsTable }: StoredDatasetType,
  search: Search,
  measure: (key: string, statement: Sql) => Promise<number>,
  rowsOf: (table: string) => Promise<number>,
): Promise<number> {
  let total = 0;
  for (
    const [table, some] of Map.groupBy(
      search.collections,
      ({ type }) => type === "CALIBRATION" ? calibsTable! : tagsTable,
    )
  ) {
    const keys = some.map(({ key }) => key);
    const counted = await measure(
      `datasets ${id} ${JSON.stringify(keys)}`,
      sql`
      SELECT count(*) FROM (SELECT 1 FROM ${identifier(table)} WHERE dataset_type_id = ${id}
      AND ${dialect.isIn(identifier(layout.collectionColumn), layout.collectionKeyType, keys)} LIMIT ${
        raw(`${MOST_COUNTED}`)
      })`,
    );
    const all = await rowsOf(table);
    total += counted < MOST_COUNTED ? counted : all;
  }
  return total;
}

/** Gathers the sizes by which joins are ordered. PostgreSQL has its own statistics, so there none are read. */
export async function readFacts(
  context: RegistryContext,
  plan: Plan,
  searches: readonly StoredSearch[],
): Promise<Facts> {
  const { connection, dialect, layout, universe } = context;
  const types = new Map(searches.map(({ datasetType, stored }) => [datasetType, stored]));
  const tableSizes = new Map<string, number>();
  const searchSizes = new Map<string, number>();
  if (dialect.name === "sqlite" && plan.sources.length > 0) {
    const cache = await connection.cache();
    const measure = (key: string, statement: Sql): Promise<number> =>
      remember(cache, `size ${key}`, async () => Math.max(1, Number((await connection.all(statement))[0][0])));
    const rowsOf = async (table: string): Promise<number> => {
      if (!tableSizes.has(table)) {
        tableSizes.set(table, await measure(table, sql`SELECT max(rowid) FROM ${identifier(table)}`));
      }
      return tableSizes.get(table)!;
    };
    for (const source of plan.sources) {
      const names = [...dimensionsIn(universe, source), ...(source.kind === "records" ? [source.element] : [])];
      for (const name of names) {
        if (universe.elements.has(name) && hasTable(elementOf(universe, name))) await rowsOf(name);
      }
      if (source.kind === "pixels") await rowsOf(overlapTable(source.element));
      if (source.kind !== "datasets") continue;
      searchSizes.set(
        source.datasetType,
        await countDatasets(context, types.get(source.datasetType)!, source, measure, rowsOf),
      );
    }
  }
  return {
    universe,
    dialect,
    layout,
    types,
    rowsOf: (table) => tableSizes.get(table) ?? UNKNOWN_SIZE,
    datasetsIn: ({ datasetType }) => searchSizes.get(datasetType) ?? UNKNOWN_SIZE,
  };
}
