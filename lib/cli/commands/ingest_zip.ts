import * as Butler from "../../api/butler.ts";
import { run } from "../../result/mod.ts";
import { reportReceipt } from "../receipt.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { INGEST_ZIP } from "../definitions/transfers.ts";
import { openRepository } from "../repository.ts";

export default async function ingestZip(input: Input<typeof INGEST_ZIP>, context: Context): Promise<void> {
  const { transfer, transferDimensions, dryRun } = input;
  await using butler = await openRepository(input.repo, context, { writable: !dryRun });
  const options = { transfer, transferDimensions, dryRun, ...context.work("Ingesting") };
  reportReceipt(await run(Butler.ingestZip(butler, input.zip, options)), context, dryRun);
}
