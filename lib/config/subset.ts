/** Subsets: the part of a configuration that belongs to one component. */
import { fail } from "../result/mod.ts";
import { describeType } from "../text/data.ts";
import { update } from "./combine.ts";
import { type ConfigKey, demand, lookUp, withValue } from "./keys.ts";
import { type ConfigData, EMPTY_CONFIG, isMapping, own } from "./value.ts";

/** What a subset's `cls` adds to it. */
export interface ClassDefaults {
  /** A file of further defaults, looked for like the subset's own. */
  readonly defaultConfigFile?: string;
  /** The key of a list of nested subsets, each of which gets defaults of its own. */
  readonly containerKey?: string;
}

/** Describes one kind of subset. */
export interface SubsetKind {
  /** The key that holds the subset in a larger configuration. Where it is absent, the whole is the subset. */
  readonly component?: string;
  /** Top-level keys that the subset must have. */
  readonly requiredKeys?: readonly string[];
  /** The file of defaults: a name on the search paths, or an absolute path or URI. */
  readonly defaultConfigFile?: string;
  /** What each value of `cls` adds, by its full name or by the part after its last dot. */
  readonly classes?: Readonly<Record<string, ClassDefaults>>;
}

/** What `updateParameters` changes. At least one of the first three is needed. */
export interface ParameterChanges {
  /** New values: an object whose names are keys, or a list of key and value pairs. */
  readonly toUpdate?: Readonly<Record<string, unknown>> | readonly (readonly [ConfigKey, unknown])[];
  /** Keys whose values are copied from the full configuration. */
  readonly toCopy?: readonly ConfigKey[];
  /** Keys of mappings that gain what they lack from the full configuration. */
  readonly toMerge?: readonly ConfigKey[];
  /** False keeps the values that `toUpdate` and `toCopy` would replace. */
  readonly overwrite?: boolean;
}

/** A class's name without its module. */
export function shortClassName(cls: string): string {
  return cls.slice(cls.lastIndexOf(".") + 1);
}

/** What the `cls` of a subset adds. */
export function classDefaults({ classes = {} }: SubsetKind, cls: unknown): ClassDefaults {
  const name = typeof cls === "string" && [cls, shortClassName(cls)].find((name) => Object.hasOwn(classes, name));
  return name ? classes[name] : {};
}

/** The component's part of a configuration. An included file often repeats the component's key, so two levels go. */
export function selectComponent({ component }: SubsetKind, config: ConfigData): ConfigData {
  if (component === undefined) return config;
  const part = lookUp(config, component);
  if (part === undefined) return config;
  const inner = isMapping(part) ? lookUp(part, component) ?? part : part ?? EMPTY_CONFIG;
  if (isMapping(inner)) return inner;
  fail("InvalidConfig", `Cannot use the section "${component}": it is ${describeType(inner)}, not a mapping`);
}

/** Gives the subset back if it has every required key. */
export function validateSubset({ component, requiredKeys = [] }: SubsetKind, subset: ConfigData): ConfigData {
  const missing = requiredKeys.filter((key) => own(subset, key) === undefined).map((key) => `"${key}"`);
  if (missing.length === 0) return subset;
  fail(
    "InvalidConfig",
    `Cannot use the ${component ? `"${component}" ` : ""}configuration: it lacks ${missing.join(", ")}`,
  );
}

/** Sets some values in a configuration's subset, and fills others in from the same configuration with its defaults. */
export function updateParameters(
  config: ConfigData,
  kind: SubsetKind,
  full: ConfigData,
  { toUpdate, toCopy, toMerge, overwrite = true }: ParameterChanges,
): ConfigData {
  if (toUpdate === undefined && toCopy === undefined && toMerge === undefined) {
    fail("InvalidArgument", `Cannot update parameters: give "toUpdate", "toCopy" or "toMerge"`);
  }
  const { component = "" } = kind;
  const has = (whole: ConfigData): boolean => component !== "" && lookUp(whole, component) !== undefined;
  const defaults = selectComponent(kind, full);
  let subset = has(full) && !has(config) ? EMPTY_CONFIG : selectComponent(kind, config);
  const isOpen = (key: ConfigKey): boolean => overwrite || lookUp(subset, key) === undefined;
  for (const [key, value] of Array.isArray(toUpdate) ? toUpdate : Object.entries(toUpdate ?? {})) {
    if (isOpen(key)) subset = withValue(subset, key, value);
  }
  for (const key of toCopy ?? []) {
    if (isOpen(key)) subset = withValue(subset, key, demand(defaults, key));
  }
  for (const key of toMerge ?? []) {
    const [theirs, ours] = [demand(defaults, key), lookUp(subset, key)];
    subset = withValue(subset, key, isMapping(theirs) && isMapping(ours) ? update(theirs, ours) : ours ?? theirs);
  }
  return has(full) || has(config) ? withValue(config, component, subset) : subset;
}
