/** A repository's whole configuration: its own file, laid over the defaults of each section. */
import { update } from "../../config/combine.ts";
import { lookUp, omit, withValue } from "../../config/keys.ts";
import { DATASTORE, REGISTRY, STORAGE_CLASSES, TRANSFER_FORMATS } from "../../config/kinds.ts";
import { replaceRoot, ROOT_TAG } from "../../config/repository.ts";
import { shortClassName } from "../../config/subset.ts";
import { type ConfigData, EMPTY_CONFIG, isList, isMapping, own, toConfig } from "../../config/value.ts";
import { resolve, type Storage } from "../../resource/mod.ts";
import { fail } from "../../result/mod.ts";
import { dirname, type Uri } from "../../uri/mod.ts";
import { readRepositoryFile } from "./locate.ts";
import { type ConfigSource, isPlace } from "./read.ts";
import { type SearchOptions, subsetLoader } from "./subset.ts";

/** How a repository's configuration is completed. */
export interface ButlerConfigOptions extends SearchOptions {
  /** Leaves the `datastore` section out. */
  readonly withoutDatastore?: boolean;
}

/** All that is needed to open a repository. */
export interface LoadedConfig {
  /** The folder that `<butlerRoot>` stands for. */
  readonly root: Uri;
  /** The file that was read, unless the configuration was given as a value. */
  readonly file?: Uri;
  /** Whether a server holds the repository, at `remote_butler.url`. */
  readonly isServed: boolean;
  /** The configuration with its defaults. */
  readonly merged: ConfigData;
  /** The same, with the root put into `registry.db` and `remote_butler.url`. A datastore's root is part of its name. */
  readonly config: ConfigData;
}

const ROOTED_KEYS = [["registry", "db"], ["remote_butler", "url"]];

/** Completes each section of a repository's configuration. Other keys stay as they are. */
export async function withDefaults(
  storage: Storage,
  given: ConfigData,
  options: ButlerConfigOptions,
): Promise<ConfigData> {
  const { searchPaths, withoutDatastore } = options;
  const loadSubset = subsetLoader(storage, { searchPaths });
  const sections: Record<string, ConfigData> = {};
  for (const kind of [REGISTRY, STORAGE_CLASSES, ...(withoutDatastore ? [] : [DATASTORE]), TRANSFER_FORMATS]) {
    const whole = Object.hasOwn(given, kind.component!) ? given : EMPTY_CONFIG;
    sections[kind.component!] = (await loadSubset(kind, whole)).config;
  }
  return update(sections, omit(given, "datastore", ...Object.keys(sections)));
}

function isServed({ cls }: ConfigData): boolean {
  const name = shortClassName(String(cls ?? "DirectButler"));
  if (name === "DirectButler" || name === "RemoteButler") return name === "RemoteButler";
  fail("InvalidConfig", `Cannot open the repository: the butler class "${cls}" is unknown`);
}

/** Ties a complete configuration to its root. */
export function rootedAt(root: Uri, merged: ConfigData, file?: Uri): LoadedConfig {
  const config = ROOTED_KEYS.reduce((config, key) => {
    const text = lookUp(config, key);
    return typeof text === "string" ? withValue(config, key, replaceRoot(text, root)) : config;
  }, merged);
  return Object.freeze({ root, file, isServed: isServed(merged), merged, config });
}

function mentionsRoot(value: unknown): boolean {
  if (typeof value === "string") return value.includes(ROOT_TAG);
  return (isList(value) || isMapping(value)) && Object.values(value).some(mentionsRoot);
}

function rootOf(storage: Storage, merged: ConfigData, file: Uri | undefined): Uri {
  const root = own(merged, "root") ?? undefined;
  if (typeof root === "string") return resolve(storage, root, { forceDirectory: true });
  if (root !== undefined) fail("InvalidConfig", `Cannot open the repository: "root" must be a path or a URI`);
  if (file !== undefined) return dirname(file);
  if (mentionsRoot(isServed(merged) ? merged.remote_butler : merged)) {
    fail("InvalidConfig", `Cannot open the repository: its configuration uses ${ROOT_TAG}, and has no file or "root"`);
  }
  return resolve(storage, ".", { forceDirectory: true });
}

/** Reads a repository's configuration, from an alias, a folder, a file or a value, and adds the defaults. */
export async function readButlerConfig(
  storage: Storage,
  source: ConfigSource,
  options: ButlerConfigOptions = {},
): Promise<{ readonly file?: Uri; readonly merged: ConfigData }> {
  const [file, given] = isPlace(source) ? await readRepositoryFile(storage, source) : [undefined, toConfig(source)];
  return { file, merged: await withDefaults(storage, given, options) };
}

/** Reads what is needed to open a repository. `root` takes the place of the one that the configuration implies. */
export async function loadButlerConfig(
  storage: Storage,
  source: ConfigSource,
  options: ButlerConfigOptions & { readonly root?: Uri | string } = {},
): Promise<LoadedConfig> {
  const { file, merged } = await readButlerConfig(storage, source, options);
  const outdated = ["run", "collection"].find((key) => Object.hasOwn(merged, key));
  if (outdated !== undefined) {
    fail("InvalidConfig", `Cannot open the repository: "${outdated}" is an option of opening, not a configuration key`);
  }
  const root = options.root === undefined
    ? rootOf(storage, merged, file)
    : resolve(storage, options.root, { forceDirectory: true });
  return rootedAt(root, merged, file);
}

/** The folder that a datastore's `root` names. */
export function datastoreRoot(storage: Storage, written: string, root: Uri): Uri {
  if (written === ROOT_TAG) return root;
  // Joined as a URI, so that a "#", "%" or "$" in the repository's own path stays what it is.
  return written.startsWith(`${ROOT_TAG}/`)
    ? resolve(storage, `.${written.slice(ROOT_TAG.length)}/`, { root, forceDirectory: true })
    : resolve(storage, replaceRoot(written, root), { forceDirectory: true });
}
