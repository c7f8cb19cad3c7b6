import * as Butler from "../../api/butler.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { TRANSFER_DATASETS } from "../definitions/transfers.ts";
import { reportReceipt } from "../receipt.ts";
import { withRemedy } from "../remedy.ts";
import { findDatasets, openRepository } from "../repository.ts";
import { modeExcept } from "../transfer_mode.ts";

export default async function transferDatasets(
  input: Input<typeof TRANSFER_DATASETS>,
  context: Context,
): Promise<void> {
  const { registerDatasetTypes, transferDimensions, dryRun } = input;
  const transfer = modeExcept(input.transfer, "move", "direct");
  await using source = await openRepository(input.source, context);
  await using target = await openRepository(input.dest, context, { writable: !dryRun });
  const refs = await findDatasets(source, input, context);
  const options = { transfer, registerDatasetTypes, transferDimensions, dryRun, ...context.work("Transferring") };
  const transferring = Butler.transferFrom(target, source, refs, options);
  const receipt = await withRemedy(transferring, { MissingDatasetType: "Add --register-dataset-types." });
  reportReceipt(receipt, context, dryRun);
}
