/** Drops datasets from collections, and removes those that nothing holds any more. */
import type { DatasetRef } from "../../datasets/dataset.ts";
import { unstore } from "../../datastore/trash.ts";
import { lockHolders } from "../../registry/provenance.ts";
import { requireStoredType } from "../../registry/stored_types.ts";
import { checkAborted, fail, type WorkOptions } from "../../result/mod.ts";
import { named } from "../prune.ts";
import type { Butler } from "../session.ts";
import { transact } from "../transaction.ts";
import { type DatasetName, requireDatasets } from "./quanta.ts";

/** Where datasets are dropped from. */
export interface UnlinkOptions extends WorkOptions {
  /** Runs and tagged collections. By default they are the ones that a put adds to: the butler's run and its tags. */
  readonly collections?: readonly string[];
}

/** What became of unlinked datasets. */
export interface Unlinked {
  /** Those that nothing else held. They are gone, with their files. */
  readonly freed: readonly DatasetRef[];
  /** Those that another collection still holds. They stay in their runs. */
  readonly kept: readonly DatasetRef[];
}

/** Unlinks datasets in one transaction. A dataset cannot be without its run, so it leaves that only when it is freed. */
export function unlink(butler: Butler, datasets: readonly DatasetName[], options: UnlinkOptions): Promise<Unlinked> {
  const action = "unlink datasets";
  return transact(butler, action, async (_, session) => {
    const { registry } = session;
    const { collections: names = [butler.run ?? [], butler.tags].flat() } = options;
    if (names.length === 0) fail("NoCollections", `Cannot ${action}: no collections were given, here or on opening`);
    const refs = await requireDatasets(registry, datasets, action);
    for (const { name, type } of await named(registry, names)) {
      if (type === "TAGGED") await registry.disassociate(name, refs);
      else if (type !== "RUN") fail("WrongCollectionType", `Cannot ${action}: "${name}" is a ${type} collection`);
    }
    const held = new Set<string>();
    for (const [type, some] of Map.groupBy(refs, (ref) => ref.type)) {
      const stored = await requireStoredType(registry.context, type);
      for (const [id, holder] of await lockHolders(registry.context, stored, some.map((ref) => ref.id))) {
        if (!names.includes(holder)) held.add(id);
      }
    }
    const { kept = [], freed = [] } = Object.groupBy(refs, ({ id }) => held.has(id) ? "kept" : "freed");
    const ids = freed.map((ref) => ref.id);
    await unstore(session, ids, options);
    await registry.removeDatasets(ids);
    checkAborted(options.signal);
    return { freed, kept };
  });
}
