import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { QUERY_DATASETS } from "../definitions/queries.ts";
import { printDatasets } from "../output/datasets.ts";
import { openRepository, orAll, searchDatasets } from "../repository.ts";

export default async function queryDatasets(input: Input<typeof QUERY_DATASETS>, context: Context): Promise<void> {
  const { glob, format, showUri, orderBy } = input;
  await using butler = await openRepository(input.repo, context);
  const found = searchDatasets(butler, { ...input, datasetType: glob }, context);
  await printDatasets(butler, found, { format, types: orAll(glob), showUri, ordered: orderBy.length > 0 }, context);
}
