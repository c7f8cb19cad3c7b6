/** Opens a dataset's file for a reader that wants only a part of it. */
import type { DatasetType } from "../datasets/dataset.ts";
import type { Artifact } from "../datastore/datastore.ts";
import { artifactExtension, openArtifact } from "../datastore/open_artifact.ts";
import type { ByteSource } from "../formats/mod.ts";
import { type Butler, sessionOf } from "./session.ts";

/** The file's bytes, whose ranges are fetched as they are asked for, and an extension such as `.fits.gz`. */
export async function openStored(
  butler: Butler,
  type: DatasetType,
  file: Artifact,
): Promise<{ source: ByteSource; extension: string }> {
  const source = await openArtifact(sessionOf(butler), file, { type, whole: false });
  return { source, extension: artifactExtension(file) };
}
