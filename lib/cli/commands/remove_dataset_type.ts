import * as Butler from "../../api/butler.ts";
import { run } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { REMOVE_DATASET_TYPE } from "../definitions/removal.ts";
import { counted } from "../output/text.ts";
import { noMatch, openRepository } from "../repository.ts";

export default async function removeDatasetType(
  { repo, datasetTypeName }: Input<typeof REMOVE_DATASET_TYPE>,
  context: Context,
): Promise<void> {
  await using butler = await openRepository(repo, context, { writable: true });
  const removed = await run(Butler.removeDatasetTypes(butler, datasetTypeName));
  if (removed.length === 0 && datasetTypeName.length > 0) {
    return context.say(noMatch("dataset type", datasetTypeName, await run(Butler.datasetTypes(butler))));
  }
  context.say(`Removed ${counted(removed.length, "dataset type")}.`);
}
