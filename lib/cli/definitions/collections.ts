/** Commands that arrange datasets in collections. */
import { argument, argumentList, choice, flag, text } from "../definition.ts";
import { DATASET_SEARCH, noLimit, repo } from "./common.ts";

export const COLLECTION_CHAIN = {
  name: "collection-chain",
  summary: "Define or edit a chain of collections, and print it.",
  details: [
    "The modes redefine, extend and prepend make the chain if it is new. For pop, CHILDREN are positions: 0, the " +
    'default, is the first, and -1 (after "--") is the last.',
  ],
  examples: ["repo defaults runs/v2,runs/v1 calib", "repo defaults --mode pop -- -1"],
  writes: true,
  parameters: {
    repo,
    parent: argument("The chain."),
    children: argumentList("Collections, in search order."),
    doc: text("TEXT", "A description, if the chain is new."),
    flatten: flag("Replace each chain among CHILDREN by its contents.", { negatable: true }),
    mode: choice("MODE", ["redefine", "extend", "remove", "prepend", "pop"], "What to do with CHILDREN."),
  },
};

export const ASSOCIATE = {
  name: "associate",
  summary: "Add datasets to a tagged collection.",
  examples: ["repo best -d calexp --collections runs/v1 --where \"band = 'r'\""],
  writes: true,
  parameters: {
    repo,
    collection: argument("The tagged collection, which is made if it is new."),
    ...DATASET_SEARCH,
    limit: noLimit,
  },
};

export const CERTIFY_CALIBRATIONS = {
  name: "certify-calibrations",
  summary: "Declare calibrations valid for a range of time.",
  examples: ["repo calib/run1 calib bias --begin-date 2024-01-01 --end-date 2024-07-01"],
  writes: true,
  parameters: {
    repo,
    inputCollection: argument("Where the datasets are."),
    outputCollection: argument("The calibration collection, which is made if it is new."),
    datasetTypeName: argument("Their dataset type."),
    beginDate: text("TIME", "The first valid instant, as ISO 8601 in TAI; without it the range has no start."),
    endDate: text("TIME", "The first instant after the range; without it the range has no end."),
    searchAllInputs: flag("If the input is a chain, search all of it and not just its first child."),
  },
};
