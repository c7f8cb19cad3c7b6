/** Moving datasets between repositories. The code behind each function loads on first use. */
import type { CalibrationExportOptions, Exported, ExportOptions, ExportSelection } from "../butler/exchange/export.ts";
import type { ImportOptions } from "../butler/exchange/import.ts";
import type { IngestZipOptions } from "../butler/exchange/ingest_zip.ts";
import type { Receipt } from "../butler/exchange/receive.ts";
import type { RetrieveZipOptions } from "../butler/exchange/retrieve_zip.ts";
import type { DatasetSupply, TransferFromOptions } from "../butler/exchange/transfer.ts";
import type { Butler } from "../butler/session.ts";
import type { DatasetRef } from "../datasets/dataset.ts";
import type { DataId } from "../dimensions/data_id.ts";
import { type Effect, effect } from "../result/mod.ts";
import type { Uri } from "../uri/mod.ts";
import { checked, toList, toRefs } from "./arguments.ts";
import * as Shapes from "./shapes.ts";

export type { ExportMode } from "../butler/exchange/export.ts";
export type { ExportedFile } from "../butler/exchange/manifest.ts";
export type { TransferFromMode } from "../butler/exchange/plan_transfer.ts";
export type { CalibrationExportOptions, Exported, ExportOptions, ExportSelection, ImportOptions };
export type { DatasetSupply, IngestZipOptions, Receipt, RetrieveZipOptions, TransferFromOptions };

function toSupply(datasets: DatasetSupply): DatasetSupply {
  return Symbol.asyncIterator in Object(datasets) ? datasets : toRefs(datasets as readonly DatasetRef[]);
}

function toSelection(given: ExportSelection): ExportSelection {
  const selection = checked(given, Shapes.SELECTION);
  return { ...selection, datasets: selection.datasets && toRefs(selection.datasets) };
}

/** Writes datasets, records and collections to a YAML file that either program can import, and perhaps their files. */
export function exportDatasets(
  butler: Butler,
  selection: ExportSelection,
  options: ExportOptions = {},
): Effect<Exported> {
  return effect(async () =>
    (await import("../butler/exchange/export.ts")).exportDatasets(
      butler,
      toSelection(selection),
      checked(options, Shapes.EXPORT),
    )
  );
}

/** Exports calibration collections with their datasets and validity ranges into a folder that does not exist yet. */
export function exportCalibrations(
  butler: Butler,
  directory: Uri | string,
  options: CalibrationExportOptions = {},
): Effect<Exported> {
  return effect(async () =>
    (await import("../butler/exchange/export.ts")).exportCalibrations(
      butler,
      directory,
      checked(options, Shapes.EXPORT_CALIBRATIONS),
    )
  );
}

/** Adds what an export describes and the repository lacks, in batches. Run again, it finishes or changes nothing. */
export function importDatasets(butler: Butler, options: ImportOptions = {}): Effect<Receipt> {
  return effect(async () =>
    (await import("../butler/exchange/import.ts")).importDatasets(butler, checked(options, Shapes.IMPORT))
  );
}

/** Packs the files of datasets, with an index, into one zip archive in a folder, and gives the archive's URI. */
export function retrieveZip(
  butler: Butler,
  refs: readonly DatasetRef[],
  folder: Uri | string,
  options: RetrieveZipOptions = {},
): Effect<Uri> {
  return effect(async () =>
    (await import("../butler/exchange/retrieve_zip.ts")).retrieveZip(
      butler,
      toRefs(refs),
      folder,
      checked(options, Shapes.RETRIEVE_ZIP),
    )
  );
}

/** Registers the datasets of an archive that either program wrote, all or none. The archive stays one file. */
export function ingestZip(butler: Butler, zip: Uri | string, options: IngestZipOptions = {}): Effect<Receipt> {
  return effect(async () =>
    (await import("../butler/exchange/ingest_zip.ts")).ingestZip(butler, zip, checked(options, Shapes.INGEST_ZIP))
  );
}

/**
 * Copies datasets from another repository under the same UUIDs, with the types, runs and records that they need, in
 * batches. Run again, it finishes or changes nothing.
 */
export function transferFrom(
  target: Butler,
  source: Butler,
  datasets: DatasetSupply,
  options: TransferFromOptions = {},
): Effect<Receipt> {
  return effect(async () =>
    (await import("../butler/exchange/transfer.ts")).transferFrom(
      target,
      source,
      toSupply(datasets),
      checked(options, Shapes.TRANSFER),
    )
  );
}

/** Copies only the dimension records behind datasets or data IDs, and gives the number that were new. */
export function transferRecordsFrom(
  target: Butler,
  source: Butler,
  items: readonly (DatasetRef | DataId)[],
): Effect<number> {
  return effect(async () =>
    (await import("../butler/exchange/transfer.ts")).transferRecordsFrom(
      target,
      source,
      toList(items, "a reference or a data ID"),
    )
  );
}
