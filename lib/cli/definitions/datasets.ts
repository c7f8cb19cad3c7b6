/** Commands that work on one dataset. */
import { argument, argumentList, choice, flag, integer, list, type Parameter, text } from "../definition.ts";
import { format, repo } from "./common.ts";

const dataId = argumentList("The data ID, as KEY=VALUE for each dimension.", { commas: false });
const repoOrAddress = { ...repo, help: `${repo.help} Or, alone, a dataset's address: butler://ALIAS/UUID.` };
const unlessAddress = (help: string): Parameter<string> => ({ ...argument(help), required: false });
const collections = list("NAME", "The collections to search, in order.");

export const GET = {
  name: "get",
  summary: "Print or save a dataset.",
  details: [
    "A table is printed in --format, a FITS file as a list of its HDUs, text as it is, and other data as YAML or JSON.",
    "--output saves the stored file if the extension is the stored one. Otherwise it converts: a table to .csv, " +
    ".ecsv, .parquet, .fits or .json, other data to .json or .yaml, and an image to a .png preview.",
  ],
  examples: [
    "repo seeing --collections runs/v1 instrument=HSC visit=903342",
    "repo sources --collections runs/v1 visit=903342 --columns ra,dec --format csv",
    "repo raw --collections raw/all exposure=903342 detector=50 --output raw.png",
  ],
  parameters: {
    repo: repoOrAddress,
    datasetType: unlessAddress("The dataset type, TYPE.COMPONENT for a part of it, or a dataset's UUID."),
    dataId,
    collections,
    time: text("TIME", "When a calibration must be valid, as ISO 8601 in TAI."),
    columns: list("NAME", "Read only these columns of a table."),
    output: text("URI", "Write to this file, and print nothing.", { short: "o" }),
    clobber: flag("Overwrite the output file if it exists.", { negatable: true }),
    format,
  },
};

export const PUT = {
  name: "put",
  summary: "Store a JSON, YAML, text or table file as a dataset, and print its UUID.",
  details: ["The contents are written in the dataset type's own format. To keep a file as it is, use ingest-files."],
  examples: ["repo seeing runs/v1 seeing.json instrument=HSC visit=903342"],
  writes: true,
  parameters: {
    repo,
    datasetType: argument("The dataset type."),
    run: argument("The run, which is made if it is new."),
    file: argument("The path or URI of the contents. Its extension says how to read it."),
    dataId,
  },
};

export const LINEAGE = {
  name: "lineage",
  summary: "Show what a dataset was made from, or what was made from it.",
  examples: [
    "repo coadd --collections runs/v1 skymap=sky tract=0 patch=4 band=r",
    "repo raw --collections raw/all exposure=903342 detector=50 --downstream --format dot",
  ],
  parameters: {
    repo: repoOrAddress,
    datasetType: unlessAddress("The dataset type, or a dataset's UUID."),
    dataId,
    collections,
    downstream: flag("Follow outputs, not inputs."),
    usedOnly: flag("Follow only the inputs that were marked as used."),
    depth: integer(0, "The most steps to follow; 0 for all."),
    format: choice("FORMAT", ["tree", "json", "dot"], "How to print the result; dot is for Graphviz."),
  },
};
