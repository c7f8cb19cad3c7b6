/** Hands out the stored files of datasets as they are, without decoding them. */
import type { DatasetRef } from "../datasets/dataset.ts";
import type { Artifact } from "../datastore/datastore.ts";
import { locate, preferredCopy } from "../datastore/locate.ts";
import { openZipMember, zipMemberName } from "../datastore/zip_members.ts";
import { makeStorage, openSource, presign, type StorageOptions } from "../resource/mod.ts";
import { isLocal, parse, relativeToPathRoot, type Uri } from "../uri/mod.ts";
import { isOutsider } from "./exchange/paths.ts";
import { type Butler, sessionOf } from "./session.ts";

const LOCAL_CHUNK = 1 << 20;
const REMOTE_CHUNK = 8 << 20;

/** A file, or one member of an archive. */
export interface OpenFile {
  readonly size: number;
  /** The bytes from `start` up to but not including `end`, in bounded memory. */
  chunks(start: number, end: number): AsyncIterable<Uint8Array>;
}

/** Reaches files without the registry. */
export interface FileAccess {
  open(uri: Uri): Promise<OpenFile>;
  /** An address at which the store itself hands the file out for some seconds, if it can. */
  presign(uri: Uri, seconds: number): Promise<string | undefined>;
}

/** The files of each dataset; none if it is not stored. */
export async function storedFiles(butler: Butler, refs: readonly DatasetRef[]): Promise<(readonly Artifact[])[]> {
  const session = sessionOf(butler);
  return (await locate(session, refs)).map((copies) => preferredCopy(session, copies) ?? []);
}

/** A relative path under which another repository can keep a copy of the file. */
export function portablePath(artifact: Artifact): string {
  const { path, uri } = artifact;
  // Clients take equal paths for one file, so the bucket stays. A login before it does not.
  const place = uri.netloc.replace(/^.*@/, "").replaceAll(":", "_");
  const outside = (): string => [place, relativeToPathRoot(parse(path))].filter(Boolean).join("/");
  return zipMemberName(uri) ?? (isOutsider(artifact) ? outside() : path);
}

async function* slice(chunks: AsyncIterable<Uint8Array>, start: number, end: number): AsyncIterable<Uint8Array> {
  let at = 0;
  for await (const chunk of chunks) {
    if (at + chunk.length > start) yield chunk.subarray(Math.max(0, start - at), end - at);
    if ((at += chunk.length) >= end) return;
  }
}

/** Access with these settings. It does no IO. */
export function fileAccess(options: StorageOptions): FileAccess {
  const storage = makeStorage(options);
  return {
    async open(uri: Uri): Promise<OpenFile> {
      if (zipMemberName(uri) !== undefined) {
        const member = await openZipMember(storage, { uri, size: -1 });
        return { size: member.size, chunks: (start, end) => slice(member.chunks(), start, end) };
      }
      const { size, read } = await openSource(storage, uri);
      const step = isLocal(uri) ? LOCAL_CHUNK : REMOTE_CHUNK;
      return {
        size,
        async *chunks(start: number, end: number): AsyncIterable<Uint8Array> {
          for (let at = start; at < end; at += step) yield await read(at, Math.min(end, at + step));
        },
      };
    },
    presign: async (uri, seconds) =>
      uri.scheme === "s3" && zipMemberName(uri) === undefined ? await presign(storage, uri, "GET", seconds) : undefined,
  };
}
