/** Storage classes: what kind of value a dataset holds, and which parts of it can be asked for. */
import { type ConfigData, type ConfigValue, isList, isMapping, own } from "../config/value.ts";
import { fail } from "../result/mod.ts";
import { describeType, isPlainObject } from "../text/data.ts";
import { didYouMean } from "../text/suggest.ts";

/** A storage class of the caller's, or behaviour for one that the configuration declares. Its functions may throw. */
export interface StorageClassDefinition {
  /** The storage class from which it takes whatever it leaves out. */
  readonly inheritsFrom?: string;
  /** The parts that make up a value, each with its storage class. */
  readonly components?: Readonly<Record<string, string>>;
  /** Parts that are computed from a value, each with its storage class. */
  readonly derivedComponents?: Readonly<Record<string, string>>;
  /** The names of its read parameters. */
  readonly parameters?: readonly string[];
  /** The formatter to use where the datastore's configuration names none. */
  readonly formatter?: string;
  /** Gives a component, stored or derived. By default it is the value's property of that name. */
  component?(value: unknown, name: string): unknown;
  /** Builds a value from components that were stored apart. By default it is the object that holds them. */
  assemble?(components: Record<string, unknown>): unknown;
  /** Applies the read parameters that the format does not handle. */
  applyParameters?(value: unknown, parameters: Readonly<Record<string, unknown>>): unknown;
  /** Converts values of other storage classes, by their names. */
  readonly convertFrom?: Readonly<Record<string, (value: unknown) => unknown>>;
}

/** A storage class with all that it inherits. */
export interface StorageClass extends StorageClassDefinition {
  readonly name: string;
  /** Its name, then those of the classes that it inherits from. */
  readonly lineage: readonly string[];
  /** The type of its values in Python. */
  readonly pytype?: string;
  /** The Python types that the reference converts to it. */
  readonly converters: readonly string[];
}

/** The storage classes of a repository, resolved when they are first asked for. */
export interface StorageClasses {
  readonly names: readonly string[];
  find(name: string): StorageClass | undefined;
}

type Declared = Partial<StorageClass>;

function declaredIn(section: ConfigValue | undefined): Declared {
  if (!isMapping(section)) return {};
  const { inheritsFrom, pytype, components, derivedComponents, parameters, converters } = section;
  const declared = {
    inheritsFrom,
    pytype: typeof pytype === "string" ? pytype.replace(/^builtins\./, "") : undefined,
    components,
    derivedComponents,
    parameters: isList(parameters) ? parameters : undefined,
    converters: isMapping(converters) ? Object.keys(converters) : undefined,
  };
  return Object.fromEntries(Object.entries(declared).filter(([, value]) => value !== undefined && value !== null));
}

function inherit(name: string, parent: Declared, child: Declared): StorageClass {
  return Object.freeze({
    ...parent,
    ...child,
    name,
    lineage: [name, ...parent.lineage ?? []],
    components: { ...parent.components, ...child.components },
    derivedComponents: { ...parent.derivedComponents, ...child.derivedComponents },
    parameters: [...parent.parameters ?? [], ...child.parameters ?? []],
    converters: [...parent.converters ?? [], ...child.converters ?? []],
    convertFrom: { ...parent.convertFrom, ...child.convertFrom },
  });
}

/** Joins the `storageClasses` section of a configuration with the caller's definitions. */
export function makeStorageClasses(
  section: ConfigData,
  definitions: Readonly<Record<string, StorageClassDefinition>> = {},
): StorageClasses {
  const resolved = new Map<string, StorageClass>();
  function find(name: string, descendants: readonly string[] = []): StorageClass | undefined {
    if (resolved.has(name)) return resolved.get(name);
    if (!Object.hasOwn(section, name) && !Object.hasOwn(definitions, name)) return undefined;
    if (descendants.includes(name)) fail("InvalidConfig", `storage class "${name}" inherits from itself`);
    const declared: Declared = { ...declaredIn(own(section, name)), ...definitions[name] };
    const { inheritsFrom } = declared;
    const parent = inheritsFrom === undefined ? {} : find(inheritsFrom, [...descendants, name]) ??
      fail("InvalidConfig", `storage class "${name}" inherits from "${inheritsFrom}", which is unknown`);
    return resolved.set(name, inherit(name, parent, declared)).get(name);
  }
  return { names: [...new Set([...Object.keys(section), ...Object.keys(definitions)])], find: (name) => find(name) };
}

/** The storage class of this name. */
export function requireStorageClass(classes: StorageClasses, name: string): StorageClass {
  return classes.find(name) ??
    fail("InvalidArgument", `storage class "${name}" is unknown${didYouMean(name, classes.names)}`);
}

/** The storage class of this name, or a bare one: a repository can name classes that only its Python users define. */
export function storageClassOrBare(classes: StorageClasses, name: string): StorageClass {
  return classes.find(name) ?? inherit(name, {}, {});
}

/** The name of the storage class of a component, stored or derived. */
export function componentClassName(storageClass: StorageClass, component: string): string {
  const all = { ...storageClass.components, ...storageClass.derivedComponents };
  if (Object.hasOwn(all, component)) return all[component];
  const names = Object.keys(all);
  const hint = didYouMean(component, names) || (names.length > 0 ? `; it has ${names.join(", ")}` : "");
  return fail("MissingDatasetType", `storage class "${storageClass.name}" has no component "${component}"${hint}`);
}

/** One component of a value; undefined if the value lacks it. */
export function componentOf(storageClass: StorageClass, value: unknown, name: string): unknown {
  if (storageClass.component) return storageClass.component(value, name);
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>)[name] : undefined;
}

/** Whether a value stored as one class can be had as another. */
export function canConvert(from: StorageClass, to: StorageClass): boolean {
  return from.lineage.includes(to.name) || to.lineage.includes(from.name) ||
    Object.hasOwn(to.convertFrom ?? {}, from.name) ||
    (from.pytype !== undefined && (from.pytype === to.pytype || to.converters.includes(from.pytype)));
}

const PYTHON_TYPES = new Map<string | undefined, readonly [string, (value: unknown) => boolean]>([
  ["dict", ["an object", (value) => isPlainObject(value) || value instanceof Map]],
  ["list", ["an array", Array.isArray]],
  ["int", ["a whole number", (value) => Number.isInteger(value) || typeof value === "bigint"]],
]);

/** Refuses a value that the reference could not get back as this storage class. */
export function checkValue(storageClass: StorageClass, value: unknown): void {
  const [expected, matches] = PYTHON_TYPES.get(storageClass.pytype) ?? ["a value", () => value !== undefined];
  if (matches(value)) return;
  fail("InvalidArgument", `storage class "${storageClass.name}" takes ${expected}, not ${describeType(value)}`);
}
