/** Asks a server where the files of datasets are. */
import type { DatasetRef } from "../datasets/dataset.ts";
import { type Artifact, filePart } from "../datastore/datastore.ts";
import { zipMemberName } from "../datastore/zip_members.ts";
import { chunks, fail, isButlerError, mapConcurrently } from "../result/mod.ts";
import { makeUri, parse, type Uri } from "../uri/mod.ts";
import { type Connection, ITEMS_AT_ONCE } from "./connection.ts";
import { decodeFileRecord, type Fields, text } from "./wire/client_values.ts";

function toArtifact(datasetId: string, url: unknown, recorded: unknown): Artifact {
  // A `file:` or `s3:` URI would have us read, with our own rights, whatever the server chose.
  if (!/^https?:\/\//i.test(text(url))) fail("CorruptData", "it names a file by something that is no HTTP address");
  const record = decodeFileRecord(datasetId, recorded as Fields);
  // A download route does not say which part of the file is meant.
  const fragment = record.path.slice(filePart(record).length + 1);
  return { ...record, uri: makeUri({ ...parse(text(url), { forceDirectory: false }), fragment }), datastore: "server" };
}

/** Signed URLs where the files are in S3: anyone can fetch them, for an hour. */
function locateOne(connection: Connection, id: string): Promise<Artifact[]> {
  return connection.ask({
    path: `get_file/${encodeURIComponent(id)}`,
    decode: ({ artifact }: { artifact: { file_info: Fields[] } | null }) =>
      artifact === null ? [] : artifact.file_info.map((file) => toArtifact(id, file.url, file.datastoreRecords)),
  }).catch((thrown) => isButlerError(thrown, "DatasetNotFound") ? [] : Promise.reject(thrown));
}

/** URLs of the server's own, which need the token and do not expire during a long transfer. */
function locateMany(connection: Connection, ids: readonly string[]): Promise<Artifact[]> {
  return connection.ask({
    path: "file_transfer",
    body: { dataset_ids: ids },
    decode: ({ files }: { files: Record<string, Fields[]> }) =>
      ids.flatMap((id) => (files[id] ?? []).map((file) => toArtifact(id, file.url, file.file_info))),
  });
}

/** Each dataset in an archive has a URL of its own for it. With one URL, its directory is read once. */
function sharingArchives(artifacts: readonly Artifact[]): Artifact[] {
  const archives = new Map<string, Uri>();
  return artifacts.map((artifact) => {
    if (zipMemberName(artifact.uri) === undefined) return artifact;
    const path = filePart(artifact);
    const first = archives.get(path) ?? archives.set(path, artifact.uri).get(path)!;
    return { ...artifact, uri: makeUri({ ...first, fragment: artifact.uri.fragment }) };
  });
}

/** The files of those datasets that have any. */
export async function locateFiles(connection: Connection, refs: readonly DatasetRef[]): Promise<Artifact[]> {
  if (refs.length === 1) return await locateOne(connection, refs[0].id);
  const batches = chunks(refs.map(({ id }) => id), ITEMS_AT_ONCE);
  return sharingArchives((await mapConcurrently(batches, 1, (ids) => locateMany(connection, ids))).flat());
}
