/** Runs a client's query trees on the engine that runs our own queries. */
import { requireDatasetType } from "../../butler/dataset_types.ts";
import { expandDataIds } from "../../butler/expand.ts";
import { driverOf, streamQuery } from "../../butler/query/mod.ts";
import { sessionOf } from "../../butler/session.ts";
import type { DatasetRef } from "../../datasets/dataset.ts";
import type { DataId } from "../../dimensions/data_id.ts";
import { explainSelection } from "../../query/explain.ts";
import type { Query, Selection } from "../../query/query.ts";
import {
  at,
  dataId,
  type Input,
  members,
  optional,
  parseRequest,
  text,
  texts,
  truth,
} from "../../remote/wire/server_input.ts";
import { decodeLiteral } from "../../remote/wire/server_predicate.ts";
import { decodeSelection } from "../../remote/wire/server_query.ts";
import { decodeLimit, decodeResultSpec, type ResultSpec } from "../../remote/wire/server_results.ts";
import { pageText } from "../../remote/wire/server_values.ts";
import { fail } from "../../result/mod.ts";
import { MOST_UPLOADED_ROWS } from "../limits.ts";
import { type Call, jsonReply, type Reply } from "../route.ts";
import { refTexts, withDefaults } from "./common.ts";

function selectionOf({ butler, signal }: Call, request: Input): Promise<Selection> {
  return decodeSelection(at(request, "query"), {
    universe: butler.universe,
    mostRows: MOST_UPLOADED_ROWS,
    rowsOf: async (query) => (await Array.fromAsync(driverOf(butler).rows(query, signal))).flat(),
  });
}

async function queryOf(call: Call): Promise<[Query, ResultSpec]> {
  const request = parseRequest(call.body);
  const { catalog } = sessionOf(call.butler);
  const spec = await decodeResultSpec(
    at(request, "result_spec"),
    catalog.universe,
    (name) => requireDatasetType(catalog, name),
  );
  const { result, orderBy, limit } = spec;
  return [{ selection: await selectionOf(call, request), result, orderBy, limit }, spec];
}

async function* pages(call: Call): AsyncIterable<string> {
  const [query, { group, withRecords, page }] = await queryOf(call);
  for await (const batch of driverOf(call.butler).rows(query, call.signal)) {
    const dataIds = (): DataId[] =>
      query.result.kind === "datasets" ? (batch as DatasetRef[]).map((ref) => ref.dataId) : batch as DataId[];
    const expanded = withRecords && group
      ? await expandDataIds(sessionOf(call.butler).catalog, group, dataIds())
      : undefined;
    yield page(batch as never[], expanded?.map(({ records }) => records)) + "\n";
  }
}

export function execute(call: Call): Reply {
  return { body: pages(call) };
}

async function* datasetPages({ butler, body, signal }: Call): AsyncIterable<string> {
  const request = parseRequest(body);
  const withRecords = truth(at(request, "with_dimension_records", false));
  const types = texts(at(request, "name"));
  if (types.length === 0) fail("MissingDatasetType", "Cannot query datasets: no dataset type was named");
  const batches = streamQuery(withDefaults(butler, request), {
    kind: "datasets",
    types,
    collections: texts(at(request, "collections")),
    findFirst: truth(at(request, "find_first")),
    dataId: dataId(at(request, "data_id", {})),
    where: text(at(request, "where", "")),
    bind: Object.fromEntries(members(at(request, "bind", {})).map(([name, node]) => [name, decodeLiteral(node).value])),
    limit: optional(at(request, "limit"), decodeLimit),
    signal,
  });
  for await (const refs of batches) yield pageText("dataset_ref", await refTexts(butler, refs, withRecords)) + "\n";
}

export function allDatasets(call: Call): Reply {
  return { body: datasetPages(call) };
}

/** The count is exact, even where the client would take an estimate. */
export async function count(call: Call): Promise<Reply> {
  const [query] = await queryOf(call);
  return jsonReply(JSON.stringify({ count: await driverOf(call.butler).count(query, call.signal) }));
}

export async function any(call: Call): Promise<Reply> {
  const request = parseRequest(call.body);
  const [driver, selection] = [driverOf(call.butler), await selectionOf(call, request)];
  const runs = truth(at(request, "execute"));
  const found_rows = runs
    ? await driver.any(selection, call.signal)
    : (await driver.explain(selection, call.signal)).length === 0;
  if (found_rows && !runs && truth(at(request, "exact"))) {
    fail("InvalidQuery", "Cannot tell exactly whether there are results without running the query");
  }
  return jsonReply(JSON.stringify({ found_rows }));
}

export async function explain(call: Call): Promise<Reply> {
  const request = parseRequest(call.body);
  const [driver, selection] = [driverOf(call.butler), await selectionOf(call, request)];
  const messages = truth(at(request, "execute"))
    ? await explainSelection(call.butler.universe, driver, selection, call.signal)
    : await driver.explain(selection, call.signal);
  return jsonReply(JSON.stringify({ messages }));
}
