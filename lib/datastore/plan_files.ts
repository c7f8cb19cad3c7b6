/** Decides where existing files go in each store that takes them. */
import { acceptsFile, findFormat } from "../formats/mod.ts";
import { failOn, forEachFile, stat, TRANSFER_MODES, type TransferMode } from "../resource/mod.ts";
import { fail, type WorkOptions } from "../result/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import { describe, extension, format, storedPath, type Uri, withoutFragment } from "../uri/mod.ts";
import { checksumOfFile } from "./checksum.ts";
import type { Store, StoreContext } from "./datastore.ts";
import type { Subject } from "./naming.ts";
import { acceptingStores, type PlannedFile, policyFor } from "./plan.ts";

/**
 * How an ingested file gets into the datastore. Beside the modes of any transfer: `inplace` records a file that is
 * inside the root already, `direct` records the absolute URI of one that stays outside and is never deleted, and
 * `split` does whichever of the two applies. `auto` leaves files inside the root in place, and links or copies others.
 */
export type IngestMode = TransferMode | "inplace" | "direct" | "split";

/** A file that holds one or more datasets. */
export interface Arrival {
  readonly source: Uri;
  readonly subjects: readonly Subject[];
  /** By default, the formatter that a put would use. The file's extension must suit it. */
  readonly formatter?: string;
}

/** How files are to arrive. */
export interface ArrivalOptions extends WorkOptions {
  readonly mode: IngestMode;
  /** False records neither sizes nor checksums, and does not look at files that stay where they are. */
  readonly recordSizes?: boolean;
}

const INGEST_MODES: readonly string[] = [...TRANSFER_MODES, "inplace", "direct", "split"];

/** Refuses a mode that is not one. */
export function checkIngestMode(mode: string): void {
  if (INGEST_MODES.includes(mode)) return;
  const hint = didYouMean(String(mode), INGEST_MODES) || `; use one of ${INGEST_MODES.join(", ")}`;
  fail("InvalidArgument", `the transfer mode "${mode}" is unknown${hint}`);
}

/** As in the reference, `auto` looks at the whole batch: one file inside the root keeps all of them where they are. */
function modeFor(store: Store, arrivals: readonly Arrival[], mode: IngestMode): IngestMode {
  const isInside = ({ source }: Arrival): boolean => storedPath(store.root, source) !== undefined;
  return mode === "auto" && arrivals.some(isInside) ? "split" : mode;
}

/** The path to record for a file that stays where it is. */
export function keptPath(store: Store, source: Uri, mode: "inplace" | "direct" | "split"): string {
  const inside = mode === "direct" ? undefined : storedPath(store.root, source);
  if (inside === undefined && mode === "inplace") {
    fail("InvalidArgument", `"${describe(source)}" is not inside "${describe(store.root)}"; copy it, or use "direct"`);
  }
  if (inside === undefined && source.isTemporary) {
    fail("InvalidArgument", `"${describe(source)}" is temporary, so it must be copied or moved`);
  }
  return inside ?? format(source);
}

function place(context: StoreContext, store: Store, arrival: Arrival, mode: IngestMode, shared: boolean): PlannedFile {
  const { source, subjects } = arrival;
  const policy = policyFor(context, store, subjects[0]);
  const formatter = arrival.formatter ?? policy.formatter().name;
  const suffix = extension(source);
  const expected = findFormat(formatter, suffix, context.formats);
  if (source.fragment === "" && !acceptsFile(expected, suffix)) {
    const extensions = [expected.extension, ...expected.extensions ?? []].join(", ");
    fail("InvalidArgument", `"${describe(source)}" does not suit ${formatter}, whose files end in ${extensions}`);
  }
  const storageClass = policy.storageClass.name;
  const file = { store, datasetIds: subjects.map(({ ref }) => ref.id), formatter, storageClass };
  if (mode === "inplace" || mode === "direct" || mode === "split") {
    return { ...file, path: keptPath(store, source, mode) };
  }
  // A move may be made with a hard link, and two stores must not come to share one file that way.
  const origin = { source: withoutFragment(source), mode: mode === "move" && shared ? "copy" : mode } as const;
  return { ...file, path: policy.namer()(subjects[0]) + suffix, origin };
}

async function measure(context: StoreContext, arrival: Arrival, file: PlannedFile): Promise<PlannedFile> {
  const source = withoutFragment(arrival.source);
  const wanted = file.store.config.checksum === true;
  const checksum = wanted ? await checksumOfFile(context.storage, source) : undefined;
  if (file.origin !== undefined) return { ...file, checksum };
  const { size, isDir } = await stat(context.storage, source) ?? failOn("NotFound", "read", source);
  if (isDir) failOn("InvalidArgument", "read", source, "it is a folder");
  return { ...file, checksum, size };
}

/** Plans files for the permanent stores that accept their datasets. */
export async function planArrivals(
  context: StoreContext,
  arrivals: readonly Arrival[],
  { mode, recordSizes = true, signal }: ArrivalOptions,
): Promise<PlannedFile[]> {
  checkIngestMode(mode);
  const permanent = context.datastore.stores.filter((store) => store.memory === undefined);
  if (permanent.length === 0) fail("Unsupported", "an in-memory datastore takes no files; put their values");
  const modes = new Map(permanent.map((store) => [store, modeFor(store, arrivals, mode)]));
  const placed = arrivals.flatMap((arrival) => {
    const accepted = arrival.subjects.map((subject) => acceptingStores(context, permanent, subject));
    let stores = permanent.filter((store) => accepted.some((some) => some.includes(store)));
    const holders = mode === "inplace" ? stores.filter(({ root }) => storedPath(root, arrival.source)) : [];
    if (holders.length > 0) stores = holders;
    return stores.map((store) => {
      const subjects = arrival.subjects.filter((_, index) => accepted[index].includes(store));
      return { arrival, file: place(context, store, { ...arrival, subjects }, modes.get(store)!, stores.length > 1) };
    });
  });
  if (!recordSizes) return placed.map(({ file }) => ({ ...file, size: -1 }));
  return await forEachFile(placed, { signal }, ({ arrival, file }) => measure(context, arrival, file));
}
