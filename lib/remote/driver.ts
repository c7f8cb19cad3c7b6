/** Runs queries through a server. */
import type { DatasetRef, DatasetType } from "../datasets/dataset.ts";
import { dimensionGroup } from "../dimensions/group.ts";
import type { Universe } from "../dimensions/universe.ts";
import type { Expression } from "../query/expression.ts";
import type { DataIdList, Query, QueryDriver, ResultOf, ResultShape, Selection } from "../query/query.ts";
import { checkAborted, fail } from "../result/mod.ts";
import { formatJson } from "../text/json.ts";
import { requireNames, searchPath } from "./collections.ts";
import type { Connection } from "./connection.ts";
import type { TypeCatalog } from "./dataset_types.ts";
import { encodeQuery, type WireQuery } from "./wire/client_query.ts";
import { type Fields, integer, texts } from "./wire/client_values.ts";

/** What every question to one repository needs. */
export interface Served {
  readonly connection: Connection;
  readonly universe: Universe;
  readonly types: TypeCatalog;
}

interface Prepared extends WireQuery {
  /** Whether a list of data IDs is empty, which the reference cannot join. */
  readonly isEmpty: boolean;
}

/** The reference gives a result once for each row that it matches. */
function withoutRepeats({ dimensions, rows }: DataIdList): DataIdList {
  return { dimensions, rows: [...new Map(rows.map((row) => [row.join("\0"), row])).values()] };
}

async function prepare(served: Served, query: Query, signal: AbortSignal | undefined): Promise<Prepared> {
  checkAborted(signal);
  const lists: DataIdList[] = [...query.selection.dataIdLists];
  for (const { selection, dimensions } of query.selection.subselections) {
    const { required } = dimensionGroup(served.universe, dimensions);
    const inner = { selection, result: { kind: "dataIds", dimensions }, orderBy: [] } as const;
    const dataIds = (await Array.fromAsync(results<"dataIds">(served, inner, signal))).flat();
    lists.push({ dimensions: required, rows: dataIds.map((dataId) => required.map((name) => dataId[name])) });
  }
  const types = new Map<string, DatasetType>();
  for (const { datasetType: name, collections } of query.selection.datasets) {
    requireNames(collections);
    const type = await served.types.datasetType(name);
    types.set(name, type ?? fail("MissingDatasetType", `Dataset type "${name}" is not registered`));
  }
  const dataIdLists = lists.filter(({ dimensions }) => dimensions.length > 0).map(withoutRepeats);
  const selection = { ...query.selection, dataIdLists, subselections: [] };
  const isEmpty = lists.some(({ rows }) => rows.length === 0);
  return { ...encodeQuery(served.universe, { ...query, selection }, types), isEmpty };
}

/** The reference lists a dataset once for each collection or validity range through which it is reached. */
async function mayRepeat({ connection }: Served, { selection, result }: Query): Promise<boolean> {
  if (result.kind === "dataIds" || result.kind === "records" || result.findFirst) return false;
  for (const { collections } of selection.datasets) {
    const path = await searchPath(connection, collections);
    if (path.some(({ type }) => type === "CALIBRATION" || (type === "TAGGED" && path.length > 1))) return true;
  }
  return false;
}

function pagesOf(served: Served, wire: WireQuery, limit?: number, signal?: AbortSignal): AsyncIterable<unknown[]> {
  return served.connection.pages({
    path: "query/execute",
    body: { query: wire.inputs, result_spec: { ...wire.spec, limit: limit ?? null } },
    signal,
    decode: (page: { rows: never[] }) => page.rows.map((row) => wire.decodeRow(row)),
  });
}

