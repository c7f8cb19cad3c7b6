import type { Catalog } from "../datasets/catalog.ts";
import type { DatasetType } from "../datasets/dataset.ts";
import { fail } from "../result/mod.ts";
import { didYouMean } from "../text/suggest.ts";

/** The registered dataset type of this name. */
export async function requireDatasetType(catalog: Catalog, name: string): Promise<DatasetType> {
  const type = await catalog.datasetType(name);
  if (type !== undefined) return type;
  const hint = didYouMean(name, (await catalog.datasetTypes()).map((known) => known.name));
  return fail("MissingDatasetType", `Dataset type "${name}" is not registered${hint}`);
}
