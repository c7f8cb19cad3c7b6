import * as Butler from "../../api/butler.ts";
import { run } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { REGISTER_DATASET_TYPE } from "../definitions/repository.ts";
import { openRepository } from "../repository.ts";

export default async function registerDatasetType(
  { repo, datasetType: name, storageClass, dimensions, isCalibration }: Input<typeof REGISTER_DATASET_TYPE>,
  context: Context,
): Promise<void> {
  await using butler = await openRepository(repo, context, { writable: true });
  const isNew = await run(Butler.registerDatasetType(butler, { name, dimensions, storageClass, isCalibration }));
  context.say(isNew ? `Registered dataset type "${name}".` : `Dataset type "${name}" is registered already, just so.`);
}
