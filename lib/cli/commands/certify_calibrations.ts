import * as Butler from "../../api/butler.ts";
import * as Collections from "../../api/collections.ts";
import * as Query from "../../api/query.ts";
import * as Time from "../../api/time.ts";
import { fail, run, unwrap } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { CERTIFY_CALIBRATIONS } from "../definitions/collections.ts";
import { counted } from "../output/text.ts";
import { openRepository } from "../repository.ts";

export default async function certifyCalibrations(
  input: Input<typeof CERTIFY_CALIBRATIONS>,
  context: Context,
): Promise<void> {
  const { inputCollection, outputCollection, datasetTypeName } = input;
  const timespan = unwrap(Time.span({ begin: input.beginDate, end: input.endDate }));
  await using butler = await openRepository(input.repo, context, { writable: true });
  const { children } = await run(Collections.get(butler, inputCollection));
  const source = input.searchAllInputs ? inputCollection : children[0] ?? inputCollection;
  const refs = await run(Query.datasets(butler, datasetTypeName, { collections: [source] }));
  if (refs.length === 0) fail("DatasetNotFound", `Cannot certify: "${source}" has no "${datasetTypeName}" dataset`);
  await run(Butler.transaction(butler, async (tx) => {
    await run(Collections.register(tx, outputCollection, "CALIBRATION"));
    await run(Collections.certify(tx, outputCollection, refs, timespan));
  }));
  const range = unwrap(Time.formatSpan(timespan));
  context.say(`Certified ${counted(refs.length, "dataset")} in "${outputCollection}" for ${range}.`);
}
