/** Decides where the files of another repository go in this one's stores. Their records come along as they are. */
import type { DatasetRef } from "../../datasets/dataset.ts";
import type { ArtifactRecord } from "../../datasets/ledger.ts";
import { type Artifact, filePart, type Store } from "../../datastore/datastore.ts";
import type { Copy } from "../../datastore/locate.ts";
import { acceptingStores, type PlannedFile } from "../../datastore/plan.ts";
import type { Storage, TransferMode } from "../../resource/mod.ts";
import { fail } from "../../result/mod.ts";
import { extension, format, parse, withoutFragment } from "../../uri/mod.ts";
import { pathOutside } from "../retrieve.ts";
import { type Butler, sessionOf } from "../session.ts";
import type { Types } from "./definitions.ts";
import { isOutsider, pathsForOutsiders } from "./paths.ts";

/**
 * How the files of a transfer travel. `auto` links where it can, and points at files that the source only points at.
 * `unsafe_direct` points at all of them, so they vanish when the source removes them.
 */
export type TransferFromMode = Exclude<TransferMode, "move"> | "unsafe_direct";

/** A dataset with its files in the source. */
export interface Cargo {
  readonly ref: DatasetRef;
  readonly copy: Copy;
  /** Whether those files can be found at the same URIs later. */
  readonly isLasting: boolean;
}

interface Part {
  readonly ref: DatasetRef;
  readonly artifact: Artifact;
  readonly isLasting: boolean;
}

/** The permanent stores that take a dataset, which must be at least one. */
export function storesFor(butler: Butler, types: Types, ref: DatasetRef): Store[] {
  const session = sessionOf(butler);
  const permanent = session.datastore.stores.filter(({ memory }) => memory === undefined);
  return acceptingStores(session, permanent, { ref, type: types.get(ref.type)!, records: {} });
}

/** The plan for a file whose records are given. The path of each is only its fragment. */
export function planWithRecords(
  place: Pick<PlannedFile, "store" | "path" | "origin">,
  records: readonly ArtifactRecord[],
): PlannedFile {
  const { formatter, storageClass } = records[0];
  return { ...place, formatter, storageClass, datasetIds: records.map((record) => record.datasetId), records };
}

function recordOf({ artifact }: Part): ArtifactRecord {
  const { datasetId, path, formatter, storageClass, component, checksum, size } = artifact;
  return { datasetId, path: path.slice(filePart(artifact).length), formatter, storageClass, component, checksum, size };
}

function staysPut({ artifact, isLasting }: Part, mode: TransferFromMode): boolean {
  if (mode === "unsafe_direct" && !isLasting) {
    fail("Unsupported", `"${artifact.path}" has no lasting URI to point at; use "copy"`);
  }
  return mode === "unsafe_direct" || (mode === "auto" && isLasting && isOutsider(artifact));
}

/** Equal for the datasets of one file. The reference's server drops the bucket from a path, so the size counts too. */
function fileKey({ artifact }: Part): string {
  const { datastore, path, size, checksum } = artifact;
  const file = filePart(artifact);
  return [datastore, file, ...(file === path && datastore === "server" ? [size, checksum] : [])].join("\0");
}

/** Plans each file once for each store, under the path that it has in the source. */
export async function planTransfer(
  target: Butler,
  types: Types,
  cargo: readonly Cargo[],
  mode: TransferFromMode,
  from: Storage,
): Promise<PlannedFile[]> {
  const parts = cargo.flatMap(({ ref, copy, isLasting }) =>
    storesFor(target, types, ref).flatMap((store) => copy.map((artifact) => ({ store, ref, artifact, isLasting })))
  );
  const files = [...Map.groupBy(parts, ({ store }) => store).values()]
    .flatMap((some) => [...Map.groupBy(some, fileKey).values()])
    .map((sharing) => {
      const [first] = sharing;
      const [source, stays] = [withoutFragment(first.artifact.uri), staysPut(first, mode)];
      const path = stays ? format(source) : isOutsider(first.artifact) ? undefined : pathOutside(first.artifact, true);
      return { ...first, path, origin: stays ? undefined : { source, mode: mode as TransferMode, from }, sharing };
    });
  const unnamed = files.filter(({ path }) => path === undefined);
  const wanted = unnamed.map(({ ref, artifact }) => ({ ref, component: artifact.component }));
  (await pathsForOutsiders(target, types, wanted)).forEach((name, index) => {
    unnamed[index].path = name + extension(parse(filePart(unnamed[index].artifact), { forceAbsolute: false }));
  });
  return files.map(({ store, path, origin, sharing }) =>
    planWithRecords({ store, path: path!, origin }, sharing.map(recordOf))
  );
}
