/** The one way in for new datasets: put, ingest, import and transfer all end here. */
import { describeDataset } from "../datasets/dataset.ts";
import { commitFiles, withStagedFiles } from "../datastore/commit.ts";
import { locate } from "../datastore/locate.ts";
import { removeSourcesLater, watchSources } from "../datastore/moves.ts";
import type { PlannedFile } from "../datastore/plan.ts";
import { checkAborted, fail, type WorkOptions } from "../result/mod.ts";
import type { Uri } from "../uri/mod.ts";
import { type Butler, sessionOf } from "./session.ts";
import type { NewDataset } from "./subjects.ts";
import { transact, type WriteSession } from "./transaction.ts";

type Registrant = Pick<NewDataset, "ref" | "isFresh">;

/** What else happens when datasets are stored. */
export interface StoreOptions extends WorkOptions {
  /** Tagged collections that they join. */
  readonly tags?: readonly string[];
  /** The sources to remove after the commit. */
  readonly moved?: readonly Uri[];
  /** More work for the same transaction, once the datasets are registered. */
  readonly alongside?: (session: WriteSession) => Promise<void> | void;
}

/** A dataset whose UUID was given may be registered already, as long as it is not stored. */
async function register(session: WriteSession, datasets: readonly Registrant[]): Promise<string[]> {
  const fresh = datasets.filter(({ isFresh }) => isFresh).map(({ ref }) => ref);
  const known = datasets.filter(({ isFresh }) => !isFresh).map(({ ref }) => ref);
  if (fresh.length > 0) await session.registry.insertDatasets(fresh, "fail");
  if (known.length === 0) return [];
  const seen = new Set<string>();
  const twice = known.find(({ id }) => seen.size === seen.add(id).size);
  if (twice) fail("Conflict", `${describeDataset(twice)} is given twice`);
  const added = await session.registry.insertDatasets(known, "skip");
  const registered = known.filter(({ id }) => !added.has(id));
  const stored = (await locate(session, registered)).findIndex((copies) => copies.length > 0);
  if (stored >= 0) fail("Conflict", `${describeDataset(registered[stored])} is already stored`);
  return [...seen];
}

/** Writes planned files, and registers and records their datasets in one transaction: all of it happens, or none. */
export function storeDatasets(
  butler: Butler,
  datasets: readonly Registrant[],
  plans: readonly PlannedFile[],
  { tags = [], moved = [], alongside, signal, onProgress }: StoreOptions = {},
): Promise<void> {
  // A local file is written when it is staged, and a remote one when it is published.
  const isLocal = plans.every(({ store }) => store.root.scheme === "file");
  const [staging, publishing] = isLocal ? [{ signal, onProgress }, { signal }] : [{ signal }, { signal, onProgress }];
  const isNested = sessionOf(butler).journal !== undefined;
  return withStagedFiles(
    sessionOf(butler),
    plans,
    staging,
    (files) =>
      transact(butler, "store datasets", async (_, session) => {
        const knownIds = await register(session, datasets);
        for (const tag of tags) await session.registry.associate(tag, datasets.map(({ ref }) => ref));
        await alongside?.(session);
        if (moved.length > 0) removeSourcesLater(session, moved, files);
        if (moved.length > 0 && isNested) await watchSources(session, moved);
        await commitFiles(session, files, knownIds, publishing);
        checkAborted(signal);
      }),
  );
}
