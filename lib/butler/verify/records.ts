/** Checks each record against its file. */
import type { ArtifactRecord, Ledger } from "../../datasets/ledger.ts";
import { checksumOf } from "../../datastore/checksum.ts";
import { type Artifact, filePart, ledgerOf, type Store } from "../../datastore/datastore.ts";
import { toArtifact } from "../../datastore/locate.ts";
import { realPlace, spellingsInside } from "../../datastore/real_places.ts";
import { openZipMember, zipMemberName } from "../../datastore/zip_members.ts";
import { forEachFile, placeOf, readChunks, stat } from "../../resource/mod.ts";
import { checkAborted, chunks, isButlerError, messageOf } from "../../result/mod.ts";
import { storedPath, withoutFragment } from "../../uri/mod.ts";
import { type Audit, FILES_PER_BATCH, type Finding, type Problem, withDatasets } from "./audit.ts";

/** What a look at a record's file showed: a problem, or perhaps a checksum that the record lacks. */
interface Look {
  readonly record: ArtifactRecord;
  readonly problem?: Problem;
  readonly detail?: string;
  readonly newChecksum?: string;
}

const FILES_HASHED_AT_ONCE = 8;

async function open(
  { storage }: Audit,
  artifact: Artifact,
): Promise<{ readonly size: number; chunks(): AsyncIterable<Uint8Array> } | undefined> {
  const file = withoutFragment(artifact.uri);
  const info = await stat(storage, file);
  if (info === undefined || info.isDir) return undefined;
  if (zipMemberName(artifact.uri) !== undefined) return await openZipMember(storage, { ...artifact, size: -1 });
  return { size: info.size, chunks: () => readChunks(storage, file) };
}

async function compare(audit: Audit, artifact: Artifact): Promise<Omit<Look, "record">> {
  const { checksums, addChecksums, signal } = audit.options;
  const file = await open(audit, artifact);
  if (file === undefined) return { problem: "missing", detail: "no file is there" };
  if (artifact.size >= 0 && file.size !== artifact.size) {
    return { problem: "size", detail: `it has ${file.size} bytes, but ${artifact.size} were recorded` };
  }
  if (!(artifact.checksum ? checksums : addChecksums)) return {};
  const actual = await checksumOf(async function* (): AsyncGenerator<Uint8Array> {
    for await (const chunk of file.chunks()) {
      checkAborted(signal);
      yield chunk;
    }
  }());
  if (!artifact.checksum) return { newChecksum: actual };
  return actual === artifact.checksum ? {} : { problem: "checksum", detail: "its checksum is not the recorded one" };
}

function lookAt(audit: Audit, store: Store, records: readonly ArtifactRecord[]): Promise<Look[]> {
  const { checksums, addChecksums, signal } = audit.options;
  const concurrency = checksums || addChecksums ? FILES_HASHED_AT_ONCE : undefined;
  return forEachFile(records, { signal, concurrency }, async (record): Promise<Look> => {
    try {
      return { record, ...await compare(audit, toArtifact(store, record)) };
    } catch (thrown) {
      if (isButlerError(thrown, "Aborted")) throw thrown;
      return {
        record,
        problem: isButlerError(thrown, "NotFound") ? "missing" : "unreadable",
        detail: messageOf(thrown),
      };
    }
  });
}

/** The looks whose records are still as they were: another writer may have pruned or replaced a dataset meanwhile. */
async function stillRecorded(ledger: Ledger, looks: readonly Look[]): Promise<Look[]> {
  const key = (record: ArtifactRecord): string => JSON.stringify(record);
  const current = new Set((await ledger.fetch(looks.map(({ record }) => record.datasetId))).map(key));
  return looks.filter(({ record }) => current.has(key(record)));
}

async function confirm(audit: Audit, store: Store, looks: readonly Look[]): Promise<Look[]> {
  const lasting = (some: readonly Look[]): Promise<Look[]> =>
    stillRecorded(ledgerOf(audit, store), some.filter(({ problem }) => problem !== undefined));
  // A dataset that was unstored and stored again has the same record as before, so its file gets a second look.
  return await lasting(await lookAt(audit, store, (await lasting(looks)).map(({ record }) => record)));
}

async function recordChecksums(audit: Audit, store: Store, looks: readonly Look[]): Promise<void> {
  const computed = looks.filter(({ newChecksum }) => newChecksum !== undefined);
  if (computed.length === 0) return;
  await audit.registry.transaction(async (registry) => {
    const ledger = ledgerOf({ registry }, store);
    const current = await stillRecorded(ledger, computed);
    await ledger.update(current.map(({ record, newChecksum }) => ({ ...record, checksum: newChecksum })));
  });
}

/** Notes the files that records reach under other names than their own, which would otherwise pass for strays. */
async function noteAliases(audit: Audit, store: Store, looks: readonly Look[]): Promise<void> {
  const inside = await spellingsInside(audit.storage, audit.stores);
  for (const { record, problem } of looks) {
    if (problem === "missing" || problem === "unreadable") continue;
    const { uri } = toArtifact(store, record);
    const real = await realPlace(audit.storage, uri);
    const named = withoutFragment(uri);
    for (const file of [named, ...inside(real)]) {
      const isForeign = file === named && !audit.stores.some(({ root }) => storedPath(root, file) !== undefined);
      if (storedPath(store.root, file) !== filePart(record) && !isForeign) audit.aliases.add(placeOf(file));
    }
  }
}

/** The records of every store whose files are missing or not as recorded. */
export async function* checkRecords(audit: Audit): AsyncGenerator<Finding[]> {
  let done = 0;
  for (const store of audit.stores) {
    for await (const scanned of ledgerOf(audit, store).scan()) {
      for (const records of chunks(scanned, FILES_PER_BATCH)) {
        const looks = await lookAt(audit, store, records);
        await noteAliases(audit, store, looks);
        await recordChecksums(audit, store, looks);
        audit.options.onProgress?.({ unit: "files", done: done += records.length });
        const findings = (await confirm(audit, store, looks)).map((
          { record: { path, datasetId }, problem, detail },
        ) => ({
          problem: problem!,
          path,
          datastore: store.ledgerName.datastore,
          datasetId,
          detail: detail!,
          repaired: false,
        }));
        yield await withDatasets(audit, findings);
      }
    }
  }
}
