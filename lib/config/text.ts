/** Configurations as YAML and JSON text. */
import { fail, withContext } from "../result/mod.ts";
import { formatJson, parseJson } from "../text/json.ts";
import { formatYaml, parseYaml } from "../text/yaml.ts";
import { extension, type Uri } from "../uri/mod.ts";
import { pathsIn } from "./names.ts";
import { spelled } from "./spelling.ts";
import { type Allowance, type ConfigData, type ConfigValue, isList, isMapping, toConfig } from "./value.ts";

/** The text formats of a configuration. */
export type ConfigFormat = "yaml" | "json";

/** The key whose value names files to lay a mapping over. */
export const INCLUDE_KEY = "includeConfigs";

/** How long a configuration may be, with all that it includes: in bytes, or in characters for text. */
export const MAX_SIZE = 16 << 20;

const FORMATS = new Map<string, ConfigFormat>([[".yaml", "yaml"], [".yml", "yaml"], [".json", "json"]]);

/** The format that a file's extension stands for. */
export function formatOf(uri: Uri): ConfigFormat | undefined {
  return FORMATS.get(extension(uri).toLowerCase());
}

function isJson(format: ConfigFormat): boolean {
  if (format === "yaml" || format === "json") return format === "json";
  fail("InvalidArgument", `Cannot use the format "${format}": it must be "yaml" or "json"`);
}

/** What `!include` stands for: one file's content, or a list or mapping of them. */
function included(names: unknown, contentOf: (name: string) => unknown): unknown {
  function one(name: unknown): unknown {
    if (typeof name !== "string" || name === "") throw new Error(`"!include" needs the name of a file`);
    return contentOf(name);
  }
  if (isList(names)) return names.map(one);
  if (isMapping(names)) return Object.fromEntries(Object.entries(names).map(([key, name]) => [key, one(name)]));
  return one(names);
}

/** Reads a document of any shape. `contentOf` gives the value of each file that `!include` names. */
export function parseDocument(
  text: string,
  format: ConfigFormat,
  source: string | undefined,
  contentOf: (name: string) => unknown,
): unknown {
  if (typeof text !== "string") fail("InvalidArgument", "Cannot read a configuration: text is needed");
  if (text.length > MAX_SIZE) fail("LimitExceeded", `Cannot read a configuration of more than ${MAX_SIZE} characters`);
  const options = { source, errorKind: "InvalidConfig", markFloats: true } as const;
  if (isJson(format)) return parseJson(text, options);
  return parseYaml(text, { ...options, typedKeys: true, tags: { "!include": (names) => included(names, contentOf) } });
}

/** Takes a document as a configuration. An empty one has no keys. */
export function documentToConfig(document: unknown, source: string | undefined, allowance?: Allowance): ConfigData {
  try {
    return toConfig(document ?? {}, allowance);
  } catch (thrown) {
    throw source === undefined ? thrown : withContext(`Cannot read "${source}"`, thrown);
  }
}

/** Reads text that stands alone. An include is refused, since passing over it would lose settings. */
export function parseConfig(text: string, format: ConfigFormat, source?: string): ConfigData {
  const reason = `includes need IO, so read it with "load" or "loadText"`;
  const config = documentToConfig(parseDocument(text, format, source, () => fail("InvalidConfig", reason)), source);
  if (pathsIn(config, (step) => step === INCLUDE_KEY).length === 0) return config;
  fail(
    "InvalidConfig",
    `Cannot read "${INCLUDE_KEY}" in ${source === undefined ? "the text" : `"${source}"`}: ${reason}`,
  );
}

/** Writes a value as text: YAML with its keys in order, or JSON on one line with its keys as they come. */
export function formatDocument(value: ConfigValue, format: ConfigFormat): string {
  const document = spelled(value);
  return isJson(format) ? formatJson(document, { spaced: true }) : formatYaml(document, { sortKeys: true });
}

function printable(value: ConfigValue): unknown {
  if (isList(value)) return value.map(printable);
  if (isMapping(value)) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, printable(item)]));
  if (value instanceof Uint8Array) return `<${value.length} bytes>`;
  return typeof value === "object" && value !== null ? value.toString() : value;
}

/** A configuration for people to read: one value on a line, indented, with the keys in order. */
export function prettyText(config: ConfigData): string {
  return formatJson(printable(config), { indent: 2, sortKeys: true });
}
