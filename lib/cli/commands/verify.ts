import * as Butler from "../../api/butler.ts";
import { formatDataId } from "../../dimensions/data_id.ts";
import { unwrap } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { VERIFY } from "../definitions/repository.ts";
import { FAILURE, SUCCESS } from "../exit.ts";
import { printRows } from "../output/listing.ts";
import type { Row } from "../output/table.ts";
import { counted, safeLine } from "../output/text.ts";
import { openRepository } from "../repository.ts";

const COLUMNS = ["problem", "path", "datastore", "id", "type", "run", "dataId", "collection", "detail", "repaired"];

function rowOf(finding: Butler.Finding, isJson: boolean): Row {
  const { problem, path, datastore, datasetId, dataset, collection, detail, repaired } = finding;
  const dataId = dataset && (isJson ? dataset.dataId : formatDataId(dataset.dataId));
  const cells = [
    problem,
    path,
    datastore,
    datasetId,
    dataset?.type,
    dataset?.run,
    dataId,
    collection,
    detail,
    repaired,
  ];
  return cells.map((cell) => cell ?? null) as Row;
}

function lineOf({ problem, path, datasetId, detail, repaired }: Butler.Finding): string {
  const text = `${path === undefined ? "" : `${path}: `}${detail}${datasetId ? ` (dataset ${datasetId})` : ""}`;
  return `${problem.padEnd(10)} ${safeLine(text)}${repaired ? " [repaired]" : ""}\n`;
}

export default async function verify(input: Input<typeof VERIFY>, context: Context): Promise<number> {
  const { checksums, exactSummaries, repair, addChecksums, wait: waitSeconds, format } = input;
  await using butler = await openRepository(input.repo, context, { writable: repair || addChecksums });
  const options = { checksums, exactSummaries, repair, addChecksums, waitSeconds, onWarning: context.warn };
  const counts = new Map<Butler.Problem, number>();
  let [found, repaired] = [0, 0];
  async function* batches(): AsyncGenerator<Row[]> {
    for await (const result of Butler.verifyStream(butler, { ...options, ...context.work("Verifying") })) {
      const findings = unwrap(result);
      for (const { problem } of findings) counts.set(problem, (counts.get(problem) ?? 0) + 1);
      found += findings.length;
      repaired += findings.filter((finding) => finding.repaired).length;
      // A table would have to wait for the last finding to know its widths.
      if (format === "table") context.print(findings.map(lineOf).join(""));
      else yield findings.map((finding) => rowOf(finding, format !== "csv"));
    }
  }
  await printRows(context, format, { columns: COLUMNS, batches: batches() });
  const kinds = Array.from(counts, ([problem, count]) => `${count} ${problem}`).join(", ");
  const outcome = repair ? `; ${repaired} repaired` : "";
  context.say(found === 0 ? "No problems found." : `Found ${counted(found, "problem")} (${kinds})${outcome}.`);
  return found > repaired ? FAILURE : SUCCESS;
}
