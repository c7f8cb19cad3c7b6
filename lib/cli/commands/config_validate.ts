import * as Butler from "../../api/butler.ts";
import { unwrap } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { CONFIG_VALIDATE } from "../definitions/repository.ts";
import { FAILURE } from "../exit.ts";
import { openRepository } from "../repository.ts";

export default async function configValidate(
  { repo, quiet, datasetType, ignore }: Input<typeof CONFIG_VALIDATE>,
  context: Context,
): Promise<number | void> {
  await using butler = await openRepository(repo, context);
  const result = await Butler.validateConfiguration(butler, { datasetTypes: datasetType, ignore })();
  if (quiet && result._tag === "Left" && result.left.kind === "ValidationFailed") return FAILURE;
  unwrap(result);
  context.say("The configuration is valid.");
}
