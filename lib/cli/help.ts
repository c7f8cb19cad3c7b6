/** The help pages. */
import { argumentsOf, type Definition, optionsOf, type Parameter, shownName, typedName } from "./definition.ts";
import { COMMAND_OPTIONS, GLOBAL_OPTIONS } from "./definitions/common.ts";
import { MENU } from "./menu.ts";
import type { Paint } from "./output/text.ts";

/** Where a page is shown. */
export interface Page {
  readonly paint: Paint;
  readonly width: number | undefined;
}

const USUAL_WIDTH = 100;
const NARROWEST_TEXT = 30;
const WIDEST_TERM = 28;

/** A command's name and its arguments. */
export function usage({ name, parameters }: Definition): string {
  const words = argumentsOf(parameters).map(([key, parameter]) => {
    const word = shownName(key, parameter) + (parameter.many ? "..." : "");
    return parameter.required ? word : `[${word}]`;
  });
  return ["butler", name, "[OPTIONS]", ...words].join(" ");
}

/** A parameter as it is typed: `-t, --transfer MODE`, `--[no-]find-first`, `REPO`. */
export function term(key: string, parameter: Parameter): string {
  const { positional, short, negatable, placeholder, many } = parameter;
  if (positional) return shownName(key, parameter);
  const value = placeholder === undefined ? "" : ` ${placeholder}${many ? ",..." : ""}`;
  return `${short ? `-${short}, ` : ""}--${negatable ? "[no-]" : ""}${typedName(key)}${value}`;
}

/** A parameter's help, with its choices and its default. */
export function explanation({ help, choices, fallback, type }: Parameter): string {
  const usual = type === "flag" ? (fallback ? "on" : "") : String(fallback ?? "");
  return help + (choices ? ` One of: ${choices.join(", ")}.` : "") + (usual === "" ? "" : ` Default: ${usual}.`);
}

function wrap(text: string, indent: number, page: Page): string {
  const room = Math.max(NARROWEST_TEXT, Math.min(page.width ?? USUAL_WIDTH, USUAL_WIDTH) - indent - 1);
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const fits = lines.length > 0 && lines.at(-1)!.length + 1 + word.length <= room;
    lines.push(fits ? `${lines.pop()} ${word}` : word);
  }
  return lines.join("\n" + " ".repeat(indent));
}

function section(title: string, entries: readonly (readonly [string, string])[], page: Page, least = 0): string[] {
  if (entries.length === 0) return [];
  const width = Math.max(least, ...entries.map(([name]) => name.length).filter((length) => length <= WIDEST_TERM));
  const lines = entries.map(([name, text]) => {
    const gap = name.length > width ? "\n" + " ".repeat(width + 4) : " ".repeat(width - name.length + 2);
    return `  ${name}${gap}${wrap(text, width + 4, page)}`;
  });
  return [[page.paint("bold", `${title}:`), ...lines].join("\n")];
}

function parameterSection(title: string, parameters: readonly [string, Parameter][], page: Page): string[] {
  return section(title, parameters.map(([key, parameter]) => [term(key, parameter), explanation(parameter)]), page);
}

/** The page of `butler COMMAND --help`. */
export function commandHelp(command: Definition, page: Page): string {
  const { name, summary, details = [], examples, parameters } = command;
  return [
    `${page.paint("bold", "Usage:")} ${usage(command)}`,
    ...[summary, ...details].map((paragraph) => wrap(paragraph, 0, page)),
    ...parameterSection("Arguments", argumentsOf(parameters), page),
    ...parameterSection("Options", optionsOf({ ...parameters, ...COMMAND_OPTIONS, help: GLOBAL_OPTIONS.help }), page),
    [page.paint("bold", "Examples:"), ...examples.map((example) => `  butler ${name} ${example}`)].join("\n"),
  ].join("\n\n") + "\n";
}

/** The page of `butler --help`. */
export function overview(page: Page): string {
  const groups = Object.entries(MENU);
  const width = Math.max(...groups.flatMap(([, commands]) => commands.map(({ name }) => name.length)));
  return [
    `${page.paint("bold", "Usage:")} butler [OPTIONS] COMMAND [ARGUMENTS]`,
    "Stores and finds datasets by what they are, not by where they lie.",
    ...groups.flatMap(([title, commands]) => section(title, commands.map((c) => [c.name, c.summary]), page, width)),
    ...parameterSection("Options", optionsOf(GLOBAL_OPTIONS), page),
    '"butler COMMAND --help" explains a command, with examples.',
  ].join("\n\n") + "\n";
}
