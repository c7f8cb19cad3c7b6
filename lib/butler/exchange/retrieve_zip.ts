/** Packs the files of datasets into one archive, with an index that any Butler can ingest. */
import type { DatasetRef } from "../../datasets/dataset.ts";
import { type Artifact, filePart } from "../../datastore/datastore.ts";
import { openZipMember, zipMemberName } from "../../datastore/zip_members.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import { elementOf } from "../../dimensions/universe.ts";
import { writeZip } from "../../formats/zip.ts";
import { readChunks, resolve, type Storage, write } from "../../resource/mod.ts";
import { checkAborted, during, fail, type WorkOptions } from "../../result/mod.ts";
import { encodeText } from "../../text/decode.ts";
import { child, describe, type Uri, withoutFragment } from "../../uri/mod.ts";
import { pathOutside, requireArtifacts } from "../retrieve.ts";
import { type Butler, sessionOf } from "../session.ts";
import { distinctDatasets, type Types } from "./definitions.ts";
import { gatherRecords, travellingJoins } from "./gather_records.ts";
import type { RecordSets } from "./manifest.ts";
import { sortRefs } from "./order.ts";
import { archiveName, formatZipIndex, INDEX_NAME, type IndexedFile } from "./zip_index.ts";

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

/** The reference wants a list for every element that the data IDs involve, even an empty one. */
async function recordsFor(butler: Butler, refs: readonly DatasetRef[], types: Types): Promise<RecordSets> {
  const { universe } = butler;
  const gathered = await gatherRecords(butler, refs.map((ref) => ref.dataId), travellingJoins(universe));
  const { elements } = dimensionGroup(universe, [...types.values()].flatMap((type) => type.dimensions));
  const names = [...elements.filter((name) => elementOf(universe, name).kind !== "skypix"), ...gathered.keys()];
  return new Map(names.map((name) => [name, [...gathered.get(name)?.values() ?? []]]));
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
  const { universe } = butler;
  const { storage } = sessionOf(butler);
  const distinct = await distinctDatasets(butler, given);
  const refs = sortRefs(distinct.refs);
  if (refs.length === 0) fail("InvalidArgument", "no datasets were given");
  const named = await nameFiles(butler, refs);
  const files = new Map(Array.from(named, ([name, sharing]): [string, IndexedFile] => {
    return [name, { record: sharing[0], ids: sharing.map((artifact) => artifact.datasetId) }];
  }));
  const records = await recordsFor(butler, refs, distinct.types);
  const index = formatZipIndex(universe, { universe, types: [...distinct.types.values()], refs, records, files });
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
  const head = { name: INDEX_NAME, compress: true, content: (): Uint8Array[] => [encodeText(index)] };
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
