/** The one dataset that `get`, `put` and `lineage` name. */
import * as Butler from "../api/butler.ts";
import type { DatasetRef } from "../datasets/dataset.ts";
import { isUuid } from "../datasets/ids.ts";
import { fail, run } from "../result/mod.ts";
import { splitPair } from "./log.ts";
import { quotedNames } from "./output/text.ts";

/** A data ID from KEY=VALUE words. The library turns digits into numbers where a dimension takes them. */
export function parseDataId(pairs: readonly string[], what = "a data ID"): Record<string, string> {
  return Object.fromEntries(pairs.map((pair) => splitPair(pair, what)));
}

/** How a command line names a dataset. */
export interface DatasetName {
  readonly datasetType: string;
  readonly dataId: readonly string[];
  readonly time?: string;
}

/** Finds a dataset by its UUID, or in the butler's collections. */
export async function findOne(butler: Butler.Butler, { datasetType, dataId, time }: DatasetName): Promise<DatasetRef> {
  if (isUuid(datasetType)) {
    return await run(Butler.find(butler, datasetType)) ??
      fail("DatasetNotFound", `No dataset has the ID ${datasetType}`);
  }
  const values = parseDataId(dataId);
  return await run(Butler.find(butler, datasetType, values, { at: time })) ?? fail(
    "DatasetNotFound",
    `No "${datasetType}" dataset ${dataId.length > 0 ? `with ${dataId.join(" ")} ` : ""}is in ${
      quotedNames(butler.collections.map(String))
    }\n` +
      '"butler query-datasets" lists those that there are.',
  );
}
