/** Copies the files of datasets out of the repository. */
import { type DatasetRef, describeDataset } from "../datasets/dataset.ts";
import { type Artifact, filePart } from "../datastore/datastore.ts";
import { locate, preferredCopy } from "../datastore/locate.ts";
import { confined } from "../datastore/naming.ts";
import { openZipMember, zipMemberName } from "../datastore/zip_members.ts";
import {
  forEachFile,
  resolve,
  stageOne,
  type Storage,
  transferMany,
  type TransferMode,
  type TransferOptions,
  write,
} from "../resource/mod.ts";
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
  /** Adds `_butler_zip_index.json`, which says what the files are. A flat folder, zipped, can then be ingested. */
  readonly writeIndex?: boolean;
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

/** Puts files at their paths below a folder, and gives their new places. Those in zip archives are unpacked. */
export async function placeFiles(
  storage: Storage,
  byPath: ReadonlyMap<string, Artifact>,
  folder: Uri,
  options: TransferOptions,
): Promise<Uri[]> {
  const files = Array.from(byPath, ([path, artifact]) => ({ artifact, target: child(folder, path) }));
  const { plain = [], packed = [] } = Object.groupBy(
    files,
    ({ artifact }) => zipMemberName(artifact.uri) === undefined ? "plain" : "packed",
  );
  await transferMany(
    storage,
    plain.map(({ artifact, target }) => ({ source: withoutFragment(artifact.uri), target })),
    options,
  );
  await forEachFile(packed, options, async ({ artifact, target }) => {
    const member = await openZipMember(storage, artifact);
    const { pending } = await stageOne(storage, { target, content: member.chunks() });
    await pending.publish(options.overwrite ?? false).catch((thrown) =>
      pending.discard().then(() => Promise.reject(thrown))
    );
  });
  return files.map(({ target }) => target);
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
    const sharing = new Map<string, Artifact[]>();
    for (const artifact of (await requireArtifacts(butler, refs)).flat()) {
      const member = zipMemberName(artifact.uri);
      const whole = pathOutside(artifact, preservePath);
      const path = member === undefined ? whole : confined(whole.slice(0, whole.lastIndexOf("/") + 1) + member);
      const other = byPath.get(path) ?? artifact;
      if (
        filePart(other) !== filePart(artifact) ||
        (other.datastore !== artifact.datastore && format(other.uri) !== format(artifact.uri))
      ) {
        fail("AlreadyExists", `"${describe(other.uri)}" and "${describe(artifact.uri)}" would both become "${path}"`);
      }
      byPath.set(path, artifact);
      if (sharing.has(path)) sharing.get(path)!.push(artifact);
      else sharing.set(path, [artifact]);
    }
    const index = options.writeIndex &&
      await (await import("./exchange/index_files.ts")).indexFiles(butler, refs, sharing);
    const placed = await placeFiles(storage, byPath, folder, { ...options, mode });
    if (index) await write(storage, child(folder, index.name), index.bytes);
    return placed;
  });
}
