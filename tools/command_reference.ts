// Writes the part of docs/commands.md that comes from the commands' definitions.
import type { Definition, Parameters } from "../lib/cli/definition.ts";
import { COMMAND_OPTIONS, GLOBAL_OPTIONS } from "../lib/cli/definitions/common.ts";
import { explanation, term, usage } from "../lib/cli/help.ts";
import { MENU } from "../lib/cli/menu.ts";

export const REFERENCE_PAGE: URL = new URL("../docs/commands.md", import.meta.url);

// The formatter is told to leave this part alone, so that its text depends on the definitions only.
const START = "<!-- deno-fmt-ignore-start -->\n<!-- `deno task docs:commands` writes this part. -->\n";
const END = "<!-- deno-fmt-ignore-end -->\n";

/** Sets option names as code, and keeps other marks from being read as Markdown. */
function prose(text: string): string {
  return text.replace(/[*|<]/g, "\\$&").replace(/--[a-z][a-z-]*/g, "`$&`");
}

function parameterTable(parameters: Parameters): string {
  const rows = Object.entries(parameters).map(([key, p]) => `| \`${term(key, p)}\` | ${prose(explanation(p))} |`);
  return ["| Parameter | Meaning |", "| --- | --- |", ...rows].join("\n");
}

function commandSection(command: Definition): string[] {
  const { name, summary, details = [], examples, parameters } = command;
  return [
    `### ${name}`,
    `\`${usage(command)}\``,
    ...[summary, ...details].map(prose),
    parameterTable(parameters),
    ["```sh", ...examples.map((example) => `butler ${name} ${example}`), "```"].join("\n"),
  ];
}

/** The page with its generated part brought up to date. */
export function commandReference(page: string): string {
  const groups = Object.entries(MENU);
  const index = groups.map(([title, commands]) =>
    `| ${title} | ${commands.map(({ name }) => `[${name}](#${name})`).join(", ")} |`
  );
  const generated = [
    "## Commands",
    ["| Group | Commands |", "| --- | --- |", ...index].join("\n"),
    "Every command takes these options. All but `--options-file` may also stand before the command's name.",
    parameterTable({ ...COMMAND_OPTIONS, ...GLOBAL_OPTIONS }),
    ...groups.flatMap(([, commands]) => commands.flatMap(commandSection)),
  ].join("\n\n");
  return `${page.slice(0, page.indexOf(START))}${START}\n${generated}\n\n${page.slice(page.indexOf(END))}`;
}

if (import.meta.main) Deno.writeTextFileSync(REFERENCE_PAGE, commandReference(Deno.readTextFileSync(REFERENCE_PAGE)));
