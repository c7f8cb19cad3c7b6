/** Reading configuration files, with what they include. */
import { update } from "../../config/combine.ts";
import { demand, lookUp, without, withValue } from "../../config/keys.ts";
import { pathsIn } from "../../config/names.ts";
import {
  type ConfigFormat,
  documentToConfig,
  formatOf,
  INCLUDE_KEY,
  MAX_SIZE,
  parseDocument,
} from "../../config/text.ts";
import { type Allowance, type ConfigData, EMPTY_CONFIG, isList, MAX_VALUES, toConfig } from "../../config/value.ts";
import { exists, failOn, read, resolve, type Storage } from "../../resource/mod.ts";
import { fail, isButlerError, withContext } from "../../result/mod.ts";
import { decodeText } from "../../text/decode.ts";
import { describe, dirname, equals, isUri, keepingHashes, type Uri } from "../../uri/mod.ts";

/** A configuration, or the place of its YAML or JSON file. */
export type ConfigSource = Uri | string | ConfigData;

const MAX_INCLUDE_DEPTH = 32;
const MAX_FILES = 1000;

/** One configuration's reading, and what is left of its limits. */
interface Reading extends Allowance {
  readonly storage: Storage;
  bytes: number;
  files: number;
}

/** The files being read, from the outermost to the current one. */
type Trail = readonly Uri[];

function startReading(storage: Storage): Reading {
  return { storage, values: MAX_VALUES, bytes: MAX_SIZE, files: MAX_FILES };
}

function nameOf(trail: Trail): string | undefined {
  return trail.length === 0 ? undefined : describe(trail.at(-1)!);
}

/** Reads the text of the last file of a trail. */
async function readText(reading: Reading, trail: Trail): Promise<string> {
  const file = trail.at(-1)!;
  if (trail.slice(0, -1).some((outer) => equals(outer, file))) {
    failOn("InvalidConfig", "read", file, `it includes itself: ${trail.map(describe).join(" > ")}`);
  }
  if (trail.length - 1 > MAX_INCLUDE_DEPTH) {
    failOn("LimitExceeded", "read", trail[0], `its includes nest more than ${MAX_INCLUDE_DEPTH} deep`);
  }
  if (--reading.files < 0) failOn("LimitExceeded", "read", trail[0], `it takes in more than ${MAX_FILES} files`);
  const bytes = await read(reading.storage, file, { start: 0, end: reading.bytes + 1 });
  reading.bytes -= bytes.length;
  if (reading.bytes < 0) failOn("LimitExceeded", "read", trail[0], `it takes more than ${MAX_SIZE >> 20} MiB`);
  return decodeText(bytes, { source: describe(file) });
}

/** Says which file asked for a missing one. */
async function including<A>(trail: Trail, work: Promise<A>): Promise<A> {
  try {
    return await work;
  } catch (thrown) {
    if (!isButlerError(thrown, "NotFound")) throw thrown;
    const error = withContext(`Cannot follow an include in "${nameOf(trail) ?? "the text"}"`, thrown);
    fail("InvalidConfig", error.message, thrown);
  }
}

function beside(storage: Storage, trail: Trail, name: string): Uri {
  return resolve(storage, name, {
    root: trail.length === 0 ? undefined : dirname(trail.at(-1)!),
    forceDirectory: false,
  });
}

/** Parses a document. If it has `!include` tags, a first pass finds their files and a second one puts them in. */
async function parseWithTags(reading: Reading, trail: Trail, text: string, format: ConfigFormat): Promise<unknown> {
  const contents = new Map<string, unknown>();
  const document = parseDocument(text, format, nameOf(trail), (name) => contents.set(name, null) && {});
  if (contents.size === 0) return document;
  for (const name of contents.keys()) {
    const inner = [...trail, beside(reading.storage, trail, name)];
    const innerText = await including(trail, readText(reading, inner));
    contents.set(name, await parseWithTags(reading, inner, innerText, "yaml"));
  }
  return parseDocument(text, format, nameOf(trail), (name) => contents.get(name));
}

/** A relative name under `includeConfigs` is looked for in the working directory, and then beside its file. */
async function findIncluded(storage: Storage, trail: Trail, name: unknown): Promise<Uri> {
  if (typeof name !== "string" || name === "") {
    fail("InvalidConfig", `Cannot read "${nameOf(trail) ?? "the text"}": "${INCLUDE_KEY}" needs the names of files`);
  }
  // Expanded here, since a variable may hold a whole URI.
  const path = name.replace(
    /\$(?:(\w+)|\{(\w+)\})/g,
    (whole, bare, braced) => storage.variable(bare ?? braced) ?? whole,
  );
  const [here, there] = [beside(storage, [], path), beside(storage, trail, path)];
  return equals(here, there) || await exists(storage, here) ? here : there;
}

async function toConfigWithIncludes(reading: Reading, trail: Trail, document: unknown): Promise<ConfigData> {
  let config = documentToConfig(document, nameOf(trail), reading);
  const directives = pathsIn(config, (step) => step === INCLUDE_KEY);
  if (directives.length > MAX_FILES) {
    fail("LimitExceeded", `Cannot read "${nameOf(trail) ?? "the text"}": it has more than ${MAX_FILES} includes`);
  }
  for (const path of directives) {
    const names = demand(config, path);
    let base = EMPTY_CONFIG;
    for (const name of isList(names) ? names : [names]) {
      const file = await findIncluded(reading.storage, trail, name);
      base = update(base, await including(trail, readFile(reading, [...trail, file])));
    }
    config = without(config, path);
    const holder = path.slice(0, -1);
    config = holder.length === 0
      ? update(base, config)
      : withValue(config, holder, update(base, lookUp(config, holder) as ConfigData));
  }
  return config;
}

async function readFile(reading: Reading, trail: Trail): Promise<ConfigData> {
  const file = trail.at(-1)!;
  const format = formatOf(file);
  if (format === undefined) {
    if (!await exists(reading.storage, file)) failOn("NotFound", "read", file);
    failOn("InvalidConfig", "read", file, `a configuration's name must end in ".yaml" or ".json"`);
  }
  const document = await parseWithTags(reading, trail, await readText(reading, trail), format);
  return await toConfigWithIncludes(reading, trail, document);
}

/** Reads a YAML or JSON file. `NotFound` is only ever about this file, and not about one that it includes. */
export function readConfig(storage: Storage, file: Uri): Promise<ConfigData> {
  return readFile(startReading(storage), [file]);
}

/** Reads YAML or JSON text, whose includes start from the working directory. */
export async function readConfigText(storage: Storage, text: string, format: ConfigFormat): Promise<ConfigData> {
  const reading = startReading(storage);
  return await toConfigWithIncludes(reading, [], await parseWithTags(reading, [], text, format));
}

/** Tells a place from a configuration. */
export function isPlace(source: ConfigSource): source is Uri | string {
  return typeof source === "string" || isUri(source) || source instanceof URL;
}

/** Reads a file, or checks a value. */
export async function configFrom(storage: Storage, source: ConfigSource = EMPTY_CONFIG): Promise<ConfigData> {
  return isPlace(source) ? await readConfig(storage, resolve(storage, keepingHashes(source))) : toConfig(source);
}
