/** Writes block YAML in PyYAML's layout, with each scalar on one line and no aliases. */
import { fail } from "../result/mod.ts";
import { describeType, floatText, isPlainObject, isWrittenAsInteger, markedFloat, MAX_DEPTH } from "./data.ts";
import { looksTyped } from "./yaml_scalars.ts";

/** How to write YAML. */
export interface FormatYamlOptions {
  /** Writes the keys of every mapping in order, and not as they come. */
  readonly sortKeys?: boolean;
}

const TAG = Symbol("tag");

/** A value that is written after a tag. */
export interface Tagged {
  readonly [TAG]: string;
  readonly value: unknown;
}

/** Marks text, a list or a mapping to be written after a tag: `tagged("!uuid", id)`. */
export function tagged(tag: string, value: unknown): Tagged {
  return { [TAG]: tag, value };
}

/** YAML allows an ordinary key no more than 1,024 characters; PyYAML keeps to this many. */
const LONGEST_SIMPLE_KEY = 128;

const SURELY_PLAIN = /^[\w/][\w./+-]*$/;
// deno-lint-ignore no-control-regex
const NEEDS_ESCAPE = /[\x00-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff\p{Surrogate}]/u;
const NEEDS_ESCAPE_AFTER_JSON = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;
const NEEDS_QUOTES = /^[ #,[\]{}&*!|>'"%@`]|^[-?:](?: |$)|^(?:---|\.\.\.)|: | #|[: ]$/;

function stringText(text: string): string {
  if (SURELY_PLAIN.test(text)) return looksTyped(text) ? `'${text}'` : text;
  if (NEEDS_ESCAPE.test(text)) {
    return JSON.stringify(text)
      .replace(NEEDS_ESCAPE_AFTER_JSON, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
  }
  return NEEDS_QUOTES.test(text) || looksTyped(text) ? `'${text.replaceAll("'", "''")}'` : text;
}

function yamlFloatText(value: number): string {
  if (Number.isNaN(value)) return ".nan";
  if (!Number.isFinite(value)) return value > 0 ? ".inf" : "-.inf";
  const text = floatText(value);
  return text.includes(".") ? text : text.replace("e", ".0e");
}

function timestampText(value: object): string | undefined {
  if (value instanceof Date && !Number.isNaN(value.getTime())) return timestampText(value.toTemporalInstant());
  if (value instanceof Temporal.PlainDate) return value.toString();
  if (value instanceof Temporal.PlainDateTime) return value.toString().replace("T", " ");
  return value instanceof Temporal.Instant ? value.toString({ timeZone: "UTC" }).replace("T", " ") : undefined;
}

/** A value's text if it is a scalar. */
function scalarText(value: unknown): string | undefined {
  if (typeof value === "string") return stringText(value);
  if (typeof value === "number") return isWrittenAsInteger(value) ? String(value) : yamlFloatText(value);
  if (typeof value === "boolean" || typeof value === "bigint") return String(value);
  if (value === null || value === undefined) return "null";
  if (typeof value !== "object" || Array.isArray(value)) return undefined;
  if (value instanceof Uint8Array) return `!!binary ${value.toBase64() || "''"}`;
  if (!isPlainObject(value)) return timestampText(value);
  const float = markedFloat(value);
  return float === undefined ? undefined : yamlFloatText(float);
}

function pairsOf(value: unknown, sortKeys: boolean): [unknown, unknown][] {
  if (!isPlainObject(value) && !(value instanceof Map)) {
    fail("InvalidArgument", `Cannot write YAML: ${describeType(value)} has no YAML form`);
  }
  const pairs: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  return sortKeys ? pairs.sort(([a], [b]) => (a as string) < (b as string) ? -1 : 1) : pairs;
}

/** What comes before a value on its line. A list or mapping goes below a key or a tag, and beside anything else. */
type Place = "start" | "dash" | "key" | "tag";

function nodeText(value: unknown, indent: string, place: Place, depth: number, sortKeys: boolean): string {
  const space = place === "start" ? "" : " ";
  const scalar = scalarText(value);
  if (scalar !== undefined) return `${space}${scalar}\n`;
  if (depth >= MAX_DEPTH) {
    fail("LimitExceeded", `Cannot write YAML: the value contains itself, or nests more than ${MAX_DEPTH} levels deep`);
  }
  const marked = value instanceof Set
    ? tagged("!!set", new Map(Array.from(value, (member) => [member, null])))
    : value as Partial<Tagged>;
  if (marked[TAG] !== undefined) {
    // PyYAML quotes tagged text, since it could not be told from a plain scalar otherwise.
    const content = nodeText(marked.value, indent, "tag", depth, sortKeys);
    const isBare = typeof marked.value === "string" && content[1] !== "'" && content[1] !== '"';
    return `${space}${marked[TAG]}${isBare ? ` '${(marked.value as string).replaceAll("'", "''")}'\n` : content}`;
  }
  const isList = Array.isArray(value);
  const margin = isList && place === "key" ? indent.slice(2) : indent;
  const inner = `${margin}  `;
  let lead = place === "key" || place === "tag" ? `\n${margin}` : space;
  let text = "";
  if (isList) {
    for (const item of value) {
      text += `${lead}-${nodeText(item, inner, "dash", depth + 1, sortKeys)}`;
      lead = margin;
    }
    return text || `${space}[]\n`;
  }
  for (const [key, item] of pairsOf(value, sortKeys)) {
    if (item === undefined) continue;
    const name = scalarText(key) ?? fail("InvalidArgument", `Cannot write YAML: ${describeType(key)} cannot be a key`);
    text += name.length > LONGEST_SIMPLE_KEY ? `${lead}? ${name}\n${margin}:` : `${lead}${name}:`;
    text += nodeText(item, inner, "key", depth + 1, sortKeys);
    lead = margin;
  }
  return text || `${space}{}\n`;
}

/**
 * Writes a YAML document that `parseYaml` and PyYAML read as the same value. Properties that are undefined are left
 * out. A list under a top-level key is not indented, so a long one can be written a piece at a time.
 */
export function formatYaml(value: unknown, options: FormatYamlOptions = {}): string {
  return nodeText(value, "", "start", 0, options.sortKeys ?? false);
}
