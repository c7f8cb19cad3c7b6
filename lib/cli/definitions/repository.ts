/** Commands that set a repository up. */
import { argument, argumentList, flag, list, text } from "../definition.ts";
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
