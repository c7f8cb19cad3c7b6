/** Finds files that no record names. */
import { nowMilliseconds, randomUuid } from "../../adapters/environment.ts";
import { filePart, ledgerOf, type Store } from "../../datastore/datastore.ts";
import type { Registry } from "../../registry/registry.ts";
import { shutOutWriters } from "../../registry/writers.ts";
import {
  type FoundFile,
  listFiles,
  mayBeInUse,
  placeOf,
  removeEmptyFolders,
  statMany,
  transferMany,
} from "../../resource/mod.ts";
import { child, format, storedPath } from "../../uri/mod.ts";
import { type Audit, FILES_PER_BATCH, type Finding, writesHaveEnded } from "./audit.ts";
import { foreignFileTest, STRAYS_FOLDER } from "./foreign_files.ts";

async function* batchesOf<A>(items: AsyncIterable<A>): AsyncGenerator<A[]> {
  let batch: A[] = [];
  for await (const item of items) {
    if (batch.push(item) < FILES_PER_BATCH) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

/** The files that no store has a record of, not even in its trash. */
async function unrecorded(audit: Audit, registry: Registry, files: readonly FoundFile[]): Promise<FoundFile[]> {
  let left = files.filter(({ uri }) => !audit.aliases.has(placeOf(uri)));
  for (const store of audit.stores) {
    for (const spell of [({ uri }: FoundFile) => storedPath(store.root, uri), ({ uri }: FoundFile) => format(uri)]) {
      const paths = left.map(spell);
      const owners = await ledgerOf({ registry }, store).owners(paths.filter((path) => path !== undefined));
      const recorded = new Set<string | undefined>(owners.map(filePart));
      left = left.filter((_, index) => !recorded.has(paths[index]));
    }
  }
  return left;
}

/** For each file, text that changes when it does; undefined once it is gone. */
async function versionsOf({ storage, options }: Audit, files: readonly FoundFile[]): Promise<(string | undefined)[]> {
  const found = await statMany(storage, files.map(({ uri }) => uri), { signal: options.signal });
  return found.map((info) => info && JSON.stringify(info));
}

/** A file is stray if it is unrecorded and unchanged after every transaction that could have written it has ended. */
async function confirm(
  audit: Audit,
  store: Store,
  suspects: readonly FoundFile[],
  aside: string,
): Promise<FoundFile[]> {
  const { storage, options: { repair, signal } } = audit;
  const before = new Map((await versionsOf(audit, suspects)).map((version, index) => [suspects[index], version]));
  if (!await writesHaveEnded(audit, `${suspects.length} of the files without a record`)) return [];
  async function strays(registry: Registry): Promise<FoundFile[]> {
    const files = await unrecorded(audit, registry, suspects);
    const after = await versionsOf(audit, files);
    return files.filter((file, index) => after[index] !== undefined && after[index] === before.get(file));
  }
  if (!repair) return await strays(audit.registry);
  return await audit.registry.transaction(async (registry) => {
    // A retry of the write that left a stray takes its name over.
    await shutOutWriters(registry.context, ["dataset"]);
    const files = await strays(registry);
    const moves = files.map(({ uri, path }) => ({ source: uri, target: child(store.root, aside + path) }));
    await transferMany(storage, moves, { mode: "move", signal });
    await removeEmptyFolders(storage, store.root, files.map(({ uri }) => uri));
    return files;
  });
}

/** The strays of every store. Links to folders are not followed: what is behind them is not the datastore's. */
export async function* checkStrays(audit: Audit): AsyncGenerator<Finding[]> {
  const { storage, stores, options: { repair = false, signal } } = audit;
  const time = new Date(nowMilliseconds()).toISOString().replace(/[-:]|\.\d+/g, "");
  const aside = `${STRAYS_FOLDER}/${time}-${randomUuid().slice(0, 8)}/`;
  for (const store of new Map(stores.toReversed().map((store) => [placeOf(store.root), store])).values()) {
    const isForeign = await foreignFileTest(audit, store);
    const listing = listFiles(storage, store.root, { followLinks: false, includeTemporary: true, signal });
    for await (const files of batchesOf(listing)) {
      const suspects: FoundFile[] = [];
      for (const file of await unrecorded(audit, audit.registry, files)) {
        if (!mayBeInUse(file.path) && !await isForeign(file)) suspects.push(file);
      }
      if (suspects.length === 0) continue;
      yield (await confirm(audit, store, suspects, aside)).map(({ path, size }) => ({
        problem: "stray",
        path,
        datastore: store.ledgerName.datastore,
        detail: `no record names its ${size} bytes${repair ? `; moved to "${aside}${path}"` : ""}`,
        repaired: repair,
      }));
    }
  }
}
