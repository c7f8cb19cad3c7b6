/** Finds the files of datasets. */
import type { DatasetRef } from "../datasets/dataset.ts";
import type { ArtifactRecord } from "../datasets/ledger.ts";
import { joinStored } from "../uri/mod.ts";
import { type Artifact, ledgerOf, type Store, type StoreContext } from "./datastore.ts";

/** One store's files of one dataset: a single file, or one per component. It is never empty. */
export type Copy = readonly Artifact[];

/** A record with the place of its file. */
export function toArtifact(store: Store, record: ArtifactRecord): Artifact {
  return { ...record, uri: joinStored(store.root, record.path), datastore: store.ledgerName.datastore };
}

/** For each dataset, its copies in reading order; none if it is not stored. It does not look at the files. */
export async function locate(context: StoreContext, refs: readonly DatasetRef[]): Promise<Copy[][]> {
  const { stores, askServer } = context.datastore;
  const copies = new Map<string, Artifact[][]>(refs.map(({ id }) => [id, []]));
  function add(artifact: Artifact): void {
    const known = copies.get(artifact.datasetId)!;
    const copy = known.find(([first]) => first.datastore === artifact.datastore);
    if (copy) copy.push(artifact);
    else known.push([artifact]);
  }
  if (refs.length === 0) return [];
  if (askServer) (await askServer([...new Map(refs.map((ref) => [ref.id, ref])).values()])).forEach(add);
  for (const store of stores) {
    for (const record of await ledgerOf(context, store).fetch([...copies.keys()])) add(toArtifact(store, record));
  }
  return refs.map(({ id }) => copies.get(id)!);
}

/** The store that holds a copy; none for a served repository. */
export function storeOf({ datastore }: StoreContext, artifact: Artifact): Store | undefined {
  return datastore.stores.find((store) => store.ledgerName.datastore === artifact.datastore);
}

/** The copy to tell others about: the first that outlives this process, or else the first. */
export function preferredCopy(context: StoreContext, copies: readonly Copy[]): Copy | undefined {
  return copies.find(([first]) => storeOf(context, first)?.memory === undefined) ?? copies[0];
}
