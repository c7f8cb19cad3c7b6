/** Gives the bytes of a stored file, checked against its record. */
import type { DatasetType } from "../datasets/dataset.ts";
import { type ByteSource, bytesSource } from "../formats/mod.ts";
import { openSource, read } from "../resource/mod.ts";
import { fail } from "../result/mod.ts";
import { extension, isLocal, parse, type Uri } from "../uri/mod.ts";
import { cachedCopy, cacheFor } from "./cache.ts";
import { type Artifact, setting, type StoreContext } from "./datastore.ts";
import { storeOf } from "./locate.ts";
import { lookUp } from "./lookup.ts";
import { policyOf } from "./policy.ts";
import { openZipMember, zipMemberName } from "./zip_members.ts";

/** How a file is going to be read. */
export interface Access {
  readonly type: DatasetType;
  /** Whether all of it is needed, so that one request is best. Otherwise ranges are fetched as they are asked for. */
  readonly whole: boolean;
}

/** Past this size a decoder fetches what it needs itself, and can stop at a bad header. */
const MOST_READ_AT_ONCE = 16 << 20;

/** The extension of a stored file, such as `.fits.gz`. */
export function artifactExtension({ path, uri }: Artifact): string {
  if (uri.fragment.startsWith("zip-path=")) return extension(parse(`/${uri.fragment.slice("zip-path=".length)}`));
  // A served file's URL need not end in its name.
  return extension(uri) || extension(parse(path, { forceAbsolute: false }));
}

function checkSize({ size }: Artifact, actual: number): void {
  if (size >= 0 && actual !== size) fail("CorruptData", `the file has ${actual} bytes, but ${size} were recorded`);
}

async function openAt({ storage }: StoreContext, artifact: Artifact, uri: Uri, whole: boolean): Promise<ByteSource> {
  const isRecorded = artifact.size >= 0;
  const source = whole && (!isLocal(uri) || (isRecorded && artifact.size <= MOST_READ_AT_ONCE))
    ? bytesSource(await read(storage, uri))
    : await openSource(storage, uri, isLocal(uri) || !isRecorded ? undefined : artifact.size);
  checkSize(artifact, source.size);
  return source;
}

async function openCached(context: StoreContext, artifact: Artifact, access: Access): Promise<ByteSource | undefined> {
  const store = storeOf(context, artifact);
  const cache = cacheFor(context.storage, store?.config.cached);
  if (cache === undefined) return undefined;
  const choice = store && lookUp(store.cacheable, policyOf(context, store, { type: access.type }).subject);
  if ((choice ?? setting(store?.config.cached, "default")) === false) return undefined;
  // A cache that is full, unwritable or damaged must not fail a read that the store can serve.
  return await cachedCopy(context.storage, cache, artifact, access.whole)
    .then((copy) => copy && openAt(context, artifact, copy, access.whole))
    .catch(() => undefined);
}

/** Opens a stored file. One whose size is not the recorded one is refused. */
export async function openArtifact(context: StoreContext, artifact: Artifact, access: Access): Promise<ByteSource> {
  const { uri } = artifact;
  if (zipMemberName(uri) !== undefined) {
    return bytesSource(await (await openZipMember(context.storage, artifact)).read());
  }
  const cached = isLocal(uri) || uri.scheme === "mem" ? undefined : await openCached(context, artifact, access);
  return cached ?? await openAt(context, artifact, uri, access.whole);
}
