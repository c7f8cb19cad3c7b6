/** Runs the requests of a butler. */
import type { DatasetRef } from "../../datasets/dataset.ts";
import type { DataId } from "../../dimensions/data_id.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import { explainSelection } from "../../query/explain.ts";
import type { Query, QueryDriver } from "../../query/query.ts";
import { sqlDriver } from "../../registry/query/mod.ts";
import { expandDataIds } from "../expand.ts";
import { type Butler, registryOf, sessionOf } from "../session.ts";
import { buildQueries } from "./build.ts";
import type { QueryRequest, QueryResult } from "./request.ts";

export type * from "./request.ts";

/** What runs a butler's queries: its server, or its database. */
export function driverOf(butler: Butler): QueryDriver {
  return sessionOf(butler).queryDriver ?? sqlDriver(registryOf(butler, "query").context);
}

/** Attaches the dimension records to a batch of data IDs, or of datasets of one type. It must not be empty. */
export async function attachRecords(
  butler: Butler,
  kind: Query["result"]["kind"],
  batch: readonly unknown[],
): Promise<unknown[]> {
  const refs = kind === "datasets" ? batch as DatasetRef[] : undefined;
  const dataIds = refs?.map(({ dataId }) => dataId) ?? batch as DataId[];
  const group = dimensionGroup(butler.universe, Object.keys(dataIds[0]));
  const expanded = await expandDataIds(sessionOf(butler).catalog, group, dataIds);
  return expanded.map((each, index) => Object.freeze(refs ? { ...refs[index], records: each.records } : each));
}

/** The results of a request in batches. Those of several dataset types come type by type. */
export async function* streamQuery<const Request extends QueryRequest>(
  butler: Butler,
  request: Request,
): AsyncIterable<QueryResult<Request>[]> {
  const queries = await buildQueries(butler, request);
  const driver = driverOf(butler);
  const { signal, limit } = request;
  let [offset, done] = [request.offset ?? 0, 0];
  for (const query of queries) {
    const part = { ...query, offset, limit: limit === undefined ? undefined : limit - done };
    const before = done;
    for await (const batch of driver.rows(part, signal)) {
      done += batch.length;
      request.onProgress?.({ unit: "results", done });
      const expands = "withRecords" in request && request.withRecords;
      yield (expands ? await attachRecords(butler, query.result.kind, batch) : batch) as QueryResult<Request>[];
    }
    if (done === limit) return;
    const allSkipped = offset > 0 && done === before && query !== queries.at(-1);
    offset = allSkipped ? offset - await driver.count({ ...query, offset: 0, limit: offset }, signal) : 0;
  }
}

/** All the results of a request. */
export async function collectQuery<const Request extends QueryRequest>(
  butler: Butler,
  request: Request,
): Promise<QueryResult<Request>[]> {
  const all: QueryResult<Request>[] = [];
  for await (const batch of streamQuery(butler, request)) for (const result of batch) all.push(result);
  return all;
}

/** The number of results that a request gives. */
export async function countQuery(butler: Butler, request: QueryRequest): Promise<number> {
  const queries = await buildQueries(butler, request);
  const { offset = 0, limit } = request;
  const end = limit === undefined ? undefined : Math.min(offset + limit, Number.MAX_SAFE_INTEGER);
  let total = 0;
  for (const query of queries) {
    const part = { ...query, offset: 0, limit: end === undefined ? undefined : end - total };
    total += await driverOf(butler).count(part, request.signal);
  }
  return Math.max(0, total - offset);
}

/** Whether anything matches a request, whatever its limit and offset. */
export async function anyQuery(butler: Butler, request: QueryRequest): Promise<boolean> {
  for (const { selection } of await buildQueries(butler, request)) {
    if (await driverOf(butler).any(selection, request.signal)) return true;
  }
  return false;
}

/** Why a request gives no results; nothing if it gives some. */
export async function explainQuery(butler: Butler, request: QueryRequest): Promise<string[]> {
  const queries = await buildQueries(butler, request);
  if (queries.length === 0) return ["The collections hold no datasets of these types"];
  if (request.limit === 0) return ["The limit is 0"];
  const reasons = new Set<string>();
  for (const { selection } of queries) {
    const found = await explainSelection(butler.universe, driverOf(butler), selection, request.signal);
    for (const reason of found) reasons.add(reason);
    if (found.length > 0) continue;
    const skipsAll = Boolean(request.offset) && await countQuery(butler, { ...request, limit: 1 }) === 0;
    return skipsAll ? [`The offset of ${request.offset} skips every result`] : [];
  }
  return [...reasons];
}
