/** One step of a lineage. The page asks for each step as it opens. */
import { firstQuantaWith } from "../../../butler/provenance/steps.ts";
import { sessionOf } from "../../../butler/session.ts";
import type { DatasetRef } from "../../../datasets/dataset.ts";
import { dimensionGroup } from "../../../dimensions/group.ts";
import type { Universe } from "../../../dimensions/universe.ts";
import type { Call } from "../../route.ts";
import type { Relative, Some, Step } from "../replies.ts";
import { datasetOf, firstOf, labelOf } from "./common.ts";

const MOST_TASKS = 20;
const MOST_DATASETS = 50;

function summarize(universe: Universe, { id, run, dataId }: DatasetRef): Relative["dataset"] {
  return { id, run, label: labelOf(dataId, dimensionGroup(universe, Object.keys(dataId)).required) };
}

/** The task that made a dataset, with its inputs; or, `downstream`, those that read it, with their outputs. */
export async function lineageSteps(call: Call): Promise<Some<Step>> {
  const { ref } = await datasetOf(call);
  const isDownstream = call.query.get("direction") === "downstream";
  const first = await firstQuantaWith(call.butler, isDownstream ? "input" : "output", ref.id, MOST_TASKS);
  const steps: Step[] = [];
  for (const { task, inputs, outputs } of first.quanta) {
    const { items, total } = firstOf(
      isDownstream ? outputs.map((id) => ({ id, type: "", used: true })) : inputs,
      MOST_DATASETS,
    );
    const refs = await sessionOf(call.butler).catalog.datasetsById(items.flatMap(({ id }) => id ?? []));
    const shown = items.map(({ id = "", type, used }) => {
      const found = refs.get(id);
      return { type: found?.type ?? type, dataset: found && summarize(call.butler.universe, found), isUnused: !used };
    });
    steps.push({ task, datasets: { items: shown, total } });
  }
  return { items: steps, total: first.total };
}
