/** Gives new datasets their full data IDs and their UUIDs. */
import { nowMilliseconds, randomUuid } from "../adapters/environment.ts";
import type { DatasetType } from "../datasets/dataset.ts";
import { computedUuid, type IdGeneration, timeOrderedUuid, toUuid } from "../datasets/ids.ts";
import type { Subject } from "../datastore/naming.ts";
import { type DataId, pickDimensions } from "../dimensions/data_id.ts";
import { dimensionGroup } from "../dimensions/group.ts";
import type { DataIdInput } from "../dimensions/record_keys.ts";
import { fail } from "../result/mod.ts";
import { resolveDataIds } from "./data_ids.ts";
import { requireDatasetType } from "./dataset_types.ts";
import { expandDataIds } from "./expand.ts";
import { type Butler, sessionOf } from "./session.ts";

/** What a new dataset is. A `DatasetRef` is one too. */
export interface DatasetLabel {
  /** The name of its dataset type. */
  readonly type: string;
  /** Its data ID. */
  readonly dataId: DataIdInput;
  /** Its run, in place of the call's or the butler's. */
  readonly run?: string;
  /** Its UUID, if that is settled already. */
  readonly id?: string;
}

/** Where new datasets go, and how they get their UUIDs. */
export interface LabelOptions {
  /** The run, in place of the butler's. It must exist. */
  readonly run?: string;
  /** Tagged collections that they join, in place of the butler's. They must exist. */
  readonly tags?: readonly string[];
  /** The default is `unique`. */
  readonly idGeneration?: IdGeneration;
}

/** A dataset that is about to be registered. */
export interface NewDataset extends Subject {
  /** False if its UUID was given or computed, and so may have been seen before. */
  readonly isFresh: boolean;
}

/** The positions in a list of the items that share each key. */
export function positionsBy<A, Key>(items: readonly A[], keyOf: (item: A) => Key): Map<Key, number[]> {
  return Map.groupBy(items.keys(), (index) => keyOf(items[index]));
}

function newUuid(type: DatasetType, required: () => DataId, run: string, generation: IdGeneration): string {
  if (generation === "unique") return timeOrderedUuid(nowMilliseconds(), randomUuid());
  if (generation !== "dataId" && generation !== "dataIdAndRun") {
    fail("InvalidArgument", `idGeneration is "${generation}", not "unique", "dataId" or "dataIdAndRun"`);
  }
  return computedUuid(type.name, required(), generation === "dataId" ? undefined : run);
}

/** Checks labels against the repository, with a few look-ups for each dataset type. It writes nothing. */
export async function describeNewDatasets(
  butler: Butler,
  labels: readonly DatasetLabel[],
  { run: usualRun = butler.run, idGeneration = "unique" }: LabelOptions = {},
): Promise<NewDataset[]> {
  const { catalog } = sessionOf(butler);
  const datasets = new Array<NewDataset>(labels.length);
  for (const [name, positions] of positionsBy(labels, (label) => label.type)) {
    if (typeof name !== "string") {
      fail("InvalidArgument", `item ${positions[0] + 1} lacks its dataset type's name, "type"`);
    }
    if (name.includes(".")) fail("InvalidArgument", `"${name}" is a component, which cannot be stored by itself`);
    const type = await requireDatasetType(catalog, name);
    const group = dimensionGroup(butler.universe, type.dimensions);
    const dataIds = await resolveDataIds(butler, group, positions.map((at) => labels[at].dataId));
    (await expandDataIds(catalog, group, dataIds, false)).forEach(({ dataId, records }, index) => {
      const { id: given, run = usualRun } = labels[positions[index]];
      if (run === undefined) fail("NoCollections", "no run was given, here or on opening");
      const required = (): DataId => pickDimensions(dataId, group.required);
      const id = given === undefined ? newUuid(type, required, run, idGeneration) : toUuid(given);
      const isFresh = given === undefined && idGeneration === "unique";
      datasets[positions[index]] = { ref: Object.freeze({ id, type: name, dataId, run }), type, records, isFresh };
    });
  }
  return datasets;
}
