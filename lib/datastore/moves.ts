/** The sources of a move. They go after the commit, and never while they are what a dataset is read from. */
import type { DatasetRef } from "../datasets/dataset.ts";
import { forEachFile, placeOf, removeMany, stat, statMany } from "../resource/mod.ts";
import { fail } from "../result/mod.ts";
import { describe, format, storedPath, type Uri, withoutFragment } from "../uri/mod.ts";
import { checksumOfFile } from "./checksum.ts";
import type { ReadyFile } from "./commit.ts";
import type { StoreContext, WriteContext } from "./datastore.ts";
import { type Copy, locate, storeOf } from "./locate.ts";
import { realPlace, spellingsInside } from "./real_places.ts";
import { unused } from "./trash.ts";

/** A file to be moved, and the datasets in it. */
export interface MovedFile {
  readonly source: Uri;
  readonly refs: readonly DatasetRef[];
}

/** Removes sources once the transaction has committed, apart from any that is a dataset's file by any spelling. */
export function removeSourcesLater(context: WriteContext, moved: readonly Uri[], files: readonly ReadyFile[]): void {
  const { storage, datastore: { stores } } = context;
  // Behind a linked folder, a source outside the root can be its own target.
  const targets = new Set(
    files.flatMap(({ plan: { origin }, staged }) =>
      staged?.inPlace && origin && "source" in origin ? placeOf(origin.source) : []
    ),
  );
  const sources = moved.filter((uri) => !targets.has(placeOf(uri)));
  context.journal.afterCommit.push(async (registry) => {
    const inside = await spellingsInside(storage, stores);
    const spellings = await forEachFile(sources, {}, async (uri) => [uri, ...inside(await realPlace(storage, uri))]);
    let free = spellings.flat();
    for (const store of stores) free = await unused(registry, store, free);
    const isFree = new Set(free.map(format));
    await removeMany(storage, sources.filter((_, index) => spellings[index].every((uri) => isFree.has(format(uri)))));
  });
}

/**
 * Makes the transaction fail if a source is written to before the commit. Until then it may share its bytes with the
 * stored file, and afterwards it is removed.
 */
export async function watchSources({ storage, journal }: WriteContext, sources: readonly Uri[]): Promise<void> {
  const before = await statMany(storage, sources);
  journal.beforeCommit.push(async () => {
    const now = await statMany(storage, sources);
    const changed = sources.find((_, at) => now[at] && JSON.stringify(now[at]) !== JSON.stringify(before[at]));
    if (changed === undefined) return;
    fail("Conflict", `Cannot move "${describe(changed)}": it changed before the commit; give each file its own name`);
  });
}

/** Whether a dataset's copies hold the bytes of a source in files of their own. */
async function areCopiesOf(context: StoreContext, source: Uri, copies: readonly Copy[]): Promise<boolean> {
  const { storage } = context;
  const [real, info] = await Promise.all([realPlace(storage, source), stat(storage, source)]);
  for (const artifact of copies.flat()) {
    const file = withoutFragment(artifact.uri);
    const isOwn = storedPath(storeOf(context, artifact)!.root, file) !== undefined &&
      placeOf(await realPlace(storage, file)) !== placeOf(real);
    if (!isOwn || info === undefined || (await stat(storage, file))?.size !== info.size) return false;
    if (await checksumOfFile(storage, file) !== await checksumOfFile(storage, source)) return false;
  }
  return true;
}

/** What a move left behind when it was interrupted after its commit: the sources that are stored, byte for byte. */
export async function leftoverSources(context: StoreContext, files: readonly MovedFile[]): Promise<Uri[]> {
  const located = (await locate(context, files.flatMap(({ refs }) => refs))).values();
  const stored = files.map(({ source, refs }) => ({ source, copies: refs.map(() => located.next().value!) }));
  const verdicts = await forEachFile(stored, {}, async ({ source, copies }) => {
    if (copies.length === 0 || copies.some((some) => some.length === 0)) return false;
    const distinct = new Map(copies.flat().map((copy) => [format(copy[0].uri), copy]));
    return await areCopiesOf(context, source, [...distinct.values()]);
  });
  return files.filter((_, index) => verdicts[index]).map(({ source }) => source);
}
