/** One step of a lineage. A calibration may have a million descendants, so the page asks for each step as it opens. */
import { registryOf } from "../../../butler/session.ts";
import { quantaOf, readQuanta } from "../../../registry/provenance.ts";
import { hasProvenanceTables } from "../../../registry/provenance_tables.ts";
import type { Call } from "../../route.ts";
import type { Some, Step } from "../replies.ts";
import { datasetOf, firstOf, showDataset } from "./common.ts";

const MOST_TASKS = 20;
const MOST_DATASETS = 50;

/** The task that made a dataset, with its inputs; or, `downstream`, those that read it, with their outputs. */
export async function lineageSteps(call: Call): Promise<Some<Step>> {
  const { ref } = await datasetOf(call);
  const registry = registryOf(call.butler, "follow a lineage");
  const isDownstream = call.query.get("direction") === "downstream";
  const ids = await hasProvenanceTables(registry.context)
    ? await quantaOf(registry.context, isDownstream ? "input" : "output", [ref.id])
    : [];
  const steps: Step[] = [];
  for (const { task, inputs, outputs } of await readQuanta(registry.context, ids.slice(0, MOST_TASKS))) {
    const { items, total } = firstOf(
      isDownstream ? outputs.map((id) => ({ id, type: "", used: true })) : inputs,
      MOST_DATASETS,
    );
    const refs = await registry.datasetsById(items.flatMap(({ id }) => id ?? []));
    const shown = items.map(({ id = "", type, used }) => {
      const found = refs.get(id);
      return { type: found?.type ?? type, dataset: found && showDataset(found), isUnused: !used };
    });
    steps.push({ task, datasets: { items: shown, total } });
  }
  return { items: steps, total: ids.length };
}
