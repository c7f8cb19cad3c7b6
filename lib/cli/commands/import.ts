import * as Butler from "../../api/butler.ts";
import * as Resource from "../../api/resource.ts";
import * as Uri from "../../api/uri.ts";
import { run, unwrap } from "../../result/mod.ts";
import { keepingHashes } from "../../uri/mod.ts";
import { reportReceipt } from "../receipt.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { IMPORT } from "../definitions/transfers.ts";
import { openRepository } from "../repository.ts";

export default async function importExport(input: Input<typeof IMPORT>, context: Context): Promise<void> {
  const { transfer, skipDimensions, trackFileAttrs: recordSizes } = input;
  const given = unwrap(Resource.resolve(keepingHashes(input.directory), context.access));
  const namesFile = /\.ya?ml$/i.test(input.directory) && !await run(Resource.isDir(given, context.access));
  const directory = namesFile ? unwrap(Uri.dirname(given)) : input.directory;
  const filename = input.exportFile ?? (namesFile ? given : undefined);
  await using butler = await openRepository(input.repo, context, { writable: true });
  const options = { directory, filename, transfer, skipDimensions, recordSizes, ...context.work("Importing") };
  reportReceipt(await run(Butler.importDatasets(butler, options)), context);
}
