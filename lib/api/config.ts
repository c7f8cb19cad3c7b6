/**
 * Configurations: nested settings as deeply frozen plain objects, read from and written to YAML and JSON anywhere.
 * Every change gives a new configuration. Any plain object may be passed where one is asked for.
 *
 * @module
 */
import * as Files from "../butler/config/mod.ts";
import type { ButlerConfigOptions, ConfigSource, LoadedSubset, SaveOptions } from "../butler/config/mod.ts";
import type { SearchOptions, SubsetOptions } from "../butler/config/mod.ts";
import * as Combine from "../config/combine.ts";
import {
  type ConfigKey,
  type ConfigPath,
  contains,
  demand,
  describeKey,
  lookUp,
  without,
  withValue,
} from "../config/keys.ts";
import { namesIn, pathsIn } from "../config/names.ts";
import * as Repository from "../config/repository.ts";
import * as Subset from "../config/subset.ts";
import type { ParameterChanges, SubsetKind } from "../config/subset.ts";
import { type ConfigFormat, formatDocument, parseConfig, prettyText } from "../config/text.ts";
import { type ConfigData, type ConfigValue, copyValue, isEqual, isList, isMapping, toConfig } from "../config/value.ts";
import { makeStorage, resolve, type StorageOptions } from "../resource/mod.ts";
import { attempt, type Effect, effect, fail, type Result } from "../result/mod.ts";
import { describeType } from "../text/data.ts";
import { parse as parseUri, type Uri } from "../uri/mod.ts";
import { checked } from "./arguments.ts";
import * as Shapes from "./shapes.ts";

export type {
  ButlerConfigOptions,
  ConfigSource,
  LoadedSubset,
  RepositoryOptions,
  SaveOptions,
  SearchOptions,
  SubsetOptions,
} from "../butler/config/mod.ts";
export type { ConfigKey, ConfigPath } from "../config/keys.ts";
export { DATASTORE, REGISTRY, STORAGE_CLASSES, TRANSFER_FORMATS } from "../config/kinds.ts";
export type { ClassDefaults, ParameterChanges, SubsetKind } from "../config/subset.ts";
export type { ConfigFormat } from "../config/text.ts";
export { type ConfigData, type ConfigValue, EMPTY_CONFIG as EMPTY } from "../config/value.ts";

/** Which text format is meant. */
export interface FormatOptions {
  /** The default is YAML. */
  readonly format?: ConfigFormat;
}

/** Which keys are listed. */
export interface ListOptions {
  /** Lists only the top level, and gives its names as they are. */
  readonly topLevelOnly?: boolean;
}

/** Checks and copies a plain object or a `Map`. */
export function from(value: object): Result<ConfigData> {
  return attempt(() => toConfig(value));
}

/** Reads YAML or JSON text that includes no files. `source` names it in messages. */
export function parse(text: string, options: FormatOptions & { readonly source?: string } = {}): Result<ConfigData> {
  return attempt(() => parseConfig(text, options.format ?? "yaml", options.source));
}

/** Reads a `.yaml` or `.json` file at any URI, with the files that it includes. */
export function load(file: Uri | string, options: StorageOptions = {}): Effect<ConfigData> {
  return effect(() => {
    const storage = makeStorage(options);
    return Files.readConfig(storage, resolve(storage, file));
  });
}

/** Reads YAML or JSON text with the files that it includes, whose names start from the working directory. */
export function loadText(text: string, options: FormatOptions & StorageOptions = {}): Effect<ConfigData> {
  return effect(() => Files.readConfigText(makeStorage(options), text, options.format ?? "yaml"));
}

/** Writes a configuration, or any value of one, as YAML with sorted keys or as JSON. */
export function dump(value: ConfigValue, options: FormatOptions = {}): Result<string> {
  return attempt(() => formatDocument(copyValue(value), options.format ?? "yaml"));
}

/** Writes a configuration in the format of the file's extension, whole or not at all, and gives the file's URI. */
export function save(config: ConfigData, place: Uri | string, options: SaveOptions & StorageOptions = {}): Effect<Uri> {
  return effect(() =>
    Files.saveConfig(makeStorage(checked(options, Shapes.SAVE_CONFIG)), toConfig(config), place, options)
  );
}

/** Text for people to read: one value on a line, indented, with sorted keys. */
export function pretty(config: ConfigData): Result<string> {
  return attempt(() => prettyText(toConfig(config)));
}

/** A deep copy that is not frozen. */
export function toObject(config: ConfigData): Result<Record<string, unknown>> {
  return attempt(() => copyValue(toConfig(config)) as Record<string, unknown>);
}

/** The value under a key; `MissingKey` if there is none. */
export function get(config: ConfigData, key: ConfigKey): Result<ConfigValue> {
  return attempt(() => demand(toConfig(config), key));
}

/** The value under a key, or the fallback if there is none. A null counts as a value. */
export function getOr<A>(config: ConfigData, key: ConfigKey, fallback: A): Result<ConfigValue | A> {
  return attempt(() => {
    const value = lookUp(toConfig(config), key);
    return value === undefined ? fallback : value;
  });
}

/** The mapping under a key, as a configuration of its own. */
export function section(config: ConfigData, key: ConfigKey): Result<ConfigData> {
  return attempt(() => {
    const value = demand(toConfig(config), key);
    if (isMapping(value)) return value;
    fail("InvalidConfig", `Cannot use ${describeKey(key)} as a section: it is ${describeType(value)}`);
  });
}

