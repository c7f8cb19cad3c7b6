import * as Butler from "../../api/butler.ts";
import { reportReceipt } from "../receipt.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { TRANSFER_DATASETS } from "../definitions/transfers.ts";
import { withRemedy } from "../remedy.ts";
import { findDatasets, openRepository } from "../repository.ts";

export default async function transferDatasets(
  input: Input<typeof TRANSFER_DATASETS>,
  context: Context,
): Promise<void> {
  const { transfer, registerDatasetTypes, transferDimensions, dryRun } = input;
  await using source = await openRepository(input.source, context);
  await using target = await openRepository(input.dest, context, { writable: !dryRun });
  const refs = await findDatasets(source, input, context);
  const options = { transfer, registerDatasetTypes, transferDimensions, dryRun, ...context.work("Transferring") };
  const transferring = Butler.transferFrom(target, source, refs, options);
  reportReceipt(await withRemedy(transferring, "MissingDatasetType", "Add --register-dataset-types."), context, dryRun);
}
