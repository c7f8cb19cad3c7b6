/** Commands that list what a repository holds. */
import { argument, argumentList, choice, flag, integer, list } from "../definition.ts";
import { collections, findFirst, format, limit, orderBy, repo, where } from "./common.ts";

const offset = integer(0, "Pass over this many results first. Use it with --order-by.");
const datasets = list("GLOB", "Keep only what has a dataset of each of these types in --collections.");

export const QUERY_DATASETS = {
  name: "query-datasets",
  summary: "List datasets.",
  details: ["It exits with 1 if one dataset type is named and nothing matches, and says why."],
  examples: [
    "repo calexp --collections HSC/runs/RC2 --where \"instrument = 'HSC' AND visit = 903342\"",
    "repo '*' --collections 'u/me/*' --limit 0 --format jsonl",
  ],
  parameters: {
    repo,
    glob: argumentList("The dataset types; all of them if none is named."),
    collections,
    where,
    findFirst,
    limit,
    orderBy,
    offset,
    showUri: flag("Add the URI of each dataset's file."),
    format,
  },
};

export const QUERY_DATA_IDS = {
  name: "query-data-ids",
  summary: "List data IDs.",
  examples: [
    "repo visit detector --where \"instrument = 'HSC'\"",
    "repo exposure --datasets raw --collections raw/all",
  ],
  parameters: {
    repo,
    dimensions: argumentList("The dimensions to list; if none is named, those that all --datasets share."),
    collections,
    datasets,
    where,
    orderBy,
    limit,
    offset,
    format,
  },
};

export const QUERY_DIMENSION_RECORDS = {
  name: "query-dimension-records",
  summary: "List the records of a dimension.",
  examples: ["repo detector", "repo exposure --order-by -exposure_time --limit 10 --format csv"],
  parameters: {
    repo,
    element: argument("The dimension, or other element."),
    datasets,
    collections,
    where,
    orderBy,
    limit,
    offset,
    noCheck: flag("Has no effect; old scripts pass it."),
    format,
  },
};

export const QUERY_COLLECTIONS = {
  name: "query-collections",
  summary: "List collections.",
  details: [
    "TREE indents the children of each chain below it, and TABLE puts them in a column; their INVERSE forms show " +
    "parents. FLATTEN replaces each chain by its contents in search order, and NO-CHILDREN lists just what matches.",
  ],
  examples: ["repo", "repo 'HSC/*' --chains flatten --show-dataset-types"],
  parameters: {
    repo,
    glob: argumentList("The collections; all of them if none is named."),
    collectionType: list("TYPE", "Only these kinds.", { choices: ["RUN", "TAGGED", "CHAINED", "CALIBRATION"] }),
    chains: choice(
      "LAYOUT",
      ["TREE", "INVERSE-TREE", "TABLE", "INVERSE-TABLE", "FLATTEN", "NO-CHILDREN"],
      "How to show chains.",
    ),
    showDatasetTypes: flag("Add the dataset types that each collection may hold.", { short: "t" }),
    excludeDatasetTypes: list("GLOB", "The dataset types that --show-dataset-types leaves out.", {
      fallback: ["*_config", "*_log", "*_metadata", "packages"],
    }),
    format,
  },
};

export const QUERY_DATASET_TYPES = {
  name: "query-dataset-types",
  summary: "List dataset types.",
  examples: ["repo", "repo 'deep*' --verbose"],
  parameters: {
    repo,
    glob: argumentList("The dataset types; all of them if none is named."),
    verbose: flag("Add the dimensions and the storage class.", { short: "v" }),
    collections: list("GLOB", "Only types that these collections hold, or once held."),
    format,
  },
};
