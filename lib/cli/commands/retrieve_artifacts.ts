import * as Butler from "../../api/butler.ts";
import * as Uri from "../../api/uri.ts";
import { fail, unwrap } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { RETRIEVE_ARTIFACTS } from "../definitions/transfers.ts";
import { counted, safeLine } from "../output/text.ts";
import { withRemedy } from "../remedy.ts";
import { findDatasets, openRepository } from "../repository.ts";

const OVERWRITE_REMEDY = "Add --clobber to overwrite it.";

export default async function retrieveArtifacts(
  input: Input<typeof RETRIEVE_ARTIFACTS>,
  context: Context,
): Promise<void> {
  const { destination, transfer, preservePath, clobber: overwrite } = input;
  if (transfer === "move" || transfer === "direct") {
    fail("InvalidArgument", `Cannot retrieve with --transfer ${transfer}: the files must be copied or linked`);
  }
  await using butler = await openRepository(input.repo, context);
  const refs = await findDatasets(butler, input, context);
  if (refs.length === 0) return;
  const work = { overwrite, ...context.work("Retrieving") };
  const show = (uri: Uri.Uri): void => context.print(`${safeLine(unwrap(Uri.format(uri)))}\n`);
  if (input.zip) {
    show(await withRemedy(Butler.retrieveZip(butler, refs, destination, work), "AlreadyExists", OVERWRITE_REMEDY));
    return context.say(`The archive holds ${counted(refs.length, "dataset")}.`);
  }
  const retrieving = Butler.retrieveArtifacts(butler, refs, destination, { transfer, preservePath, ...work });
  const uris = await withRemedy(retrieving, "AlreadyExists", OVERWRITE_REMEDY);
  if (input.verbose) uris.forEach(show);
  context.say(`Retrieved ${counted(uris.length, "file")} into "${unwrap(Uri.describe(destination))}".`);
}
