/** Stores values. */
import type { DatasetRef } from "../datasets/dataset.ts";
import type { PlannedFile } from "../datastore/plan.ts";
import { planValue } from "../datastore/plan_values.ts";
import { checkAborted, during, type WorkOptions } from "../result/mod.ts";
import { type QuantumName, recordProducers } from "./provenance/quanta.ts";
import { type Butler, sessionOf, writableRegistry } from "./session.ts";
import { sharingCommits } from "./share_commits.ts";
import { storeDatasets } from "./store.ts";
import { type DatasetLabel, describeNewDatasets, type LabelOptions } from "./subjects.ts";
import { pinned } from "./transaction.ts";

/** A value, and the dataset that it is to be. */
export interface PutItem extends DatasetLabel {
  /** What its storage class holds: a plain object, a table, an image, text or bytes. */
  readonly value: unknown;
  /** The quantum that made it, in place of the call's. */
  readonly producer?: QuantumName;
}

/** Options of a put. */
export interface PutOptions extends LabelOptions, WorkOptions {
  /** The quantum that made the values, from `Provenance.addQuantum`. Its run must be theirs. */
  readonly producer?: QuantumName;
}

function actionOf(items: readonly PutItem[]): string {
  return items.length === 1 ? `put "${items[0]?.type}"` : `put ${items.length} datasets`;
}

/** Stores values in one transaction. */
export async function putValues(
  butler: Butler,
  items: readonly PutItem[],
  options: PutOptions = {},
): Promise<DatasetRef[]> {
  const action = actionOf(items);
  writableRegistry(butler, action);
  if (items.length === 0) return [];
  butler = pinned(butler);
  return await during(`Cannot ${action}`, async () => {
    const session = sessionOf(butler);
    const datasets = await describeNewDatasets(butler, items, options);
    const plans: PlannedFile[] = [];
    for (const [index, dataset] of datasets.entries()) {
      checkAborted(options.signal);
      plans.push(...await planValue(session, dataset, items[index].value));
    }
    const outputs = datasets.map(({ ref }, index) => ({ ref, producer: items[index].producer ?? options.producer }));
    await storeDatasets(butler, datasets, plans, {
      ...options,
      tags: options.tags ?? butler.tags,
      alongside: ({ registry }) => recordProducers(registry, outputs),
    });
    return datasets.map(({ ref }) => ref);
  });
}

const queues = new WeakMap<object, WeakMap<Butler, (item: PutItem) => Promise<DatasetRef>>>();

/** Stores one value. Puts that are made at the same time share a commit, and still fail one by one. */
export async function putValue(butler: Butler, item: PutItem, options: PutOptions = {}): Promise<DatasetRef> {
  const { run, producer, ...others } = options;
  if (Object.values(others).some((option) => option !== undefined)) {
    return (await putValues(butler, [item], options))[0];
  }
  // Each transaction has a session of its own, and its puts must not mix with those outside it.
  const session = sessionOf(butler);
  const ofSession = queues.get(session) ?? queues.set(session, new WeakMap()).get(session)!;
  if (!ofSession.has(butler)) {
    const writer = pinned(butler);
    ofSession.set(butler, sharingCommits((items) => putValues(writer, items)));
  }
  return await ofSession.get(butler)!({ ...item, run: item.run ?? run, producer });
}
