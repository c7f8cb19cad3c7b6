/** Commands that bring datasets in and take them out. */
import { argument, argumentList, choice, flag, list, text } from "../definition.ts";
import { DATASET_SEARCH, dryRun, format, noLimit, orderBy, repo, trackFileAttrs, transfer } from "./common.ts";

const skipExisting = flag("Pass over the datasets that are stored already, and do not fail.");

export const INGEST_FILES = {
  name: "ingest-files",
  summary: "Add the files that a table lists.",
  details: [
    "The table is ECSV, Parquet, FITS, or CSV or TSV as any spreadsheet saves it. Its first column is the path or " +
    "URI of a file, and the others are dimensions. A file that is named in several rows holds several datasets.",
    "The dataset type and the dimension records must exist. Either every file is ingested or none is.",
  ],
  examples: ["repo photo photos/2024 photos.csv --data-id instrument=Cam --transfer copy"],
  writes: true,
  parameters: {
    repo,
    datasetType: argument("The dataset type of every file."),
    run: argument("The run, which is made if it is new."),
    tableFile: argument("The path or URI of the table."),
    formatter: text("CLASS", "The Python name of the formatter to record, in place of the configured one."),
    idGenerationMode: choice(
      "MODE",
      ["UNIQUE", "DATAID_TYPE", "DATAID_TYPE_RUN"],
      "Whether a dataset's ID is new, or is computed from its data ID and type, and perhaps its run.",
    ),
    dataId: list("KEY=VALUE", "Values of dimensions for every row."),
    prefix: text("URI", "The folder that relative paths start from, in place of the working directory."),
    trackFileAttrs,
    transfer,
    skipExisting,
  },
};

export const INGEST_ZIP = {
  name: "ingest-zip",
  summary: "Add the datasets of an archive from retrieve-artifacts --zip.",
  examples: ["repo archive.zip --transfer copy --transfer-dimensions"],
  writes: true,
  parameters: {
    repo,
    zip: argument("The path or URI of the archive."),
    transfer,
    transferDimensions: flag("Add the archive's dimension records too.", { negatable: true }),
    skipExisting,
    dryRun,
  },
};

export const IMPORT = {
  name: "import",
  summary: "Add the contents of an export.",
  details: ["Importing the same export again changes nothing."],
  examples: ["repo exported --transfer copy"],
  writes: true,
  parameters: {
    repo,
    directory: argument("The folder of the exported files, or the export's YAML file in that folder."),
    transfer,
    exportFile: text("URI", "The export's description; export.yaml in DIRECTORY unless given."),
    skipDimensions: list("ELEMENT", "Leave out the records of these elements.", { short: "s" }),
    trackFileAttrs,
  },
};

export const EXPORT = {
  name: "export",
  summary: "Write datasets to a folder that import reads.",
  details: ["The folder gets the files, and export.yaml with their dimension records, dataset types and runs."],
  examples: ["repo exported -d calexp --collections runs/v1"],
  writes: true,
  parameters: {
    repo,
    directory: argument("The folder or URI to write to."),
    ...DATASET_SEARCH,
    limit: noLimit,
    transfer: choice(
      "MODE",
      ["copy", "auto", "link", "symlink", "hardlink", "relsymlink", "direct"],
      transfer.help,
      { short: "t" },
    ),
    withCollections: flag("Also export the searched chains, tags and validity ranges.", {
      negatable: true,
      fallback: true,
    }),
    clobber: flag("Overwrite an earlier export in the folder.", { negatable: true }),
  },
};

export const EXPORT_CALIBS = {
  name: "export-calibs",
  summary: "Export calibrations with their validity ranges, and list them.",
  examples: ["repo exported calib -d bias,flat"],
  writes: true,
  parameters: {
    repo,
    directory: argument("The folder to write to, which must not exist."),
    collections: argumentList("Calibration collections, or chains of them; all of them if none is named."),
    datasetType: list("GLOB", "Only these dataset types.", { short: "d" }),
    transfer,
    format,
  },
};

export const RETRIEVE_ARTIFACTS = {
  name: "retrieve-artifacts",
  summary: "Copy the files of datasets out of a repository.",
  details: ["The folder also gets _butler_zip_index.json, which says what each file is."],
  examples: ["repo files -d raw --collections raw/all --no-preserve-path", "repo . -d raw --collections raw/all --zip"],
  writes: true,
  parameters: {
    repo,
    destination: argument("The folder or URI to write to."),
    ...DATASET_SEARCH,
    orderBy,
    transfer,
    verbose: flag("Print the URI of each new file.", { short: "v" }),
    preservePath: flag("Keep the folders that the files have in the datastore.", { negatable: true, fallback: true }),
    clobber: flag("Overwrite files that exist.", { negatable: true }),
    zip: flag("Write one archive, which ingest-zip reads, and print its URI.", { negatable: true }),
  },
};

export const TRANSFER_DATASETS = {
  name: "transfer-datasets",
  summary: "Copy datasets from one repository to another.",
  details: ["Run again after an interruption, it finishes the job."],
  examples: ["repo other -d calexp --collections runs/v1 --register-dataset-types --transfer copy"],
  writes: true,
  parameters: {
    source: argument("The repository that has the datasets."),
    dest: argument("The repository that gets them."),
    ...DATASET_SEARCH,
    orderBy,
    transfer,
    registerDatasetTypes: flag("Register the dataset types that DEST lacks."),
    transferDimensions: flag("Copy the dimension records that DEST lacks.", { negatable: true, fallback: true }),
    dryRun,
  },
};
