import * as Butler from "../../api/butler.ts";
import { reportReceipt } from "../receipt.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { INGEST_ZIP } from "../definitions/transfers.ts";
import { withRemedy } from "../remedy.ts";
import { openRepository } from "../repository.ts";

export default async function ingestZip(input: Input<typeof INGEST_ZIP>, context: Context): Promise<void> {
  const { transfer, transferDimensions, skipExisting, dryRun } = input;
  await using butler = await openRepository(input.repo, context, { writable: !dryRun });
  const options = { transfer, transferDimensions, skipExisting, dryRun, ...context.work("Ingesting") };
  const remedies = transferDimensions
    ? {}
    : { MissingRecord: "Add --transfer-dimensions to take the archive's records." };
  reportReceipt(await withRemedy(Butler.ingestZip(butler, input.zip, options), remedies), context, dryRun);
}
