/** Commands that need no repository. */
import { argument, argumentList, choice, flag } from "../definition.ts";
import { format } from "./common.ts";

export const LS = {
  name: "ls",
  summary: "List a folder at any URI.",
  examples: ["s3://survey/repo/", "repo --recursive --long --format csv"],
  parameters: {
    uri: { ...argument("A path, or a file, s3, http or https URI."), required: false, fallback: "." },
    recursive: flag("List the files of every folder below it.", { short: "r" }),
    long: flag("Add each file's size in bytes.", { short: "l" }),
    format,
  },
};

export const CP = {
  name: "cp",
  summary: "Copy files between any two URIs.",
  details: ["A reader of the destination never sees half a file."],
  examples: ["raw.fits s3://survey/incoming/", "--recursive s3://survey/night1 night1"],
  writes: true,
  parameters: {
    source: argumentList("Paths or URIs.", { required: true, commas: false }),
    destination: argument('A file, or a folder: one that exists, or any name that ends in "/".'),
    recursive: flag("Copy folders with all that is in them.", { short: "r" }),
    clobber: flag("Overwrite files that exist.", { negatable: true }),
    transfer: choice(
      "MODE",
      ["copy", "move", "link", "hardlink", "symlink", "relsymlink", "auto"],
      "How files get to their new place.",
      { short: "t" },
    ),
  },
};

export const CAT = {
  name: "cat",
  summary: "Print files at any URI.",
  details: ["A pipe or a file gets the bytes as they are. On a terminal, control characters are spelled out."],
  examples: ["s3://survey/repo/butler.yaml"],
  parameters: { uri: argumentList("Paths or URIs.", { required: true, commas: false }) },
};

export const COMPLETION = {
  name: "completion",
  summary: "Print a script that makes a shell complete commands and options.",
  examples: ["bash >> ~/.bashrc", "zsh >> ~/.zshrc", "fish > ~/.config/fish/completions/butler.fish"],
  parameters: { shell: argument("The shell.", { choices: ["bash", "zsh", "fish"] }) },
};
