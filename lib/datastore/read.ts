/** Turns the files of a dataset into the value that was asked for. */
import type { DatasetType } from "../datasets/dataset.ts";
import {
  canConvert,
  componentClassName,
  componentOf,
  requireStorageClass,
  type StorageClass,
  storageClassOrBare,
} from "../datasets/storage_class.ts";
import { findFormat, readDataset } from "../formats/mod.ts";
import { fail, isButlerError, withContext } from "../result/mod.ts";
import { describe } from "../uri/mod.ts";
import type { Artifact, StoreContext } from "./datastore.ts";
import type { Copy } from "./locate.ts";
import { artifactExtension, openArtifact } from "./open_artifact.ts";

/** What is wanted of a dataset. */
export interface Wanted {
  readonly type: DatasetType;
  readonly component?: string;
  readonly parameters?: Parameters;
  /** The storage class to give it as. */
  readonly storageClass?: string;
}

type Parameters = Readonly<Record<string, unknown>>;

function pickParameters(parameters: Parameters | undefined, keep: (name: string) => boolean): Parameters | undefined {
  const kept = Object.entries(parameters ?? {}).filter(([name, value]) => value !== undefined && keep(name));
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

function requireComponent(storageClass: StorageClass, value: unknown, component: string): unknown {
  const part = componentOf(storageClass, value, component);
  return part !== undefined ? part : fail("MissingKey", `the stored value has no component "${component}"`);
}

/** The format does what it can, since it may then read less; the storage class does the rest. */
async function readFile(context: StoreContext, artifact: Artifact, wanted: Wanted): Promise<unknown> {
  const { type, component } = wanted;
  const storageClass = storageClassOrBare(context.storageClasses, artifact.storageClass);
  const extension = artifactExtension(artifact);
  const format = findFormat(artifact.formatter, extension, context.formats);
  const isForLater = (name: string): boolean =>
    storageClass.applyParameters !== undefined && storageClass.parameters!.includes(name) &&
    !format.parameters?.includes(name);
  const later = pickParameters(wanted.parameters, isForLater);
  const parameters = pickParameters(wanted.parameters, (name) => !isForLater(name));
  const offersComponent = format.components === "any" || format.components?.includes(component!);
  const direct = later === undefined && (offersComponent || !storageClass.component) ? component : undefined;
  try {
    const whole = parameters === undefined && !(direct && offersComponent);
    const source = await openArtifact(context, artifact, { type, whole });
    const readAs = wanted.storageClass;
    const request = { storageClass: storageClass.name, readAs, component: direct, parameters, extension };
    const decoded = await readDataset(format, source, request);
    const value = later ? storageClass.applyParameters!(decoded, later) : decoded;
    return component === direct ? value : requireComponent(storageClass, value, component!);
  } catch (thrown) {
    const place = describe(artifact.uri);
    throw isButlerError(thrown) && thrown.message.includes(place) ? thrown : withContext(`"${place}"`, thrown);
  }
}

async function readParts(context: StoreContext, parts: Copy, whole: StorageClass, wanted: Wanted): Promise<unknown> {
  const { type, component, parameters } = wanted;
  const stored = parts.find((part) => part.component === component);
  const needsWhole = whole.applyParameters && pickParameters(parameters, (name) => whole.parameters!.includes(name));
  if (stored && !needsWhole) return await readFile(context, stored, { ...wanted, component: undefined });
  if (stored === undefined && component !== undefined && Object.hasOwn(whole.components!, component)) {
    fail("MissingKey", `it was stored without the component "${component}"`);
  }
  const takes = (part: Artifact, name: string): boolean =>
    whole.applyParameters === undefined &&
    storageClassOrBare(context.storageClasses, part.storageClass).parameters!.includes(name);
  const later = pickParameters(parameters, (name) => !parts.some((part) => takes(part, name)));
  const refused = Object.keys(later ?? {}).find((name) => !whole.applyParameters || !whole.parameters!.includes(name));
  if (refused !== undefined) fail("Unsupported", `the read parameter "${refused}" is not supported`);
  const components = Object.fromEntries(
    await Promise.all(parts.map(async (part) => {
      const own = pickParameters(parameters, (name) => takes(part, name));
      return [part.component!, await readFile(context, part, { type, parameters: own })] as const;
    })),
  );
  const assembled = whole.assemble ? whole.assemble(components) : components;
  const value = later ? whole.applyParameters!(assembled, later) : assembled;
  return component === undefined ? value : requireComponent(whole, value, component);
}

async function asTable(value: unknown): Promise<unknown> {
  const { isTable, toTable } = await import("../formats/table/mod.ts");
  return isTable(value) ? value : toTable(value);
}

/** The conversion to the wanted storage class. But for a mapping of columns, what Python converts is alike here. */
function converter(context: StoreContext, whole: StorageClass, wanted: Wanted): (value: unknown) => unknown {
  const { storageClasses } = context;
  const { component, storageClass } = wanted;
  const name = component === undefined ? whole.name : componentClassName(whole, component);
  if (storageClass === undefined || storageClass === name) return (value) => value;
  const target = requireStorageClass(storageClasses, storageClass);
  const source = storageClassOrBare(storageClasses, name);
  if (!canConvert(source, target)) {
    fail("InvalidArgument", `storage class "${name}" cannot be converted to "${storageClass}"`);
  }
  const makesTable = source.pytype === "dict" && Object.hasOwn(target.derivedComponents ?? {}, "rowcount");
  return target.convertFrom?.[name] ?? (makesTable ? asTable : (value) => value);
}

/** Tries each copy in order until one has its files. */
export async function firstPresent<A>(copies: readonly Copy[], use: (copy: Copy) => Promise<A>): Promise<A> {
  if (copies.length === 0) fail("DatasetNotFound", "no datastore has it: it was removed, or never stored");
  for (const copy of copies.slice(0, -1)) {
    try {
      return await use(copy);
    } catch (thrown) {
      if (!isButlerError(thrown, "NotFound")) throw thrown;
    }
  }
  return await use(copies.at(-1)!);
}

/** Reads a dataset from the first of its copies that is there. */
export async function readValue(context: StoreContext, copies: readonly Copy[], wanted: Wanted): Promise<unknown> {
  const whole = storageClassOrBare(context.storageClasses, wanted.type.storageClass);
  const convert = converter(context, whole, wanted);
  const read = (copy: Copy): Promise<unknown> =>
    copy[0].component === undefined ? readFile(context, copy[0], wanted) : readParts(context, copy, whole, wanted);
  return convert(await firstPresent(copies, read));
}
