/** Packs the files of datasets into one archive, with an index that any Butler can ingest. */
import type { DatasetRef } from "../../datasets/dataset.ts";
import { type Artifact, filePart } from "../../datastore/datastore.ts";
import { openZipMember, zipMemberName } from "../../datastore/zip_members.ts";
import { writeZip } from "../../formats/zip.ts";
import { readChunks, resolve, type Storage, write } from "../../resource/mod.ts";
import { checkAborted, during, fail, type WorkOptions } from "../../result/mod.ts";
import { child, describe, type Uri, withoutFragment } from "../../uri/mod.ts";
import { pathOutside, requireArtifacts } from "../retrieve.ts";
import { type Butler, sessionOf } from "../session.ts";
import { distinctDatasets } from "./definitions.ts";
import { indexFiles } from "./index_files.ts";
import { sortRefs } from "./order.ts";
import { archiveName } from "./zip_index.ts";

/** How to write an archive. */
export interface RetrieveZipOptions extends WorkOptions {
  /** False refuses to replace an archive of the same name. */
  readonly overwrite?: boolean;
}

/** The artifacts that share each file, by the file's name in the archive. */
async function nameFiles(butler: Butler, refs: readonly DatasetRef[]): Promise<Map<string, Artifact[]>> {
  const artifacts = (await requireArtifacts(butler, refs)).flat();
  const placeOf = (artifact: Artifact): string =>
    `${artifact.datastore}\0${filePart(artifact)}\0${zipMemberName(artifact.uri)}`;
  const files = new Map<string, Artifact[]>();
  for (const sharing of Map.groupBy(artifacts, placeOf).values()) {
    const [{ datasetId, uri, component }] = sharing;
    const packed = zipMemberName(uri);
    // The name ends up in a fragment, where these characters would not stand for themselves.
    const plain = (packed ?? pathOutside(sharing[0], false)).replace(/[%#?/\\]/g, "_");
    const usual = packed === undefined ? `${datasetId.slice(0, 8)}-${plain}` : plain;
    files.set(files.has(usual) ? `${datasetId}-${component ?? ""}${plain}` : usual, sharing);
  }
  return files;
}

async function* contentOf(storage: Storage, artifact: Artifact): AsyncGenerator<Uint8Array> {
  const { uri, size } = artifact;
  const isPacked = zipMemberName(uri) !== undefined;
  let length = 0;
  for await (
    const chunk of isPacked
      ? (await openZipMember(storage, artifact)).chunks()
      : readChunks(storage, withoutFragment(uri))
  ) {
    length += chunk.length;
    yield chunk;
  }
  if (size >= 0 && length !== size) {
    fail("CorruptData", `"${describe(uri)}" has ${length} bytes, but ${size} were recorded`);
  }
}

async function pack(
  butler: Butler,
  given: readonly DatasetRef[],
  folder: Uri | string,
  options: RetrieveZipOptions,
): Promise<Uri> {
  const { overwrite = true, signal, onProgress } = options;
  const { storage } = sessionOf(butler);
  const refs = sortRefs((await distinctDatasets(butler, given)).refs);
  if (refs.length === 0) fail("InvalidArgument", "no datasets were given");
  const named = await nameFiles(butler, refs);
  const index = await indexFiles(butler, refs, named);
  const members = Array.from(named, ([name, [artifact]], done) => ({
    name,
    compress: false,
    content(): AsyncIterable<Uint8Array> {
      checkAborted(signal);
      onProgress?.({ unit: "files", done, total: named.size });
      return contentOf(storage, artifact);
    },
  }));
  const archive = child(resolve(storage, folder, { forceDirectory: true }), archiveName(named.keys()));
  const head = { name: index.name, compress: true, content: (): Uint8Array[] => [index.bytes] };
  await write(storage, archive, writeZip([head, ...members]), { overwrite });
  onProgress?.({ unit: "files", done: named.size, total: named.size });
  return archive;
}

/** Writes an archive into a folder, whole or not at all, and gives its URI. */
export function retrieveZip(
  butler: Butler,
  refs: readonly DatasetRef[],
  folder: Uri | string,
  options: RetrieveZipOptions,
): Promise<Uri> {
  return during("Cannot write a zip archive", () => pack(butler, refs, folder, options));
}
