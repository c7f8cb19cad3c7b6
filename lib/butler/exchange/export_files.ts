/** Names the files of exported datasets, and puts them in the export's folder. */
import { type DatasetRef, describeDataset } from "../../datasets/dataset.ts";
import type { Artifact } from "../../datastore/datastore.ts";
import { storeOf } from "../../datastore/locate.ts";
import { artifactExtension } from "../../datastore/open_artifact.ts";
import { zipMemberName } from "../../datastore/zip_members.ts";
import type { TransferOptions } from "../../resource/mod.ts";
import { fail } from "../../result/mod.ts";
import { child, format, storedPath, type Uri } from "../../uri/mod.ts";
import { pathOutside, placeFiles, requireArtifacts } from "../retrieve.ts";
import { type Butler, sessionOf } from "../session.ts";
import type { Types } from "./definitions.ts";
import type { ExportedFile } from "./manifest.ts";
import { isOutsider, pathsForOutsiders } from "./paths.ts";

/** The one file of each dataset. */
export async function exportableArtifacts(butler: Butler, refs: readonly DatasetRef[]): Promise<Artifact[]> {
  return (await requireArtifacts(butler, refs)).map((copy, index) => {
    if (copy[0].component === undefined) return copy[0];
    const reason = "is stored in parts, which an export file cannot describe; use a zip archive or a transfer";
    return fail("Unsupported", `${describeDataset(refs[index])} ${reason}`);
  });
}

/** Names files where they are: as recorded, or by their absolute URIs. */
export function nameInPlace(
  butler: Butler,
  refs: DatasetRef[],
  artifacts: Artifact[],
  isAbsolute: boolean,
): ExportedFile[] {
  return artifacts.map((artifact, index) => {
    const { uri, path, formatter } = artifact;
    const store = storeOf(sessionOf(butler), artifact);
    if (zipMemberName(uri) !== undefined || store?.memory || (isAbsolute && store === undefined)) {
      const reason = 'has no lasting file of its own to point at; give a directory and the transfer mode "copy"';
      fail("Unsupported", `${describeDataset(refs[index])} ${reason}`);
    }
    return { refs: [refs[index]], path: isAbsolute ? format(uri) : path, formatter };
  });
}

/** Puts files in a folder, under their paths in the datastore where they have such. */
export async function copyOut(
  butler: Butler,
  datasets: { readonly refs: readonly DatasetRef[]; readonly types: Types; readonly artifacts: readonly Artifact[] },
  directory: Uri,
  options: TransferOptions,
): Promise<ExportedFile[]> {
  const { refs, types, artifacts } = datasets;
  const { storage } = sessionOf(butler);
  // Two stores of a chain can have different files at one path.
  const owners = new Map<string, string>();
  const items = artifacts.map((artifact, index) => {
    const isPacked = zipMemberName(artifact.uri) !== undefined;
    const own = isPacked || isOutsider(artifact) ? undefined : pathOutside(artifact, true);
    if (own !== undefined && !owners.has(own)) owners.set(own, artifact.datastore);
    return { ref: refs[index], artifact, isPacked, path: owners.get(own!) === artifact.datastore ? own : undefined };
  });
  const outsiders = items.filter(({ path }) => path === undefined);
  const names = await pathsForOutsiders(butler, types, outsiders.map(({ ref }) => ({ ref })));
  outsiders.forEach((item, index) => item.path = names[index] + artifactExtension(item.artifact));
  await placeFiles(storage, new Map(items.map(({ path, artifact }) => [path!, artifact])), directory, options);
  return items.map(({ ref, artifact, isPacked, path }) => {
    const fragment = isPacked ? "" : artifact.uri.fragment;
    return {
      refs: [ref],
      path: storedPath(directory, { ...child(directory, path!), fragment })!,
      formatter: artifact.formatter,
    };
  });
}
