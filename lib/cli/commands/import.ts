import * as Butler from "../../api/butler.ts";
import { run } from "../../result/mod.ts";
import { reportReceipt } from "../receipt.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { IMPORT } from "../definitions/transfers.ts";
import { openRepository } from "../repository.ts";

export default async function importExport(input: Input<typeof IMPORT>, context: Context): Promise<void> {
  const { directory, exportFile: filename, transfer, skipDimensions, trackFileAttrs: recordSizes } = input;
  await using butler = await openRepository(input.repo, context, { writable: true });
  const options = { directory, filename, transfer, skipDimensions, recordSizes, ...context.work("Importing") };
  reportReceipt(await run(Butler.importDatasets(butler, options)), context);
}
