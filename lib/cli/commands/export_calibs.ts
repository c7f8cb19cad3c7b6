import * as Butler from "../../api/butler.ts";
import { run } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { EXPORT_CALIBS } from "../definitions/transfers.ts";
import { printRows } from "../output/listing.ts";
import { counted } from "../output/text.ts";
import { openRepository, orAll } from "../repository.ts";
import { byDimensions, compare } from "../results.ts";
import { modeExcept } from "../transfer_mode.ts";

export default async function exportCalibs(input: Input<typeof EXPORT_CALIBS>, context: Context): Promise<void> {
  const { format } = input;
  const transfer = modeExcept(input.transfer, "move");
  await using butler = await openRepository(input.repo, context);
  const choice = { collections: orAll(input.collections), datasetTypes: orAll(input.datasetType) };
  const options = { ...choice, transfer, ...context.work("Exporting") };
  const { datasets } = await run(Butler.exportCalibrations(butler, input.directory, options));

  const dimensions = [...new Set(datasets.flatMap(({ dataId }) => Object.keys(dataId)))].sort();
  const sorted = datasets.toSorted((a, b) =>
    compare(a.type, b.type) || byDimensions(Object.keys(a.dataId))(a.dataId, b.dataId)
  );
  const isTable = format === "table";
  const rows = sorted.map(({ type, run, id, dataId }) => [
    ...(isTable ? [type, run] : [type, run, id]),
    ...dimensions.map((name) => dataId[name] ?? (isTable ? "" : null)),
  ]);
  const columns = [...(isTable ? ["calibrationType", "run"] : ["type", "run", "id"]), ...dimensions];
  await printRows(context, format, { columns, batches: [rows], align: "left" });
  context.say(`Exported ${counted(datasets.length, "calibration")}.`);
}
