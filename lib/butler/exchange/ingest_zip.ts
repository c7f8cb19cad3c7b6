/** Takes an archive into the datastore as one file, from which its datasets are then read. */
import { type DatasetRef, type DatasetType, describeDataset } from "../../datasets/dataset.ts";
import type { ArtifactRecord } from "../../datasets/ledger.ts";
import type { Store } from "../../datastore/datastore.ts";
import type { PlannedFile } from "../../datastore/plan.ts";
import { checkIngestMode, type IngestMode, keptPath } from "../../datastore/plan_files.ts";
import { zipFragment } from "../../datastore/zip_members.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import { isDimension, type Universe } from "../../dimensions/universe.ts";
import { readZip, type ZipMember } from "../../formats/zip.ts";
import { openSource, resolve } from "../../resource/mod.ts";
import { during, fail, type WorkOptions } from "../../result/mod.ts";
import { decodeText } from "../../text/decode.ts";
import { describe, keepingHashes, storedPath, type Uri } from "../../uri/mod.ts";
import { type Butler, sessionOf, writableRegistry } from "../session.ts";
import {
  checkNamespace,
  conformType,
  define,
  matchTypes,
  refuseUniverse,
  sameNames,
  standardizeRef,
  type Types,
} from "./definitions.ts";
import { planWithRecords, storesFor } from "./plan_transfer.ts";
import { type Receipt, receive, storedIds, warningsAbout } from "./receive.ts";
import { archiveName, INDEX_NAME, parseZipIndex, type ZipIndex } from "./zip_index.ts";

/** How to ingest an archive. */
export interface IngestZipOptions extends WorkOptions {
  /** How the archive gets into the datastore, as for `ingest`. The default is `auto`. */
  readonly transfer?: IngestMode;
  /** Passes over the datasets that are stored already. By default they are a `Conflict`. */
  readonly skipExisting?: boolean;
  /** False demands that the repository has the dataset types already. */
  readonly registerDatasetTypes?: boolean;
  /** False ignores the dimension records in the archive. */
  readonly transferDimensions?: boolean;
  /** Checks the archive, tells what would happen, and changes nothing. */
  readonly dryRun?: boolean;
}

const MOST_INDEX_BYTES = 500_000_000;

/** The index, after checking it against the archive's own directory. */
async function readIndex(universe: Universe, members: ReadonlyMap<string, ZipMember>): Promise<ZipIndex> {
  const file = members.get(INDEX_NAME) ?? fail("CorruptData", `it has no ${INDEX_NAME}, so no Butler wrote it`);
  if (file.size > MOST_INDEX_BYTES) fail("LimitExceeded", `its index has more than ${MOST_INDEX_BYTES} bytes`);
  const index = parseZipIndex(universe, decodeText(await file.read()));
  const described = new Set(index.refs.map((ref) => ref.id));
  for (const [name, { record, ids }] of index.files) {
    const { size } = members.get(name) ?? fail("CorruptData", `its index lists "${name}", which is not in it`);
    if (record.size >= 0 && record.size !== size) {
      fail("CorruptData", `"${name}" has ${size} bytes, not ${record.size}`);
    }
    if (!ids.every((id) => described.has(id))) fail("CorruptData", `its index does not say what "${name}" holds`);
  }
  return index;
}

function carryType({ universe: from }: ZipIndex, to: Universe, type: DatasetType): DatasetType {
  const isKnown = type.dimensions.every((name) => isDimension(to, name));
  const fits = isKnown &&
    (from.version === to.version || sameNames(dimensionGroup(to, type.dimensions).required, type.dimensions));
  return fits ? conformType(to, type) : refuseUniverse(type, from, to);
}

function placeIn(
  store: Store,
  archive: Uri,
  name: string,
  mode: IngestMode,
): Pick<PlannedFile, "store" | "path" | "origin"> {
  const how = mode === "auto" && storedPath(store.root, archive) !== undefined ? "inplace" : mode;
  if (how === "inplace" || how === "direct" || how === "split") return { store, path: keptPath(store, archive, how) };
  return { store, path: `zips/${name.slice(0, 4)}/${name}`, origin: { source: archive, mode: how } };
}

function plan(
  butler: Butler,
  types: Types,
  index: ZipIndex,
  coming: readonly DatasetRef[],
  archive: Uri,
  mode: IngestMode,
): PlannedFile[] {
  const stores = new Map(coming.map((ref) => [ref.id, storesFor(butler, types, ref)]));
  const records = [...index.files].flatMap(([name, { record, ids }]) =>
    ids.map((datasetId): ArtifactRecord => ({ ...record, datasetId, path: zipFragment(name) }))
  );
  const takers = new Set([...stores.values()].flat());
  const name = archiveName(index.files.keys());
  return Array.from(takers, (store) => {
    // A move may be made with a hard link, and two stores must not come to share one file that way.
    const place = placeIn(store, archive, name, mode === "move" && takers.size > 1 ? "copy" : mode);
    return planWithRecords(place, records.filter(({ datasetId }) => stores.get(datasetId)?.includes(store)));
  });
}

async function ingest(butler: Butler, archive: Uri, options: IngestZipOptions): Promise<Receipt> {
  const { transfer = "auto", registerDatasetTypes = true, transferDimensions = true, signal } = options;
  const { universe } = butler;
  checkIngestMode(transfer);
  const index = await readIndex(universe, await readZip(await openSource(sessionOf(butler).storage, archive)));
  if (index.refs.length > 0) checkNamespace(index.universe, universe);
  const types = await matchTypes(
    butler,
    index.types.map((type) => carryType(index, universe, type)),
    registerDatasetTypes,
  );
  const packed = new Set([...index.files.values()].flatMap(({ ids }) => ids));
  const all = index.refs.map((ref) => {
    const type = types.get(ref.type) ?? fail("CorruptData", `its index does not define "${ref.type}"`);
    return standardizeRef(universe, type, ref);
  });
  const refs = all.filter(({ id }) => packed.has(id));
  const stored = await storedIds(butler, refs);
  const [present, added] = [true, false].map((isStored) => refs.filter(({ id }) => stored.has(id) === isStored));
  if (present.length > 0 && !options.skipExisting) {
    fail("Conflict", `${present.length} of its datasets are stored already, such as ${describeDataset(present[0])}`);
  }
  const files = plan(butler, types, index, added, archive, transfer);
  if (!options.dryRun && added.length > 0) {
    const collections = Array.from(
      new Set(refs.map((ref) => ref.run)),
      (name) => ({ name, type: "RUN" as const, children: [] }),
    );
    await define(butler, { types, collections, records: transferDimensions ? index.records : new Map() });
    await receive(butler, { refs, files, moved: transfer === "move" ? [archive] : [] }, signal);
  }
  options.onProgress?.({ unit: "datasets", done: refs.length, total: refs.length });
  const skipped = all.filter(({ id }) => !packed.has(id));
  return { added, present, skipped, warnings: warningsAbout(skipped) };
}

/** Ingests the datasets of an archive, all or none. */
export function ingestZip(butler: Butler, zip: Uri | string, options: IngestZipOptions): Promise<Receipt> {
  if (!options.dryRun) writableRegistry(butler, "ingest a zip archive");
  const archive = resolve(sessionOf(butler).storage, keepingHashes(zip));
  return during(`Cannot ingest "${describe(archive)}"`, () => ingest(butler, archive, options));
}
