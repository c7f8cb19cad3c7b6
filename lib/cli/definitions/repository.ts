/** Commands that set a repository up. */
import { argument, argumentList, flag, integer, list, text } from "../definition.ts";
import { format, repo } from "./common.ts";

export const CREATE = {
  name: "create",
  summary: "Make an empty repository.",
  examples: ["repo", "lab --dimension-config lab-dimensions.yaml"],
  writes: true,
  parameters: {
    repo: argument("The folder or URI of the new repository."),
    seedConfig: text("URI", "A YAML file of settings that replace the defaults."),
    dimensionConfig: text("URI", "A YAML file that defines the dimensions, in place of Rubin's."),
    dimensionsFrom: text(
      "REPO",
      "Use the dimensions of this repository, so that its datasets can be transferred here.",
    ),
    standalone: flag("Write every default into the repository's configuration, so that no upgrade changes one."),
    override: flag("Keep the seed's database and datastore locations, which are otherwise put inside REPO."),
    outfile: text("URI", "Write the configuration here, and not to butler.yaml in REPO.", { short: "f" }),
  },
};

export const INFO = {
  name: "info",
  summary: "Show what a repository holds, at a glance.",
  details: [
    "It names the universe, the registry, the datastores and the values of governors such as instrument, then " +
    "counts datasets and their recorded bytes by type and by run. The other formats give one row for each pair of " +
    "type and run.",
  ],
  examples: ["repo", "repo --format csv"],
  parameters: { repo, format },
};

export const VERIFY = {
  name: "verify",
  summary: "Check that the registry and the files agree.",
  details: [
    "It reports missing and unreadable files, wrong sizes and checksums, stray files, unfinished deletes and stale " +
    "collection summaries, and exits with 1 if any is left. Others may write meanwhile. It changes nothing unless " +
    "asked.",
  ],
  examples: ["repo", "repo --checksums --format json", "repo --repair"],
  writes: true,
  parameters: {
    repo,
    checksums: flag("Read every file that has a recorded checksum, and compare the two."),
    exactSummaries: flag("Also report summaries that name what a prune has since removed, which is harmless."),
    repair: flag("Finish deletes, rebuild summaries, and move strays to .strays in the datastore's root."),
    addChecksums: flag("Record a checksum for each sound file that has none."),
    wait: integer(10, "The seconds to wait for a write in progress, before leaving alone what may be its files."),
    format,
  },
};

export const CONFIG_DUMP = {
  name: "config-dump",
  summary: "Print a repository's configuration, with the defaults filled in.",
  examples: ["repo", "repo --subset .registry.db"],
  parameters: {
    repo,
    subset: text("KEY", "Print only this part. The key's first character separates its levels.", { short: "s" }),
    searchpath: list("FOLDER", "More folders in which to look for defaults.", { short: "p" }),
    file: text("FILE", 'Write to this file; "-" is standard output.'),
  },
};

export const CONFIG_VALIDATE = {
  name: "config-validate",
  summary: "Check that the configuration suits the dataset types.",
  details: ["It exits with 1 if a dataset type lacks a format or a usable file template."],
  examples: ["repo", "repo --ignore raw,bias"],
  parameters: {
    repo,
    quiet: flag("Do not list the problems.", { short: "q" }),
    datasetType: list("NAME", "Check only these dataset types.", { short: "d" }),
    ignore: list("NAME", "Leave these dataset types out.", { short: "i" }),
  },
};

export const REGISTER_DATASET_TYPE = {
  name: "register-dataset-type",
  summary: "Define a kind of dataset.",
  details: ["Doing so again with the same definition changes nothing."],
  examples: ["repo seeing StructuredDataDict instrument visit"],
  writes: true,
  parameters: {
    repo,
    datasetType: argument("Its name."),
    storageClass: argument("What it holds, such as StructuredDataDict or ArrowTable."),
    dimensions: argumentList("The dimensions of its data IDs."),
    isCalibration: flag("Let its datasets be certified into calibration collections.", { negatable: true }),
  },
};

export const INSERT_RECORDS = {
  name: "insert-records",
  summary: "Add dimension records from a CSV, JSON or YAML file.",
  details: [
    "A table (CSV, TSV, ECSV or Parquet) has a column for each field; JSON, JSON lines and YAML have an object for " +
    "each record. A timespan is the two fields timespan_begin and timespan_end, in TAI unless they name a zone. A " +
    "region or a hash is hexadecimal. This is what query-dimension-records prints as CSV or JSON.",
    "Either every record is added or none is.",
  ],
  examples: ["repo instrument instruments.yaml", "repo detector detectors.csv --skip-existing"],
  writes: true,
  parameters: {
    repo,
    element: argument("The dimension, or other element, that the records describe."),
    file: argument("The path or URI of the records."),
    skipExisting: flag("Leave records that exist as they are, and do not fail."),
    replace: flag("Overwrite records that exist."),
  },
};
