/** Runs queries on a registry's database. */
import { dimensionGroup } from "../../dimensions/group.ts";
import { type Plan, planQuery } from "../../query/plan.ts";
import type { DataIdList, Query, QueryDriver, ResultOf, ResultShape, Selection } from "../../query/query.ts";
import { checkAborted } from "../../result/mod.ts";
import { type RegistryContext, withCheckedCache } from "../context.ts";
import type { Row } from "../sql/port.ts";
import { readFacts, readSearches, type StoredSearch } from "./facts.ts";
import { resultMaker } from "./results.ts";
import { sift } from "./sift.ts";
import { countStatement, selectStatement } from "./statement.ts";

interface Prepared {
  readonly context: RegistryContext;
  readonly plan: Plan;
  readonly searches: readonly StoredSearch[];
}

// So few rows are not worth a cursor.
const LARGEST_SINGLE_BATCH = 2000;

async function prepare(shared: RegistryContext, query: Query, signal?: AbortSignal): Promise<Prepared> {
  checkAborted(signal);
  const context = await withCheckedCache(shared);
  const lists: DataIdList[] = [...query.selection.dataIdLists];
  for (const { selection, dimensions } of query.selection.subselections) {
    const { required } = dimensionGroup(context.universe, dimensions);
    const batches = await Array.fromAsync(
      results<"dataIds">(context, { selection, result: { kind: "dataIds", dimensions }, orderBy: [] }, signal),
    );
    lists.push({ dimensions: required, rows: batches.flat().map((dataId) => required.map((name) => dataId[name])) });
  }
  const selection = { ...query.selection, dataIdLists: lists, subselections: [] };
  const searches = await readSearches(context, selection.datasets);
  return { context, plan: planQuery(context.universe, { ...query, selection }, searches), searches };
}

function isEmpty({ doomed, limit }: Plan): boolean {
  return doomed.length > 0 || limit === 0;
}

async function* candidates({ context, plan, searches }: Prepared, signal?: AbortSignal): AsyncIterable<Row[]> {
  if (isEmpty(plan)) return;
  const statement = selectStatement(await readFacts(context, plan, searches), plan);
  const few = !plan.sifted && (plan.limit ?? Infinity) <= LARGEST_SINGLE_BATCH;
  for await (const rows of few ? [await context.connection.all(statement)] : context.connection.stream(statement)) {
    checkAborted(signal);
    yield rows;
  }
}

function resultRows(prepared: Prepared, signal?: AbortSignal): AsyncIterable<Row[]> {
  const rows = candidates(prepared, signal);
  return prepared.plan.sifted && !isEmpty(prepared.plan) ? sift(prepared.context, prepared.plan, rows) : rows;
}

async function* results<Kind extends ResultShape["kind"]>(
  context: RegistryContext,
  query: Query<Kind>,
  signal?: AbortSignal,
): AsyncIterable<ResultOf[Kind][]> {
  const prepared = await prepare(context, query, signal);
  const make = resultMaker(prepared.context, prepared.plan, query.result);
  for await (const rows of resultRows(prepared, signal)) {
    checkAborted(signal);
    if (rows.length > 0) yield await make(rows) as ResultOf[Kind][];
  }
}

async function count(shared: RegistryContext, query: Query, signal?: AbortSignal): Promise<number> {
  const prepared = await prepare(shared, query, signal);
  const { context, plan, searches } = prepared;
  if (!plan.sifted && !isEmpty(plan)) {
    const [[counted]] = await context.connection.all(countStatement(await readFacts(context, plan, searches), plan));
    return Number(counted);
  }
  let total = 0;
  for await (const rows of resultRows(prepared, signal)) total += rows.length;
  return total;
}

function existence(selection: Selection): Query {
  return { selection, result: { kind: "dataIds", dimensions: [] }, orderBy: [], limit: 1 };
}

/** The driver for a database, or for one transaction in it. */
export function sqlDriver(context: RegistryContext): QueryDriver {
  return {
    rows: (query, signal) => results(context, query, signal),
    count: (query, signal) => count(context, query, signal),
    any: async (selection, signal) => await count(context, existence(selection), signal) > 0,
    explain: async (selection, signal) => [...(await prepare(context, existence(selection), signal)).plan.doomed],
  };
}