/** The list under a key, or a list of the one value that is there. A missing key gives `[null]`. */
export function asArray(config: ConfigData, key: ConfigKey): Result<readonly ConfigValue[]> {
  return attempt(() => {
    const value = lookUp(toConfig(config), key) ?? null;
    return isList(value) ? value : Object.freeze([value]);
  });
}

/** Whether a key has a value. Its last name may also be a member of a list. */
export function has(config: ConfigData, key: ConfigKey): Result<boolean> {
  return attempt(() => contains(toConfig(config), key));
}

/** Puts a copy of a value under a key, and makes any levels that are missing. */
export function set(config: ConfigData, key: ConfigKey, value: unknown): Result<ConfigData> {
  return attempt(() => withValue(toConfig(config), key, value));
}

/** Like `set`, but a value that is there stays. */
export function setDefault(config: ConfigData, key: ConfigKey, value: unknown): Result<ConfigData> {
  return attempt(() => {
    const checked = toConfig(config);
    return lookUp(checked, key) === undefined ? withValue(checked, key, value) : checked;
  });
}

/** Takes a key or a list's item out; `MissingKey` if there is none. Levels that become empty stay. */
export function remove(config: ConfigData, key: ConfigKey): Result<ConfigData> {
  return attempt(() => without(toConfig(config), key));
}

/** Lays `other` over a configuration. Mappings are combined at every level; lists and scalars are replaced. */
export function update(config: ConfigData, other: ConfigData): Result<ConfigData> {
  return attempt(() => Combine.update(toConfig(config), toConfig(other)));
}

/** Adds what only `other` has, at every level. */
export function merge(config: ConfigData, other: ConfigData): Result<ConfigData> {
  return update(other, config);
}

/** Whether two configurations hold the same values, in any order of keys. */
export function equals(config: ConfigData, other: ConfigData): Result<boolean> {
  return attempt(() => isEqual(toConfig(config), toConfig(other)));
}

/** The path of every value, each before those inside it. */
export function nameTuples(config: ConfigData, options: ListOptions = {}): Result<ConfigPath[]> {
  return attempt(() => {
    const checked = toConfig(config);
    return options.topLevelOnly ? Object.keys(checked).map((name) => [name]) : pathsIn(checked);
  });
}

/** Every key as text that `get` takes. Without a `delimiter`, one is picked that no name holds. */
export function names(
  config: ConfigData,
  options: ListOptions & { readonly delimiter?: string } = {},
): Result<string[]> {
  return attempt(() => {
    const checked = toConfig(config);
    return options.topLevelOnly ? Object.keys(checked) : namesIn(checked, options.delimiter);
  });
}

/** Sets values in one subset of a configuration, and copies or merges others from `full`, which has the defaults. */
export function updateParameters(
  config: ConfigData,
  kind: SubsetKind,
  full: ConfigData,
  changes: ParameterChanges,
): Result<ConfigData> {
  return attempt(() => Subset.updateParameters(toConfig(config), kind, toConfig(full), changes ?? {}));
}

/** Gives a subset back if it has every key that its kind requires. */
export function validate(subset: ConfigData, kind: SubsetKind): Result<ConfigData> {
  return attempt(() => Subset.validateSubset(kind, toConfig(subset)));
}

/** Picks one component out of a configuration or its file, and lays it over its defaults. */
export function loadSubset(
  source: ConfigSource | undefined,
  kind: SubsetKind,
  options: SubsetOptions & StorageOptions = {},
): Effect<LoadedSubset> {
  return effect(async () => {
    const storage = makeStorage(options);
    return await Files.subsetLoader(storage, options)(kind, await Files.configFrom(storage, source));
  });
}

/** The folders that defaults come from, by falling priority. The last holds the built-in ones. */
export function searchPaths(options: SearchOptions & StorageOptions = {}): Effect<Uri[]> {
  return effect(() => [...Files.searchFolders(makeStorage(options), options), parseUri(Files.BUILT_IN_FOLDER)]);
}

/** A repository's configuration with all defaults, from its alias, folder or file, or from a value; else the defaults. */
export function loadButler(
  source?: ConfigSource,
  options: ButlerConfigOptions & StorageOptions = {},
): Effect<ConfigData> {
  return effect(async () => (await Files.readButlerConfig(makeStorage(options), source ?? {}, options)).merged);
}

/** A dimension configuration: the one given, as it is, or else the first `dimensions.yaml` on the search paths. */
export function loadDimensions(
  source?: ConfigSource,
  options: Omit<SubsetOptions, "mergeDefaults"> & StorageOptions = {},
): Effect<ConfigData> {
  return effect(() => Files.loadDimensionConfig(makeStorage(options), source, options));
}

/** Puts a repository's folder in place of each `<butlerRoot>`: as an OS path if it is local, and as a URI if not. */
export function replaceRoot(text: string, root: Uri | string): Result<string> {
  return attempt(() => Repository.replaceRoot(text, parseUri(root, { forceDirectory: true })));
}

/** The place of each repository by its alias, from `DAF_BUTLER_REPOSITORY_INDEX` or `DAF_BUTLER_REPOSITORIES`. */
export function repositories(options: StorageOptions = {}): Effect<Readonly<Record<string, string>>> {
  return effect(() => Files.readAliases(makeStorage(options)));
}
