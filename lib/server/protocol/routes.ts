/** The routes of the reference's protocol. Their code loads on first use, so the front process never loads it. */
import type { Call, Reply, Route } from "../route.ts";

type Answers = typeof import("./answers.ts");

let answers: Answers | undefined;

function route(method: Route["method"], path: string, name: keyof Answers, traits: Partial<Route> = {}): Route {
  const answer = async (call: Call): Promise<Reply> => await (answers ??= await import("./answers.ts"))[name](call);
  return { method, path: `/v1/${path}`, answer, ...traits };
}

const LOOKUP = { isLookup: true };
const LINES = { hasResultLines: true };

export const PROTOCOL_ROUTES: readonly Route[] = [
  route("POST", "find_dataset", "findDataset", LOOKUP),
  route("POST", "query/execute", "execute", LINES),
  route("POST", "query/all_datasets", "allDatasets", LINES),
  route("POST", "query/count", "count"),
  route("POST", "query/any", "any"),
  route("POST", "query/explain", "explain"),
  route("GET", "dataset/:id", "datasetById", LOOKUP),
  route("POST", "datasets", "datasetsById", LOOKUP),
  route("GET", "get_file/:id", "filesById", LOOKUP),
  route("POST", "get_file_by_data_id", "filesByDataId", LOOKUP),
  route("POST", "file_transfer", "filesToTransfer", LOOKUP),
  route("GET", "dataset/:id/download", "download", LOOKUP),
  route("GET", "file/:key/:name", "download", LOOKUP),
  route("GET", "universe", "universe", LOOKUP),
  route("POST", "expand_data_id", "expandDataId", LOOKUP),
  route("GET", "dataset_type/:name", "datasetType", LOOKUP),
  route("POST", "query_dataset_types", "datasetTypes", LOOKUP),
  route("GET", "collection_info", "collectionInfo", LOOKUP),
  route("GET", "collection_summary", "collectionSummary", LOOKUP),
  route("POST", "query_collections", "collectionNames", LOOKUP),
  route("POST", "query_collection_info", "collectionInfos", LOOKUP),
  route("POST", "lineage", "lineage"),
];
