/** File templates, such as `{run:/}/{datasetType}/{visit:?}_{detector.full_name|detector}`. */
import { fail } from "../result/mod.ts";
import { type FormatSpec, parseFormatSpec } from "./format_spec.ts";

/** One way to fill a placeholder: a dimension or a special name, and perhaps a field of the dimension's record. */
export interface TemplateName {
  readonly name: string;
  readonly field?: string;
}

/** A placeholder, with the text before it. */
export interface Placeholder {
  readonly literal: string;
  /** The first of these that the dataset has is used. An escaped brace has none. */
  readonly choices: readonly TemplateName[];
  readonly optional: boolean;
  readonly keepsSlashes: boolean;
  readonly spec?: FormatSpec;
}

/** A parsed template. */
export interface Template {
  readonly text: string;
  readonly placeholders: readonly Placeholder[];
  /** The text after the last placeholder. */
  readonly ending: string;
}

/** The names that are not dimensions. */
export const SPECIAL_NAMES: readonly string[] = ["run", "id", "datasetType", "component"];

const LONGEST_TEMPLATE = 4096;
const TOKEN = /\{\{|\}\}|\{([^{}]*)\}|[{}]|[^{}]+/g;
const PLACEHOLDER = /^(\w+(?:\.\w+)?(?:\|\w+(?:\.\w+)?)*)(?:!s)?(?::(.*))?$/s;

function refuse(text: string, reason: string): never {
  fail("InvalidConfig", `the file template "${text.slice(0, 400)}" ${reason}`);
}

function parsePlaceholder(text: string, literal: string, inside: string): Placeholder {
  const [, names, flags = ""] = PLACEHOLDER.exec(inside) ?? refuse(text, `has a malformed field {${inside}}`);
  const specText = flags.replace(/[?/]/g, "");
  return {
    literal,
    choices: names.split("|").map((choice) => choice.split(".")).map(([name, field]) => ({ name, field })),
    optional: flags.includes("?"),
    keepsSlashes: flags.includes("/"),
    spec: specText === ""
      ? undefined
      : parseFormatSpec(specText) ?? refuse(text, `has an unknown format "${specText}"`),
  };
}

/** The rules that hold whatever the dataset: they keep the names of two datasets apart, and inside the root. */
function checkRules({ text, placeholders }: Template): void {
  const names = placeholders.flatMap(({ choices }) => choices.map(({ name }) => name));
  if (names.includes("collection")) refuse(text, `uses {collection}; write {run}`);
  if (!names.includes("run") && !names.includes("id")) refuse(text, "needs {run} or {id}");
  if (text.includes("../")) refuse(text, "leads to a parent folder");
  if (names.includes("id")) {
    if (!text.slice(text.lastIndexOf("/") + 1).includes("{id}")) refuse(text, "must have {id} in the file's name");
  } else if (names.every((name) => SPECIAL_NAMES.includes(name))) refuse(text, "names no dimension");
}

/** Parses and checks a template. */
export function parseTemplate(text: string): Template {
  if (text.length > LONGEST_TEMPLATE) fail("LimitExceeded", `a file template has over ${LONGEST_TEMPLATE} characters`);
  const placeholders: Placeholder[] = [];
  let literal = "";
  for (const [token, inside] of text.matchAll(TOKEN)) {
    if (token === "{" || token === "}") refuse(text, `has an unmatched "${token}"`);
    if (inside !== undefined) placeholders.push(parsePlaceholder(text, literal, inside));
    else if (token === "{{" || token === "}}") {
      placeholders.push({ literal: literal + token[0], choices: [], optional: true, keepsSlashes: false });
    }
    literal = /^[{}]/.test(token) ? "" : token;
  }
  const template = { text, placeholders, ending: literal };
  checkRules(template);
  return template;
}
