import * as Butler from "../../api/butler.ts";
import type { ConfigData } from "../../config/value.ts";
import { run } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { CREATE } from "../definitions/repository.ts";
import { UsageError } from "../exit.ts";

async function dimensionsOf(repo: string, context: Context): Promise<ConfigData> {
  await using butler = await run(Butler.open(repo, context.access));
  return butler.universe.config;
}

export default async function create(input: Input<typeof CREATE>, context: Context): Promise<void> {
  const { repo, seedConfig, dimensionsFrom, standalone, override, outfile } = input;
  if (dimensionsFrom !== undefined && input.dimensionConfig !== undefined) {
    throw new UsageError("give --dimension-config or --dimensions-from, not both");
  }
  const dimensionConfig = dimensionsFrom === undefined
    ? input.dimensionConfig
    : await dimensionsOf(dimensionsFrom, context);
  const options = { config: seedConfig, dimensionConfig, standalone, forceConfigRoot: !override, outfile };
  await run(Butler.create(repo, { ...context.access, ...options }));
}
