import * as Butler from "../../api/butler.ts";
import * as Formats from "../../api/formats.ts";
import * as Resource from "../../api/resource.ts";
import * as Uri from "../../api/uri.ts";
import { run, unwrap } from "../../result/mod.ts";
import { decodeText } from "../../text/decode.ts";
import { parseJson } from "../../text/json.ts";
import { parseYaml } from "../../text/yaml.ts";
import { keepingHashes } from "../../uri/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { PUT } from "../definitions/datasets.ts";
import { spoiledColumns } from "../number_cells.ts";
import { parseDataId } from "../one_dataset.ts";
import { intoRun, openRepository } from "../repository.ts";

async function readValue(file: string, { access }: Context): Promise<unknown> {
  const parse = /\.json$/i.test(file) ? parseJson : /\.ya?ml$/i.test(file) ? parseYaml : undefined;
  if (parse === undefined) return await run(Formats.read(file, access));
  const source = unwrap(Uri.describe(file));
  // A number that is written as 30.0 must reach Python as a float.
  return parse(decodeText(await run(Resource.read(file, access)), { source }), { source, markFloats: true });
}

export default async function put(input: Input<typeof PUT>, context: Context): Promise<void> {
  const dataId = parseDataId(input.dataId);
  const value = await readValue(keepingHashes(input.file), context);
  // These files name no types, so each column's is inferred.
  if (/\.[ct]sv$/i.test(input.file) && Formats.isTable(value)) spoiledColumns(value).forEach(context.warn);
  await using butler = await openRepository(input.repo, context, { writable: true });
  const options = { run: input.run, ...context.work("Storing") };
  const ref = await intoRun(
    butler,
    input.run,
    (into) => run(Butler.put(into, input.datasetType, dataId, value, options)),
  );
  context.print(`${ref.id}\n`);
}
