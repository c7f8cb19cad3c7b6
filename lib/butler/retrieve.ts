/** Copies the files of datasets out of the repository. */
import { type DatasetRef, describeDataset } from "../datasets/dataset.ts";
import { type Artifact, filePart } from "../datastore/datastore.ts";
import { locate, preferredCopy } from "../datastore/locate.ts";
import { confined } from "../datastore/naming.ts";
import { resolve, transferMany, type TransferMode } from "../resource/mod.ts";
import { during, fail, type WorkOptions } from "../result/mod.ts";
import {
  child,
  describe,
  format,
  joinStored,
  parse,
  relativeToPathRoot,
  type Uri,
  withoutFragment,
} from "../uri/mod.ts";
import { type Butler, sessionOf } from "./session.ts";

/** Options of retrieving files. */
export interface RetrieveOptions extends WorkOptions {
  /** Any mode but `move`. The default is `copy`. */
  readonly transfer?: Exclude<TransferMode, "move">;
  /** False drops the folders that the files have in the datastore. */
  readonly preservePath?: boolean;
  /** Replaces files at the destination. By default they are an error. */
  readonly overwrite?: boolean;
}

/** The files of datasets that must be stored, from a permanent datastore where there is one. */
export async function requireArtifacts(butler: Butler, refs: readonly DatasetRef[]): Promise<(readonly Artifact[])[]> {
  const session = sessionOf(butler);
  return (await locate(session, refs)).map((copies, index) =>
    preferredCopy(session, copies) ?? fail("DatasetNotFound", `no datastore has ${describeDataset(refs[index])}`)
  );
}

/** Where a file goes below a destination. One that lies outside the datastore keeps its whole path. */
export function pathOutside(artifact: Artifact, preservePath: boolean): string {
  const path = relativeToPathRoot(joinStored(parse("/"), filePart(artifact)));
  return confined(preservePath ? path : path.slice(path.lastIndexOf("/") + 1));
}

/** Copies or links files into a folder, which is made if need be, and gives their new places. */
export function retrieveArtifacts(
  butler: Butler,
  refs: readonly DatasetRef[],
  destination: Uri | string,
  options: RetrieveOptions = {},
): Promise<Uri[]> {
  const { transfer: mode = "copy", preservePath = true } = options;
  return during("Cannot retrieve artifacts", async () => {
    if (mode as TransferMode === "move") fail("InvalidArgument", "a move would take them from the datastore; use copy");
    const { storage } = sessionOf(butler);
    const folder = resolve(storage, destination, { forceDirectory: true });
    const byPath = new Map<string, Artifact>();
    for (const artifact of (await requireArtifacts(butler, refs)).flat()) {
      const path = pathOutside(artifact, preservePath);
      const other = byPath.get(path) ?? artifact;
      if (
        filePart(other) !== filePart(artifact) ||
        (other.datastore !== artifact.datastore && format(other.uri) !== format(artifact.uri))
      ) {
        fail("AlreadyExists", `"${describe(other.uri)}" and "${describe(artifact.uri)}" would both become "${path}"`);
      }
      byPath.set(path, artifact);
    }
    const pairs = [...byPath].map(([path, { uri }]) => ({ source: withoutFragment(uri), target: child(folder, path) }));
    await transferMany(storage, pairs, { ...options, mode });
    return pairs.map(({ target }) => target);
  });
}
