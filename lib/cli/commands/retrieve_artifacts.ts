import * as Butler from "../../api/butler.ts";
import * as Uri from "../../api/uri.ts";
import { unwrap } from "../../result/mod.ts";
import { keepingHashes } from "../../uri/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { RETRIEVE_ARTIFACTS } from "../definitions/transfers.ts";
import { counted, safeLine } from "../output/text.ts";
import { runOutput } from "../remedy.ts";
import { findDatasets, openRepository } from "../repository.ts";
import { modeExcept } from "../transfer_mode.ts";

export default async function retrieveArtifacts(
  input: Input<typeof RETRIEVE_ARTIFACTS>,
  context: Context,
): Promise<void> {
  const { destination, preservePath, clobber: overwrite } = input;
  const transfer = modeExcept(input.transfer, "move", "direct");
  await using butler = await openRepository(input.repo, context);
  const refs = await findDatasets(butler, input, context);
  if (refs.length === 0) return;
  const work = { overwrite, ...context.work("Retrieving") };
  const show = (uri: Uri.Uri): void => context.print(`${safeLine(unwrap(Uri.format(uri)))}\n`);
  if (input.zip) {
    show(await runOutput(Butler.retrieveZip(butler, refs, destination, work)));
    return context.say(`The archive holds ${counted(refs.length, "dataset")}.`);
  }
  const options = { transfer, preservePath, writeIndex: true, ...work };
  const uris = await runOutput(Butler.retrieveArtifacts(butler, refs, destination, options));
  if (input.verbose) uris.forEach(show);
  context.say(`Retrieved ${counted(uris.length, "file")} into "${unwrap(Uri.describe(keepingHashes(destination)))}".`);
}
