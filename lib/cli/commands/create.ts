import * as Butler from "../../api/butler.ts";
import { run } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { CREATE } from "../definitions/repository.ts";

export default async function create(input: Input<typeof CREATE>, context: Context): Promise<void> {
  const { repo, seedConfig, dimensionConfig, standalone, override, outfile } = input;
  const options = { config: seedConfig, dimensionConfig, standalone, forceConfigRoot: !override, outfile };
  await run(Butler.create(repo, { ...context.access, ...options }));
}
