import * as Butler from "../../api/butler.ts";
import * as Collections from "../../api/collections.ts";
import { run } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { ASSOCIATE } from "../definitions/collections.ts";
import { counted } from "../output/text.ts";
import { findDatasets, openRepository } from "../repository.ts";

export default async function associate(input: Input<typeof ASSOCIATE>, context: Context): Promise<void> {
  await using butler = await openRepository(input.repo, context, { writable: true });
  const refs = await findDatasets(butler, input, context);
  await run(Butler.transaction(butler, async (tx) => {
    await run(Collections.register(tx, input.collection, "TAGGED"));
    await run(Collections.associate(tx, input.collection, refs));
  }));
  context.say(`Associated ${counted(refs.length, "dataset")} with "${input.collection}".`);
}
