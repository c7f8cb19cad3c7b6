import * as Butler from "../../api/butler.ts";
import type { DataId } from "../../dimensions/data_id.ts";
import { run } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { QUERY_DATA_IDS } from "../definitions/queries.ts";
import { printDimensionQuery } from "../dimension_query.ts";
import { printRows } from "../output/listing.ts";
import { openRepository } from "../repository.ts";
import { dimensionColumns, tableOrder } from "../results.ts";

async function sharedDimensions(butler: Butler.Butler, patterns: readonly string[]): Promise<string[]> {
  const types = await run(Butler.datasetTypes(butler, patterns));
  return types[0]?.dimensions.filter((name) => types.every((type) => type.dimensions.includes(name))) ?? [];
}

export default async function queryDataIds(input: Input<typeof QUERY_DATA_IDS>, context: Context): Promise<void> {
  await using butler = await openRepository(input.repo, context);
  const dimensions = input.dimensions.length > 0 ? input.dimensions : await sharedDimensions(butler, input.datasets);
  const columns = dimensionColumns(butler.universe, dimensions);
  if (columns.length === 0) {
    await printRows(context, input.format, { columns, batches: [] });
    return context.say("There is nothing to list: name some dimensions, or --datasets that have some in common.");
  }
  await printDimensionQuery(butler, input, {
    subject: { kind: "dataIds", dimensions },
    columns,
    rowOf: (dataId: DataId) => columns.map((name) => dataId[name] ?? null),
    order: tableOrder(butler.universe, columns),
  }, context);
}
