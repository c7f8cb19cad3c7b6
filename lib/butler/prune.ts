/** Removes datasets and collections. The registry commits first; files go afterwards. */
import type { CollectionInfo, CollectionType } from "../datasets/collection.ts";
import { type DatasetRef, describeDataset } from "../datasets/dataset.ts";
import { emptyTrash, type TrashOptions, unstore } from "../datastore/trash.ts";
import type { Registry } from "../registry/registry.ts";
import { checkAborted, fail, type WorkOptions } from "../result/mod.ts";
import { exactly } from "../text/glob.ts";
import { toNames } from "./collections.ts";
import { type Butler, sessionOf, writableRegistry } from "./session.ts";
import { transact, type WriteSession } from "./transaction.ts";

/** How far datasets are removed. */
export interface PruneOptions extends WorkOptions {
  /** Takes them out of the tagged collections. The default is true. */
  readonly disassociate?: boolean;
  /** The tagged collections, in place of the butler's. */
  readonly tags?: readonly string[];
  /** Deletes their files. They stay registered. */
  readonly unstore?: boolean;
  /** Removes them from the repository altogether. It needs `disassociate` and `unstore`. */
  readonly purge?: boolean;
  /** A safeguard for a purge: it is refused unless every dataset is in this run. */
  readonly run?: string;
}

/** What goes with a collection. */
export interface PruneCollectionOptions extends WorkOptions {
  /** Deletes the files of the datasets in it. */
  readonly unstore?: boolean;
  /** Allows a run to be removed, with its datasets. It needs `unstore`. */
  readonly purge?: boolean;
  /** Takes it out of the chains that hold it. Otherwise they stop the removal. */
  readonly unlinkFromChains?: boolean;
}

/** Options of removing runs. */
export interface RemoveRunsOptions extends WorkOptions {
  /** Takes them out of the chains that hold them. Otherwise those stop the removal. */
  readonly unlinkFromChains?: boolean;
}

/** The collections of exactly these names. Nothing is removed by pattern: a caller lists what one matches first. */
export async function named(
  registry: Registry,
  names: readonly string[],
  type?: CollectionType,
): Promise<CollectionInfo[]> {
  const collections = await registry.collections(toNames(names).map(exactly), { parents: true });
  const found = new Set(collections.map(({ name }) => name));
  const pattern = names.find((name) => !found.has(name));
  if (pattern !== undefined) fail("InvalidArgument", `Cannot remove from "${pattern}": give names, not patterns`);
  const other = collections.find((collection) => collection.type !== (type ?? collection.type));
  if (other) fail("WrongCollectionType", `Cannot go on: "${other.name}" is a ${other.type} collection, not ${type}`);
  return collections;
}

/** Untags, unstores or purges datasets, all or none. */
export async function pruneDatasets(
  butler: Butler,
  refs: readonly DatasetRef[],
  options: PruneOptions = {},
): Promise<void> {
  const { disassociate = true, purge = false, tags = butler.tags } = options;
  await transact(butler, "prune datasets", async (_, session) => {
    const { registry } = session;
    if (purge && !(disassociate && options.unstore)) {
      fail("InvalidArgument", `Cannot prune datasets: "purge" needs both "disassociate" and "unstore"`);
    }
    const component = refs.find(({ type }) => type.includes("."));
    if (component) fail("InvalidArgument", `Cannot prune "${component.type}": a component goes with its parent`);
    if (disassociate && !purge) {
      if (tags.length === 0) {
        fail(
          "InvalidArgument",
          `Cannot prune datasets: give "tags" to take them out of, or set "disassociate" to false`,
        );
      }
      for (const { name } of await named(registry, tags, "TAGGED")) await registry.disassociate(name, refs);
    }
    const ids = [...new Set(refs.map(({ id }) => id))];
    if (purge && options.run !== undefined) {
      const stranger = (await registry.datasetsById(ids)).values().find(({ run }) => run !== options.run);
      if (stranger) {
        fail("Conflict", `Cannot purge ${describeDataset(stranger)}: only run "${options.run}" may lose any`);
      }
    }
    if (options.unstore) await unstore(session, ids, options);
    if (purge) await registry.removeDatasets(ids);
    checkAborted(options.signal);
  });
}

async function remove(
  session: WriteSession,
  collection: CollectionInfo,
  options: PruneCollectionOptions,
): Promise<void> {
  const { registry } = session;
  const { name, parents = [] } = collection;
  if (parents.length > 0 && !options.unlinkFromChains) {
    fail(
      "StillReferenced",
      `Cannot remove "${name}": the chain "${parents[0]}" holds it; take it out of its chains first`,
    );
  }
  for (const parent of parents) await registry.editChain(parent, "remove", [name]);
  if (options.unstore) {
    for (const member of await registry.collections([exactly(name)], { flatten: true })) {
      await unstore(session, await registry.datasetIdsIn(member.name), options);
    }
  }
  await registry.removeCollection(name);
  checkAborted(options.signal);
}

/** Finishes deletes that were committed and then interrupted, and gives the number of datasets that they held. */
export async function finishDeletes(butler: Butler, options: TrashOptions = {}): Promise<number> {
  writableRegistry(butler, "empty the trash");
  const session = sessionOf(butler);
  // Inside a transaction, the trash may hold what a rollback will bring back.
  return session.journal ? 0 : await emptyTrash(session, options);
}

/** Removes runs with their datasets and files, all or none. */
export async function removeRuns(
  butler: Butler,
  names: readonly string[],
  options: RemoveRunsOptions = {},
): Promise<void> {
  writableRegistry(butler, "remove runs");
  await finishDeletes(butler, { required: [] });
  await transact(butler, "remove runs", async (_, session) => {
    for (const run of await named(session.registry, names, "RUN")) {
      await remove(session, run, { ...options, unstore: true });
    }
  });
}

/** Removes a collection of any kind. */
export async function pruneCollection(
  butler: Butler,
  name: string,
  options: PruneCollectionOptions = {},
): Promise<void> {
  writableRegistry(butler, `remove "${name}"`);
  if (options.unstore) await finishDeletes(butler, { required: [] });
  await transact(butler, `remove "${name}"`, async (_, session) => {
    const [collection] = await named(session.registry, [name]);
    if (collection.type === "RUN" ? !(options.purge && options.unstore) : options.purge) {
      const rule = collection.type === "RUN" ? `a run needs both "purge" and "unstore"` : `"purge" is only for runs`;
      fail("InvalidArgument", `Cannot remove "${name}": ${rule}`);
    }
    await remove(session, collection, options);
  });
}
