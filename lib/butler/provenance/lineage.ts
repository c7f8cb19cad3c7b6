/** Follows quanta from a dataset to what it was made from, and to what was made from it. */
import type { DatasetRef } from "../../datasets/dataset.ts";
import type { Quantum } from "../../datasets/quantum.ts";
import type { RegistryContext } from "../../registry/context.ts";
import { quantaOf, readQuanta } from "../../registry/provenance.ts";
import { hasProvenanceTables } from "../../registry/provenance_tables.ts";
import { checkAborted, fail, type WorkOptions } from "../../result/mod.ts";
import { type Butler, registryOf, sessionOf } from "../session.ts";
import { type DatasetName, requireDatasets } from "./quanta.ts";

/** Towards a dataset's inputs, towards what was made from it, or both. */
export type LineageDirection = "upstream" | "downstream" | "both";

/** How far to follow a lineage. */
export interface LineageOptions extends WorkOptions {
  /** The default is `upstream`. */
  readonly direction?: LineageDirection;
  /** The most quanta on a path from the dataset. By default there is no limit. */
  readonly depth?: number;
  /** Follows only the inputs that were marked as used. */
  readonly usedOnly?: boolean;
}

/** The part of the provenance graph that can be reached from one dataset. */
export interface Lineage {
  /** The UUID of that dataset. */
  readonly root: string;
  /** The way that was followed. */
  readonly direction: LineageDirection;
  /** That dataset, then the others, nearest first. */
  readonly datasets: readonly DatasetRef[];
  /** The quanta between them, each with only those inputs and outputs that lie on a path to or from the root. */
  readonly quanta: readonly Quantum[];
}

async function walk(
  context: RegistryContext,
  root: string,
  isUpstream: boolean,
  { depth = Infinity, usedOnly, signal, onProgress }: LineageOptions,
): Promise<{ datasets: Set<string>; quanta: Quantum[] }> {
  const datasets = new Set([root]);
  const quanta = new Map<string, Quantum>();
  const role = isUpstream ? "output" : usedOnly ? "used" : "input";
  for (let level = 0, frontier = [root]; level < depth && frontier.length > 0; level++) {
    checkAborted(signal);
    const ids = (await quantaOf(context, role, frontier)).filter((id) => !quanta.has(id));
    frontier = [];
    for (const quantum of await readQuanta(context, ids)) {
      const inputs = quantum.inputs.filter((input) => input.used || !usedOnly);
      quanta.set(quantum.id, { ...quantum, inputs });
      for (const id of isUpstream ? inputs.map((input) => input.id) : quantum.outputs) {
        if (id === undefined || datasets.has(id)) continue;
        datasets.add(id);
        frontier.push(id);
      }
    }
    onProgress?.({ unit: "datasets", done: datasets.size });
  }
  const onPath = (quantum: Quantum): Quantum =>
    isUpstream
      ? { ...quantum, outputs: quantum.outputs.filter((id) => datasets.has(id)) }
      : { ...quantum, inputs: quantum.inputs.filter(({ id }) => datasets.has(id!)) };
  return { datasets, quanta: Array.from(quanta.values(), onPath) };
}

/** The lineage of a dataset, with four statements for each step. */
export async function lineage(butler: Butler, dataset: DatasetName, options: LineageOptions = {}): Promise<Lineage> {
  const { direction = "upstream", depth } = options;
  if (!["upstream", "downstream", "both"].includes(direction)) {
    fail("InvalidArgument", `Cannot follow a lineage "${direction}": use "upstream", "downstream" or "both"`);
  }
  if (depth !== undefined && depth !== Infinity && !(Number.isInteger(depth) && depth >= 0)) {
    fail("InvalidArgument", `Cannot follow a lineage: the depth must be a whole number from 0 up, not ${depth}`);
  }
  const { catalog, askLineage } = sessionOf(butler);
  const [root] = await requireDatasets(catalog, [dataset], "follow a lineage");
  if (askLineage !== undefined) {
    const limits = { depth: Number.isFinite(depth) ? depth! : null, usedOnly: Boolean(options.usedOnly) };
    const found = await askLineage({ id: root.id, direction, ...limits }, options.signal);
    return Object.freeze({ root: root.id, direction, ...found });
  }
  const registry = registryOf(butler, "follow a lineage");
  const walks = [];
  if (await hasProvenanceTables(registry.context)) {
    if (direction !== "downstream") walks.push(await walk(registry.context, root.id, true, options));
    if (direction !== "upstream") walks.push(await walk(registry.context, root.id, false, options));
  }
  const others = walks.flatMap(({ datasets }) => [...datasets].slice(1));
  const refs = await registry.datasetsById(others);
  const datasets = [root, ...others.flatMap((id) => refs.get(id) ?? [])];
  return Object.freeze({ root: root.id, direction, datasets, quanta: walks.flatMap(({ quanta }) => quanta) });
}
