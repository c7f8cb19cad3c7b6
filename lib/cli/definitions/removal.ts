/** Commands that remove things. */
import { argument, argumentList, flag, list, text } from "../definition.ts";
import { confirm, format, repo, where } from "./common.ts";

export const PRUNE_DATASETS = {
  name: "prune-datasets",
  summary: "Take datasets out of tags, out of storage, or out of the repository.",
  details: ["It needs one of --disassociate, --unstore and --purge."],
  examples: ["repo --purge runs/v1 --datasets calexp --dry-run", "repo --disassociate best --where \"band = 'r'\""],
  writes: true,
  parameters: {
    repo,
    collections: argumentList("Where to search; by default, what --purge or --disassociate names."),
    datasets: list("GLOB", "The dataset types; all of them if none is named."),
    findAll: flag("Take every match, and not just the first for each data ID. Globs in COLLECTIONS need this."),
    where,
    disassociate: list("TAG", "Take the datasets out of these tagged collections."),
    purge: text("RUN", "Remove the datasets and their files altogether. With COLLECTIONS, not only those of RUN."),
    unstore: flag("Delete the datasets' files, and keep them registered."),
    dryRun: flag("List the datasets, and change nothing."),
    confirm,
    quiet: flag("Print nothing, and do not ask."),
    format,
  },
};

export const REMOVE_RUNS = {
  name: "remove-runs",
  summary: "Remove runs with their datasets and files.",
  examples: ["repo 'u/me/test*'", "repo runs/v1 --no-confirm --force"],
  writes: true,
  parameters: {
    repo,
    collection: argument("A run, or a glob."),
    confirm,
    force: flag("With --no-confirm, also remove runs that are in chains."),
  },
};

export const REMOVE_COLLECTIONS = {
  name: "remove-collections",
  summary: "Remove tagged, chained and calibration collections.",
  details: ["Their datasets stay in their runs. Either every match is removed or none is."],
  examples: ["repo 'u/me/*' --remove-from-parents"],
  writes: true,
  parameters: {
    repo,
    collection: argument("A collection, or a glob."),
    confirm,
    removeFromParents: flag("Also remove collections that are in chains."),
  },
};

export const REMOVE_DATASET_TYPE = {
  name: "remove-dataset-type",
  summary: "Remove dataset types that have no datasets.",
  examples: ["repo seeing 'test_*'"],
  writes: true,
  parameters: { repo, datasetTypeName: argumentList("Names or globs.", { commas: false }) },
};
