/** Filling a subset in from files of defaults. */
import { update } from "../../config/combine.ts";
import { DEFAULT_FILES } from "../../config/defaults/mod.ts";
import { withValue } from "../../config/keys.ts";
import { DIMENSIONS } from "../../config/kinds.ts";
import { classDefaults, selectComponent, type SubsetKind, validateSubset } from "../../config/subset.ts";
import { type ConfigData, EMPTY_CONFIG, isList, isMapping, own } from "../../config/value.ts";
import { resolve, type Storage } from "../../resource/mod.ts";
import { fail, isButlerError } from "../../result/mod.ts";
import { isAbsolute, join, parse, type Uri } from "../../uri/mod.ts";
import { configFrom, type ConfigSource, readConfig } from "./read.ts";

/** Where defaults are looked for. */
export interface SearchOptions {
  /** Folders of defaults. An earlier one wins over a later one, and all win over `DAF_BUTLER_CONFIG_PATH`. */
  readonly searchPaths?: readonly (Uri | string)[];
}

/** How a subset is completed. */
export interface SubsetOptions extends SearchOptions {
  /** False skips the check for required keys. */
  readonly validate?: boolean;
  /** False reads no defaults. */
  readonly mergeDefaults?: boolean;
}

/** A subset, and where its defaults came from. */
export interface LoadedSubset {
  /** The subset with its defaults. */
  readonly config: ConfigData;
  /** The files of defaults that were read, each overridden by the later ones. */
  readonly filesRead: readonly Uri[];
}

/** The folder of the built-in defaults. */
export const BUILT_IN_FOLDER = "resource://lsst.daf.butler/configs/";

const PATH_VARIABLES = ["DAF_BUTLER_CONFIG_PATH", "DAF_BUTLER_CONFIG_PATHS"];

/** The folders of defaults, by falling priority, without the built-in one. */
export function searchFolders(storage: Storage, { searchPaths = [] }: SearchOptions = {}): Uri[] {
  if (!Array.isArray(searchPaths)) fail("InvalidArgument", `Cannot look for defaults: "searchPaths" must be a list`);
  // A colon before "//", or before a port, is part of a URI.
  const listed = PATH_VARIABLES.flatMap((name) => storage.variable(name)?.match(/(?:\w+:\/\/[^/]*)?[^:]*/g) ?? []);
  return [...searchPaths, ...listed.filter(Boolean)].map((path) => resolve(storage, path, { forceDirectory: true }));
}

async function readIfThere(storage: Storage, file: Uri): Promise<[Uri, ConfigData][]> {
  try {
    return [[file, await readConfig(storage, file)]];
  } catch (thrown) {
    if (isButlerError(thrown, "NotFound")) return [];
    throw thrown;
  }
}

/** Every file of defaults with this name, by rising priority. */
async function findDefaults(storage: Storage, folders: readonly Uri[], name?: string): Promise<[Uri, ConfigData][]> {
  if (name === undefined) return [];
  const path = parse(name, { forceAbsolute: false });
  if (isAbsolute(path)) return await readIfThere(storage, path);
  const found = await Promise.all(folders.toReversed().map((folder) => readIfThere(storage, join(folder, name))));
  if (Object.hasOwn(DEFAULT_FILES, name)) found.unshift([[parse(BUILT_IN_FOLDER + name), DEFAULT_FILES[name]]]);
  return found.flat();
}

/** Defaults may themselves list members, so without a limit a chain could hold itself. */
const MAX_NESTING = 16;

/** What the subsets of one configuration share. */
interface Search {
  readonly storage: Storage;
  readonly folders: readonly Uri[];
  readonly validate: boolean;
}

async function complete(search: Search, kind: SubsetKind, whole: ConfigData, nesting: number): Promise<LoadedSubset> {
  if (nesting > MAX_NESTING) {
    fail("LimitExceeded", `Cannot use the configuration: members nest over ${MAX_NESTING} deep`);
  }
  const given = selectComponent(kind, whole);
  const filesRead: Uri[] = [];
  let defaults = EMPTY_CONFIG;
  async function addDefaults(name?: string): Promise<void> {
    for (const [file, content] of await findDefaults(search.storage, search.folders, name)) {
      defaults = update(defaults, selectComponent(kind, content));
      filesRead.push(file);
    }
  }
  await addDefaults(kind.defaultConfigFile);
  const { defaultConfigFile, containerKey } = classDefaults(kind, own(given, "cls") ?? own(defaults, "cls"));
  await addDefaults(defaultConfigFile);
  let config = update(defaults, given);
  if (containerKey !== undefined && Object.hasOwn(config, containerKey)) {
    const members = config[containerKey];
    if (!isList(members) || !members.every(isMapping)) {
      fail("InvalidConfig", `Cannot use the configuration: "${containerKey}" must be a list of mappings`);
    }
    const completed: ConfigData[] = [];
    for (const member of members) completed.push((await complete(search, kind, member, nesting + 1)).config);
    config = withValue(config, [containerKey], completed);
  }
  if (search.validate) validateSubset(kind, config);
  return Object.freeze({ config, filesRead: Object.freeze(filesRead) });
}

/** Gives a function that picks a component out of a configuration, and lays it over its defaults and its `cls`'s. */
export function subsetLoader(
  storage: Storage,
  options: SubsetOptions = {},
): (kind: SubsetKind, whole: ConfigData) => Promise<LoadedSubset> {
  const search = { storage, folders: searchFolders(storage, options), validate: options.validate ?? true };
  // Without defaults, a kind is one that names no files.
  const bare = { defaultConfigFile: undefined, classes: undefined };
  return (kind, whole) => complete(search, options.mergeDefaults === false ? { ...kind, ...bare } : kind, whole, 0);
}

/** A dimension configuration: the one given, or else the first `dimensions.yaml` on the search paths. None is merged. */
export async function loadDimensionConfig(
  storage: Storage,
  source?: ConfigSource,
  options: Omit<SubsetOptions, "mergeDefaults"> = {},
): Promise<ConfigData> {
  const config = source === undefined
    ? (await findDefaults(storage, searchFolders(storage, options), DIMENSIONS.defaultConfigFile)).at(-1)![1]
    : await configFrom(storage, source);
  return options.validate === false ? config : validateSubset(DIMENSIONS, config);
}
