import type { Catalog } from "../datasets/catalog.ts";
import type { DatasetType } from "../datasets/dataset.ts";
import { requireStorageClass } from "../datasets/storage_class.ts";
import { dimensionGroup } from "../dimensions/group.ts";
import { during, fail } from "../result/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import { matchesName } from "./defaults.ts";
import { type Butler, sessionOf, writableRegistry } from "./session.ts";

/** The registered dataset type of this name. */
export async function requireDatasetType(catalog: Catalog, name: string): Promise<DatasetType> {
  const type = await catalog.datasetType(name);
  if (type !== undefined) return type;
  const hint = didYouMean(name, (await catalog.datasetTypes()).map((known) => known.name));
  return fail("MissingDatasetType", `Dataset type "${name}" is not registered${hint}`);
}

/** A dataset type as users define it. */
export interface DatasetTypeDefinition {
  /** Letters, digits and underscores, not starting with a digit. */
  readonly name: string;
  /** The dimensions that label its datasets. Those that they require or imply are added. */
  readonly dimensions: readonly string[];
  /** Such as `StructuredDataDict`, `ArrowTable` or `ExposureF`. */
  readonly storageClass: string;
  /** Whether its datasets can be certified into calibration collections. */
  readonly isCalibration?: boolean;
}

function toDatasetType(butler: Butler, definition: DatasetTypeDefinition): DatasetType {
  const { name, dimensions, storageClass, isCalibration = false } = definition;
  if (typeof name !== "string" || !/^[a-z_]\w*$/i.test(name)) {
    const isComponent = String(name).includes(".");
    fail(
      "InvalidArgument",
      isComponent
        ? "a component comes with its parent"
        : "a name has only letters, digits and _, and starts with no digit",
    );
  }
  if (!Array.isArray(dimensions)) fail("InvalidArgument", "its dimensions must be a list of names");
  requireStorageClass(sessionOf(butler).storageClasses, storageClass);
  return { name, dimensions: dimensionGroup(butler.universe, dimensions).names, storageClass, isCalibration };
}

/** Registers a dataset type. It gives false if it was there already. */
export async function registerDatasetType(butler: Butler, definition: DatasetTypeDefinition): Promise<boolean> {
  const action = `register dataset type "${definition?.name}"`;
  const registry = writableRegistry(butler, action);
  const type = await during(`Cannot ${action}`, () => toDatasetType(butler, definition));
  return await registry.registerDatasetType(type);
}

/** The registered dataset types that match any of these names, globs or regular expressions, sorted by name. */
export async function matchDatasetTypes(
  catalog: Catalog,
  patterns: readonly (string | RegExp)[],
): Promise<DatasetType[]> {
  return (await catalog.datasetTypes()).filter(({ name }) => patterns.some((pattern) => matchesName(pattern, name)));
}

/** Removes the dataset types with these names or globs, all or none, and gives their names. */
export async function removeDatasetTypes(butler: Butler, patterns: readonly string[]): Promise<string[]> {
  const registry = writableRegistry(butler, "remove dataset types");
  const component = patterns.find((pattern) => pattern.includes("."));
  if (component) fail("InvalidArgument", `Cannot remove "${component}": a component goes with its parent dataset type`);
  const names = (await matchDatasetTypes(registry, patterns)).map(({ name }) => name);
  await registry.removeDatasetTypes(names);
  return names;
}
