import * as Butler from "../../api/butler.ts";
import * as Collections from "../../api/collections.ts";
import * as Resource from "../../api/resource.ts";
import * as Uri from "../../api/uri.ts";
import { fail, run, unwrap } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { EXPORT } from "../definitions/transfers.ts";
import { counted } from "../output/text.ts";
import { runOutput } from "../remedy.ts";
import { findDatasets, openRepository, orAll } from "../repository.ts";

export default async function exportDatasets(input: Input<typeof EXPORT>, context: Context): Promise<void> {
  const { directory, transfer, clobber: overwrite } = input;
  const folder = unwrap(Resource.resolve(directory, { ...context.access, forceDirectory: true }));
  if (!overwrite && await run(Resource.exists(unwrap(Uri.child(folder, "export.yaml")), context.access))) {
    fail("AlreadyExists", `Cannot export: "${directory}" holds an export already\nAdd --clobber to overwrite it.`);
  }
  await using butler = await openRepository(input.repo, context);
  const datasets = await findDatasets(butler, input, context);
  if (datasets.length === 0) fail("DatasetNotFound", "Nothing was exported");
  const searched = input.withCollections
    ? await run(Collections.query(butler, orAll(input.collections), { flatten: true, includeChains: true }))
    : [];
  const contents = { datasets, collections: searched.map(({ name }) => name) };
  const { file } = await runOutput(
    Butler.exportDatasets(butler, contents, { directory, transfer, overwrite, ...context.work("Exporting") }),
  );
  context.say(`Exported ${counted(datasets.length, "dataset")}, described in "${unwrap(Uri.describe(file))}".`);
}
