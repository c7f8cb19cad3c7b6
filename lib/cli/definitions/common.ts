/** Parameters that several commands share. */
import { argument, choice, flag, integer, list, text } from "../definition.ts";

/** These may stand before the command's name or after it. */
export const GLOBAL_OPTIONS = {
  logLevel: list(
    "LEVEL",
    "The least important messages to show: CRITICAL, ERROR, WARNING, INFO (the default), VERBOSE, DEBUG or TRACE, " +
      "perhaps as COMPONENT=LEVEL. DEBUG adds stack traces to errors.",
  ),
  longLog: flag("Start each message with its level, the time and the labels."),
  logFile: list("FILE", "Append messages to a file; as JSON lines if its name ends in .json."),
  logTty: flag("Show messages on standard error.", { negatable: true, fallback: true }),
  logLabel: list("KEY=VALUE", "A label for long and JSON messages."),
  progress: flag("Show a progress bar for long work, on a terminal.", { negatable: true, fallback: true }),
  version: flag("Print the version."),
  help: flag("Print this help.", { short: "h" }),
};

/** Every command takes these. */
export const COMMAND_OPTIONS = {
  optionsFile: text("URI", "A YAML file of defaults, under the command's name.", { short: "@" }),
};

export const repo = argument("The repository: its folder, URI, configuration file or alias.");
export const format = choice("FORMAT", ["table", "json", "jsonl", "csv"], "How to print the result.");
export const where = text("EXPRESSION", "A condition on dimensions, such as \"instrument = 'HSC' AND visit > 100\".");
export const collections = list("GLOB", "The collections to search, in order; all of them if none is named.");
export const orderBy = list("FIELD", 'Sort by these dimensions or fields; "-" before one reverses it.');
export const confirm = flag("Show what will be removed, and ask first.", { negatable: true, fallback: true });
export const dryRun = flag("Check and count, but change nothing.", { negatable: true });

const LIMIT_HELP = "The most results to take; 0 for all. If negative, a warning says when some were left out.";
export const limit = integer(-20000, LIMIT_HELP);
export const noLimit = integer(0, LIMIT_HELP);

export const findFirst = flag(
  "For each data ID, take only the dataset of the first collection that has one. Collections cannot be globs.",
  { negatable: true },
);

export const transfer = choice(
  "MODE",
  ["auto", "link", "symlink", "hardlink", "copy", "move", "relsymlink", "direct"],
  "How files get to their new place.",
  { short: "t" },
);

export const trackFileAttrs = flag("Record the size of each file, and its checksum if the datastore keeps them.", {
  negatable: true,
  fallback: true,
});

/** The options that choose datasets for a command to work on. */
export const DATASET_SEARCH = {
  datasetType: list("GLOB", "The dataset types to search; all of them if none is named.", { short: "d" }),
  collections,
  where,
  findFirst,
  limit,
};