/** At least the first `wanted` distinct results. Repeats use up the server's limit, so it may be asked again. */
async function* distinctPages(
  ask: (limit?: number) => AsyncIterable<unknown[]>,
  keyOf: (result: unknown) => string,
  wanted: number | undefined,
): AsyncGenerator<unknown[]> {
  const seen = new Set<string>();
  for (let limit = wanted;; limit = Math.min(limit * 4, Number.MAX_SAFE_INTEGER)) {
    let received = 0;
    for await (const page of ask(limit)) {
      received += page.length;
      yield page.filter((result) => seen.size < seen.add(keyOf(result)).size);
    }
    if (limit === undefined || received < limit || seen.size >= wanted!) return;
  }
}

function endOf({ limit, offset = 0 }: Query): number | undefined {
  return limit === undefined ? undefined : Math.min(offset + limit, Number.MAX_SAFE_INTEGER);
}

function keyOfRow(row: unknown): string {
  return formatJson(Object.values(row as Fields).map((value) => value instanceof Uint8Array ? value.toHex() : value));
}

async function* results<Kind extends ResultShape["kind"]>(
  served: Served,
  query: Query<Kind>,
  signal?: AbortSignal,
): AsyncGenerator<ResultOf[Kind][]> {
  const wire = await prepare(served, query, signal);
  const [end, offset] = [endOf(query), query.offset ?? 0];
  if (wire.isEmpty) return;
  const ask = (limit?: number): AsyncIterable<unknown[]> => pagesOf(served, wire, limit, signal);
  const keyOf = query.result.kind === "datasets" ? (ref: unknown): string => (ref as DatasetRef).id : keyOfRow;
  let position = 0;
  for await (const page of await mayRepeat(served, query) ? distinctPages(ask, keyOf, end) : ask(end)) {
    checkAborted(signal);
    const kept = page.slice(Math.max(0, offset - position), Math.max(0, (end ?? Infinity) - position));
    position += page.length;
    if (kept.length > 0) yield kept as ResultOf[Kind][];
  }
}

async function count(served: Served, query: Query, signal?: AbortSignal): Promise<number> {
  const { inputs, spec, isEmpty } = await prepare(served, query, signal);
  if (isEmpty) return 0;
  // Results without dimensions are few, and the reference can fail to count them after a test of regions.
  if ((spec.dimensions as string[] | undefined)?.length === 0 || await mayRepeat(served, query)) {
    let total = 0;
    for await (const batch of results(served, { ...query, orderBy: [] }, signal)) total += batch.length;
    return total;
  }
  const counted = await served.connection.ask({
    path: "query/count",
    body: { query: inputs, result_spec: { ...spec, limit: endOf(query) ?? null }, exact: true, discard: true },
    signal,
    decode: (reply: Fields) => Number(integer(reply.count)),
  });
  return Math.max(0, counted - (query.offset ?? 0));
}

function firstRow(selection: Selection): Query {
  return { selection, result: { kind: "dataIds", dimensions: selection.dimensions }, orderBy: [], limit: 1 };
}

/** The driver for a served repository. */
export function servedDriver(served: Served): QueryDriver {
  return {
    rows: (query, signal) => results(served, query, signal),
    count: (query, signal) => count(served, query, signal),
    // The reference's route for this fails on some tests of regions that its queries can do.
    any: async (selection, signal) => (await Array.fromAsync(results(served, firstRow(selection), signal))).length > 0,
    async explain(selection, signal): Promise<string[]> {
      const { inputs, isEmpty } = await prepare(served, firstRow(selection), signal);
      const body = { query: inputs, execute: false };
      const decode = (reply: Fields): string[] => texts(reply.messages);
      return isEmpty ? [] : await served.connection.ask({ path: "query/explain", body, signal, decode });
    },
  };
}

/** All the results of a query. */
export async function allResults<Kind extends ResultShape["kind"]>(
  served: Served,
  selection: Selection,
  result: ResultShape & { readonly kind: Kind },
  ascending: readonly Expression[] = [],
): Promise<ResultOf[Kind][]> {
  const orderBy = ascending.map((expression) => ({ expression, descending: false }));
  return (await Array.fromAsync(results<Kind>(served, { selection, result, orderBy }))).flat();
}
