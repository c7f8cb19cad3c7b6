/** The one dataset that `get`, `put` and `lineage` name. */
import * as Butler from "../api/butler.ts";
import { isAddress, parseAddress, repositoryOf } from "../butler/address.ts";
import type { DatasetRef } from "../datasets/dataset.ts";
import { isUuid } from "../datasets/ids.ts";
import { fail, run } from "../result/mod.ts";
import type { Context } from "./context.ts";
import { UsageError } from "./exit.ts";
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

/** The same input with an address, such as `butler://ALIAS/UUID`, spelled out as a repository and a UUID. */
export async function spellOut<Input extends DatasetName & { readonly repo: string }>(
  input: Input,
  context: Context,
): Promise<Input> {
  if (!isAddress(input.repo)) {
    if (input.datasetType === "") throw new UsageError("the argument DATASET_TYPE is missing");
    return input;
  }
  if (input.datasetType !== "") throw new UsageError("an address names one dataset, so no argument may follow it");
  const address = parseAddress(input.repo);
  return { ...input, repo: await repositoryOf(address, context.access), datasetType: address.id };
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
