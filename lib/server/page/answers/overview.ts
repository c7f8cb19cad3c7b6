/** The repository at a glance. Counting every dataset is slow, so that has a route of its own. */
import { type Inventory, takeInventory } from "../../../butler/inventory.ts";
import { sessionOf } from "../../../butler/session.ts";
import type { Call } from "../../route.ts";
import type { Overview, Some, Tally, Totals } from "../replies.ts";
import { firstOf } from "./common.ts";

const MOST_RUNS = 10;
const MOST_GOVERNOR_VALUES = 30;

export async function overview({ butler }: Call): Promise<Overview> {
  const { root, universe } = butler;
  const { catalog } = sessionOf(butler);
  const collections = { RUN: 0, CHAINED: 0, TAGGED: 0, CALIBRATION: 0 };
  for (const { type } of await catalog.collections(["*"])) collections[type]++;
  const governors: Record<string, Some<string>> = {};
  for (const { name, governor, keys } of universe.elements.values()) {
    const records = governor ? await catalog.matchRecords(name, {}) : [];
    const values = records.map((record) => String(record[keys[0].name]));
    if (values.length > 0) governors[name] = firstOf(values, MOST_GOVERNOR_VALUES);
  }
  return {
    name: root.path.split("/").findLast(Boolean) ?? "repository",
    universe: `${universe.namespace} ${universe.version}`,
    types: await catalog.datasetTypes(),
    collections,
    governors,
  };
}

function tally(holdings: Inventory["holdings"], by: "type" | "run"): Tally[] {
  return Array.from(Map.groupBy(holdings, (holding) => holding[by]), ([name, group]) => ({
    name,
    datasets: group.reduce((sum, { datasets }) => sum + datasets, 0),
    bytes: group.reduce((sum, { bytes = 0 }) => sum + bytes, 0),
  }));
}

export async function totals({ butler }: Call): Promise<Totals> {
  const { holdings } = await takeInventory(butler);
  const runs = tally(holdings, "run").sort((a, b) => b.datasets - a.datasets);
  return { types: tally(holdings, "type"), runs: runs.slice(0, MOST_RUNS) };
}
