import { checkAborted } from "../result/mod.ts";
import { child, dirname, isLocal, type Uri } from "../uri/mod.ts";
import { failOn, type PendingFile, temporaryName, type TransferMode } from "./port.ts";
import { type BatchOptions, exists, forEachFile, stat } from "./read.ts";
import { discard, placeOf, publish, stage, type StagedFile, stageOne } from "./staging.ts";
import type { Storage } from "./storage.ts";
import { type Journal, journaled, type Transaction } from "./transaction.ts";
import { remove, removeMany } from "./write.ts";

/** How files are transferred. */
export interface TransferOptions extends BatchOptions {
  /** The default is `copy`. */
  readonly mode?: TransferMode;
  /** Whether a file at the target is replaced. By default it causes `AlreadyExists`. */
  readonly overwrite?: boolean;
  /** Undoes the transfer if this transaction fails. The source of a `move` then stays until it succeeds. */
  readonly transaction?: Transaction;
}

interface Pair {
  readonly source: Uri;
  readonly target: Uri;
}

async function copyOver(storage: Storage, source: Uri, target: Uri): Promise<number> {
  const { pending } = await stageOne(storage, { source, target, mode: "copy" });
  await pending.publish(true);
  return pending.size;
}

async function snapshot(storage: Storage, uri: Uri): Promise<PendingFile | undefined> {
  const adapter = storage.adapterFor(uri);
  if (adapter.snapshot) return await adapter.snapshot(uri);
  if (!await exists(storage, { ...uri, dirLike: false })) return undefined;
  const copy = child(dirname(uri), temporaryName());
  const drop = (): Promise<void> => remove(storage, copy);
  const size = await copyOver(storage, uri, copy);
  return { size, discard: drop, publish: () => copyOver(storage, copy, uri).then(drop) };
}

/** Notes how to take the files back, keeping what they are about to replace. */
async function prepareUndo(storage: Storage, files: StagedFile[], overwrite: boolean, journal: Journal): Promise<void> {
  const earlier = new Map<StagedFile, PendingFile>();
  journal.undo.push(async () => {
    const added = files.filter((file) => file.state === "published" && !earlier.has(file));
    await forEachFile(
      [...earlier],
      {},
      ([file, old]) => file.state === "published" ? old.publish(true) : old.discard(),
    );
    await removeMany(storage, added.map((file) => file.target));
  });
  await forEachFile(overwrite ? files : [], {}, async (file) => {
    const old = await snapshot(storage, file.target);
    if (old === undefined) return;
    earlier.set(file, old);
    journal.clear.set(Symbol(), old.discard);
  });
}

/** A source waits for the end of its transaction, and what is written there meanwhile is another file. */
async function removalIfUnchanged(storage: Storage, source: Uri): Promise<() => Promise<void>> {
  const before = await stat(storage, source);
  return async () => {
    const now = await stat(storage, source);
    if (now === undefined || (now.size === before?.size && now.modified === before.modified)) {
      await remove(storage, source);
    }
  };
}

/** The files of a batch go in parallel, so none may depend on another. */
function refuseRepeats(pairs: readonly Pair[]): void {
  const seen = new Set<string>();
  for (const { target } of pairs) {
    if (seen.has(placeOf(target))) failOn("InvalidArgument", "write", target, "it is the target of two transfers");
    seen.add(placeOf(target));
  }
  for (const { source, target } of pairs) {
    if (seen.has(placeOf(source)) && placeOf(source) !== placeOf(target)) {
      failOn("InvalidArgument", "transfer", source, "it is also the target of another transfer in the batch");
    }
  }
}

/** Transfers files, all of them or none. A `move` removes its sources last, so that a crash loses nothing. */
export function transferMany(storage: Storage, pairs: readonly Pair[], options: TransferOptions = {}): Promise<void> {
  const { mode = "copy", overwrite = false, transaction, signal, concurrency } = options;
  return journaled(transaction, async (journal) => {
    checkAborted(signal);
    refuseRepeats(pairs);
    const requests = pairs.map(({ source, target }) => ({ source, target, mode }));
    for (const { source } of mode === "move" ? pairs : []) {
      if (!storage.adapterFor(source).remove) failOn("Unsupported", "move", source, `it is read-only; use "copy"`);
    }
    const isSingle = pairs.length === 1;
    // Progress follows the slow step: a local file is written when it is staged, and a remote one when it is published.
    const isStagingSlow = isSingle || pairs.every(({ target }) => isLocal(target));
    const files = isSingle ? [await stageOne(storage, requests[0], options)] : await stage(storage, requests, {
      signal,
      concurrency,
      onProgress: isStagingSlow ? options.onProgress : undefined,
    });
    try {
      // A lone file appears in one step or not at all, so only something larger can have to take it back.
      if (transaction || !isSingle) await prepareUndo(storage, files.filter((f) => !f.inPlace), overwrite, journal);
      const onProgress = isStagingSlow ? undefined : options.onProgress;
      const [refused] = await publish(storage, files, { overwrite, signal, concurrency, onProgress });
      if (refused) failOn("AlreadyExists", "write", refused.target, `it already exists; "overwrite" replaces it`);
    } finally {
      await discard(files);
    }
    const moved = mode === "move" ? pairs.filter((_, index) => !files[index].inPlace) : [];
    await forEachFile(moved, { concurrency }, async ({ source }) => {
      const removal = transaction ? await removalIfUnchanged(storage, source) : () => remove(storage, source);
      journal.clear.set(placeOf(source), removal);
    });
    // A name that was moved away from and then filled again holds a new file, which must stay.
    for (const { target, inPlace } of files) if (!inPlace) journal.clear.set(placeOf(target), () => Promise.resolve());
  });
}
