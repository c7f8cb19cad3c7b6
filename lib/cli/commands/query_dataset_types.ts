import * as Butler from "../../api/butler.ts";
import type { DatasetType } from "../../datasets/dataset.ts";
import { run } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { QUERY_DATASET_TYPES } from "../definitions/queries.ts";
import { printRows } from "../output/listing.ts";
import type { Row } from "../output/table.ts";
import { noMatch, openRepository, orAll, typesInCollections } from "../repository.ts";
import { compare } from "../results.ts";

export default async function queryDatasetTypes(
  { repo, glob, verbose, collections, format }: Input<typeof QUERY_DATASET_TYPES>,
  context: Context,
): Promise<void> {
  await using butler = await openRepository(repo, context);
  const types = collections.length === 0
    ? await run(Butler.datasetTypes(butler, orAll(glob)))
    : await typesInCollections(butler, orAll(glob), collections);
  types.sort((a, b) => compare(a.name, b.name));
  const [columns, rowOf]: [string[], (type: DatasetType) => Row] = !verbose
    ? [["name"], ({ name }) => [name]]
    : format === "table"
    ? [["name", "dimensions", "storage class"], (t) => [t.name, pythonList(t.dimensions), t.storageClass]]
    : [
      ["name", "dimensions", "storage_class", "is_calibration"],
      (t) => [t.name, t.dimensions.join(","), t.storageClass, t.isCalibration],
    ];
  await printRows(context, format, { columns, batches: [types.map(rowOf)], align: "left" });
  if (types.length === 0) context.say(noMatch("dataset type", glob, await run(Butler.datasetTypes(butler))));
}

function pythonList(names: readonly string[]): string {
  return `[${names.map((name) => `'${name}'`).join(", ")}]`;
}
