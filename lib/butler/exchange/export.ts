/** Writes an export file, and perhaps the files that it names. */
import type { CollectionPattern } from "../../datasets/collection.ts";
import type { DatasetRef } from "../../datasets/dataset.ts";
import type { DataId } from "../../dimensions/data_id.ts";
import type { DimensionRecord } from "../../dimensions/record.ts";
import { elementOf, fieldOfDimension, hasTable, keyDimensions } from "../../dimensions/universe.ts";
import { exists, failOn, resolve, TRANSFER_MODES, type TransferMode, write } from "../../resource/mod.ts";
import { checkAborted, during, fail, type WorkOptions } from "../../result/mod.ts";
import { exactly } from "../../text/glob.ts";
import { encodeText } from "../../text/decode.ts";
import { extension, join, type Uri } from "../../uri/mod.ts";
import { matchDatasetTypes } from "../dataset_types.ts";
import { type Butler, sessionOf } from "../session.ts";
import { distinctDatasets } from "./definitions.ts";
import { copyOut, exportableArtifacts, nameInPlace } from "./export_files.ts";
import { addRecord, type Gathered, gatherRecords, travellingJoins } from "./gather_records.ts";
import type { ExportedFile, RecordSets } from "./manifest.ts";
import { readMemberships } from "./memberships.ts";
import { compareBy, sortCollections, sortRefs } from "./order.ts";
import { formatExport } from "./write_export.ts";

/** What goes into an export. */
export interface ExportSelection {
  /** Datasets, with their types, runs and records. */
  readonly datasets?: readonly DatasetRef[];
  /** Data IDs whose records are wanted. */
  readonly dataIds?: readonly DataId[];
  /** Further records, as queries give them, by the name of their element. */
  readonly records?: Readonly<Record<string, readonly DimensionRecord[]>>;
  /** Collections, with a chain's list of children, and the tags and validity ranges of the exported datasets. */
  readonly collections?: readonly CollectionPattern[];
  /** The only elements whose records come with `datasets` and `dataIds`; by default, all. */
  readonly elements?: readonly string[];
}

/** How exported files get into the directory. `direct` leaves them where they are, and writes their absolute URIs. */
export type ExportMode = Exclude<TransferMode, "move"> | "direct";

/** Where an export goes. */
export interface ExportOptions extends WorkOptions {
  /** The folder for the export file and the datasets' files. */
  readonly directory?: Uri | string;
  /** The export file, `export.yaml` by default. A relative name is taken within `directory`. */
  readonly filename?: Uri | string;
  /** Without it, no file is copied, and paths are written as the datastore records them. */
  readonly transfer?: ExportMode;
  /** Whether datasets' files that are in the directory already are replaced. The export file always is. */
  readonly overwrite?: boolean;
  /** Changes the path or formatter that is written for each file. */
  readonly rewrite?: (file: ExportedFile) => ExportedFile;
}

/** What an export wrote. */
export interface Exported {
  /** The export file. */
  readonly file: Uri;
  /** Its datasets, by type, run and data ID. */
  readonly datasets: readonly DatasetRef[];
}

async function selectRecords(butler: Butler, selection: ExportSelection, refs: DatasetRef[]): Promise<RecordSets> {
  const { universe } = butler;
  const wanted = selection.elements?.map((name) => elementOf(universe, name).name);
  const isWanted = (name: string): boolean => wanted?.includes(name) ?? true;
  const dataIds = wanted?.length === 0 ? [] : [...refs.map((ref) => ref.dataId), ...selection.dataIds ?? []];
  const found = await gatherRecords(butler, dataIds, travellingJoins(universe).filter(({ name }) => isWanted(name)));
  const gathered: Gathered = new Map([...found].filter(([name]) => isWanted(name)));
  for (const [name, records] of Object.entries(selection.records ?? {})) {
    for (const record of records) addRecord(gathered, elementOf(universe, name), record);
  }
  const elements = [...universe.elements.values()].filter((element) => gathered.has(element.name) && hasTable(element));
  return new Map(elements.map((element) => {
    const key = keyDimensions(element).map((name) => fieldOfDimension(element, name));
    return [element.name, [...gathered.get(element.name)!.values()].sort(compareBy(key))];
  }));
}

function checkMode(transfer: string | undefined, directory: Uri | undefined): void {
  if (transfer === undefined || transfer === "direct" || transfer === "auto") return;
  const modes = [...TRANSFER_MODES.filter((mode) => mode !== "move"), "direct"];
  if (!modes.includes(transfer)) {
    fail("InvalidArgument", `it cannot use the mode "${transfer}"; use ${modes.join(", ")}`);
  }
  if (directory === undefined) fail("InvalidArgument", `the mode "${transfer}" needs a directory`);
}

