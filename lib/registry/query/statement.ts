/** A plan as one SQL statement. */
import type { Column } from "../../query/expression.ts";
import type { Plan } from "../../query/plan.ts";
import type { Search } from "../../query/searches.ts";
import { typeOf } from "../../query/typing.ts";
import { fail } from "../../result/mod.ts";
import { join, NOTHING, raw, type Sql, sql } from "../sql/fragment.ts";
import { expressionSql, type Schema } from "./conditions.ts";
import { type Joined, joinSources } from "./joins.ts";
import type { Facts } from "./tables.ts";

/** The most single values in one statement; a list counts as one. Preparing more takes SQLite quadratic time. */
export const MOST_VALUES = 10_000;

const LONGEST_CASE = 8;

/** How many cells of a row a column takes. */
export function widthOf({ universe }: Schema, column: Column): number {
  return typeOf(universe, column) === "timespan" ? 2 : 1;
}

function cellSql(joined: Joined, column: Column): Sql[] {
  if (column.kind === "dataset" && column.field === "collection") return [joined.collectionKey(column.datasetType)];
  if (widthOf(joined, column) === 1) return [joined.scalar(column)];
  const { begin, end } = joined.timespan(column);
  return [begin, end];
}

/** The place in the search order of the collection that a row is from. */
function rankSql(joined: Joined, search: Search): Sql {
  const column = joined.collectionKey(search.datasetType);
  const ranked = search.collections.map(({ key }, rank) => ({ key, rank }));
  const keySql = (key: number | string): Sql =>
    typeof key === "string" ? joined.dialect.value("string", key) : raw(`${key}`);
  const oneByOne = (some: typeof ranked): Sql =>
    sql`CASE ${column} ${join(some.map(({ key, rank }) => sql`WHEN ${keySql(key)} THEN ${raw(`${rank}`)}`), " ")} END`;
  const byHalves = (sorted: typeof ranked): Sql => {
    if (sorted.length <= LONGEST_CASE) return oneByOne(sorted);
    const half = sorted.length >> 1;
    const [low, high] = [sorted.slice(0, half), sorted.slice(half)].map(byHalves);
    return sql`CASE WHEN ${column} < ${keySql(sorted[half].key)} THEN ${low} ELSE ${high} END`;
  };
  if (joined.layout.collectionKeyType === "string") return oneByOne(ranked);
  return byHalves(ranked.sort((a, b) => Number(a.key) - Number(b.key)));
}

function names(prefix: string, count: number): Sql[] {
  return Array.from({ length: count }, (_, index) => raw(prefix + index));
}

/** The rows in no order, with their cells named c0, c1, ... and what they are ordered by named o0, o1, ... */
function unordered(facts: Facts, plan: Plan): { readonly select: Sql; readonly width: number } {
  const joined = joinSources(facts, plan);
  const selected = plan.cells.flatMap((column) => cellSql(joined, column));
  const cells = selected.length === 0 ? [raw("1")] : selected;
  const named = (prefix: string, values: readonly Sql[]): Sql[] =>
    values.map((value, index) => sql`${value} AS ${raw(prefix + index)}`);
  const ordering = plan.orderBy.map(({ expression }) => expressionSql(joined, expression));
  const list = join([...named("c", cells), ...named("o", ordering)]);
  const width = cells.length;
  if (plan.findFirst === undefined || plan.sifted) {
    return { select: sql`SELECT ${raw(plan.distinct ? "DISTINCT" : "")} ${list} ${joined.clauses()}`, width };
  }
  const rank = rankSql(joined, plan.findFirst);
  const keys = cells.slice(0, plan.keyCells);
  if (keys.length === 0) return { select: sql`SELECT ${list} ${joined.clauses()} ORDER BY ${rank} LIMIT 1`, width };
  // Beside min(), SQLite takes the other cells from the row that has the minimum.
  const select = facts.dialect.name === "sqlite"
    ? sql`SELECT ${list}, min(${rank}) ${joined.clauses()} GROUP BY ${join(keys)}`
    : sql`SELECT DISTINCT ON (${join(keys)}) ${list} ${joined.clauses()} ORDER BY ${join([...keys, rank])}`;
  return { select, width };
}

function withinLimits(statement: Sql): Sql {
  if (statement.values.length <= MOST_VALUES) return statement;
  return fail(
    "LimitExceeded",
    `Cannot query: it has over ${MOST_VALUES} single values; use IN, or join a list of data IDs`,
  );
}

/** Selects a plan's cells. Unless the plan is sifted, each row is one result. */
export function selectStatement(facts: Facts, plan: Plan): Sql {
  const { dialect } = facts;
  const { select, width } = unordered(facts, plan);
  const terms = plan.orderBy.map(({ descending }, index) => raw(`o${index}${descending ? " DESC" : ""}`));
  const order = terms.length === 0 ? NOTHING : sql`ORDER BY ${join(terms)}`;
  const window = plan.sifted || (plan.limit === undefined && plan.offset === 0) ? NOTHING : sql`
    LIMIT ${dialect.value("int", BigInt(plan.limit ?? Number.MAX_SAFE_INTEGER))} OFFSET ${
    dialect.value("int", BigInt(plan.offset))
  }`;
  return withinLimits(sql`SELECT ${join(names("c", width))} FROM (${select}) found ${order} ${window}`);
}

/** Counts the results of a plan that is not sifted. */
export function countStatement(facts: Facts, plan: Plan): Sql {
  return sql`SELECT count(*) FROM (${selectStatement(facts, { ...plan, orderBy: [] })}) counted`;
}