async function* encoded(pieces: Iterable<string>): AsyncGenerator<Uint8Array> {
  for (const text of pieces) yield encodeText(text);
}

async function save(butler: Butler, selection: ExportSelection, options: ExportOptions): Promise<Exported> {
  const { storage, catalog } = sessionOf(butler);
  const { filename = "export.yaml", transfer, overwrite = false, rewrite, signal, onProgress } = options;
  const directory = options.directory === undefined
    ? undefined
    : resolve(storage, options.directory, { forceDirectory: true });
  const file = directory === undefined ? resolve(storage, filename) : join(directory, filename);
  if (!/^\.ya?ml$/i.test(extension(file))) failOn("Unsupported", "write", file, "an export's name ends in .yaml");
  checkMode(transfer, directory);

  const distinct = await distinctDatasets(butler, selection.datasets ?? []);
  const refs = sortRefs(distinct.refs);
  const types = [...new Set(refs.map((ref) => ref.type))].map((name) => distinct.types.get(name)!);
  const artifacts = await exportableArtifacts(butler, refs);
  const records = await selectRecords(butler, selection, refs);
  const listed = await catalog.collections([
    ...new Set(selection.collections),
    ...[...new Set(refs.map((ref) => ref.run))].map(exactly),
  ]);
  const collections = sortCollections(listed.map((info) => ({ ...info, doc: info.doc || undefined })));
  const memberships = await readMemberships(catalog, collections, types, refs);

  checkAborted(signal);
  // The export file comes last, so one that exists names only files that are whole.
  const files = directory === undefined || transfer === undefined || transfer === "direct"
    ? nameInPlace(butler, refs, artifacts, transfer === "direct")
    : await copyOut(butler, { ...distinct, refs, artifacts }, directory, {
      mode: transfer,
      overwrite,
      signal,
      onProgress,
    });
  const { universe } = butler;
  const manifest = {
    universe,
    records,
    collections,
    types,
    memberships,
    files: rewrite ? files.map((some) => rewrite(some)) : files,
  };
  await write(storage, file, encoded(formatExport(universe, manifest)));
  return { file, datasets: refs };
}

/** Exports a selection. It changes nothing in the repository. */
export function exportDatasets(butler: Butler, selection: ExportSelection, options: ExportOptions): Promise<Exported> {
  return during("Cannot export", () => save(butler, selection, options));
}

/** Which calibrations to export. */
export interface CalibrationExportOptions extends WorkOptions {
  /** Calibration collections and chains, by name or glob; by default, all. */
  readonly collections?: readonly CollectionPattern[];
  /** Calibration dataset types, by name or glob; by default, all. */
  readonly datasetTypes?: readonly string[];
  /** The default is `auto`, which links files where it can. */
  readonly transfer?: ExportMode;
}

/** Exports calibration collections with their datasets, and the chains above them, into a new folder. */
export async function exportCalibrations(
  butler: Butler,
  folder: Uri | string,
  options: CalibrationExportOptions,
): Promise<Exported> {
  const { storage, catalog } = sessionOf(butler);
  const orAll = <A>(patterns: readonly A[] = []): readonly (A | string)[] => patterns.length > 0 ? patterns : ["*"];
  const directory = resolve(storage, folder, { forceDirectory: true });
  if (await exists(storage, directory)) failOn("AlreadyExists", "export to", directory);
  const found = await catalog.collections(orAll(options.collections), { flatten: true, includeChains: true });
  const certifying = found.filter(({ type }) => type === "CALIBRATION").map(({ name }) => name);
  const types = await matchDatasetTypes(catalog, orAll(options.datasetTypes));
  const datasets: DatasetRef[][] = [];
  for (const type of types.filter(({ isCalibration }) => isCalibration && certifying.length > 0)) {
    datasets.push((await catalog.associations(type, certifying)).map(({ ref }) => ref));
  }
  // A chain can be imported only where all of its children exist.
  const chains = found.filter(({ type }) => type === "CHAINED").flatMap(({ name, children }) => [name, ...children]);
  const { transfer = "auto", signal, onProgress } = options;
  const selection = { datasets: datasets.flat(), collections: [...certifying, ...chains] };
  return exportDatasets(butler, selection, { directory, transfer, signal, onProgress });
}
