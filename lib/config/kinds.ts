/** The subsets that a repository's configuration is made of. */
import { shortClassName, type SubsetKind } from "./subset.ts";
import { deepFreeze } from "./value.ts";

/** The `registry` section. */
export const REGISTRY: SubsetKind = deepFreeze({
  component: "registry",
  requiredKeys: ["db"],
  defaultConfigFile: "registry.yaml",
});

/** The `datastore` section. */
export const DATASTORE: SubsetKind = deepFreeze({
  component: "datastore",
  requiredKeys: ["cls"],
  defaultConfigFile: "datastore.yaml",
  classes: {
    FileDatastore: { defaultConfigFile: "datastores/fileDatastore.yaml" },
    InMemoryDatastore: { defaultConfigFile: "datastores/inMemoryDatastore.yaml" },
    ChainedDatastore: { defaultConfigFile: "datastores/chainedDatastore.yaml", containerKey: "datastores" },
  },
});

/** The `storageClasses` section. */
export const STORAGE_CLASSES: SubsetKind = deepFreeze({
  component: "storageClasses",
  defaultConfigFile: "storageClasses.yaml",
});

/** The `repo_transfer_formats` section. */
export const TRANSFER_FORMATS: SubsetKind = deepFreeze({
  component: "repo_transfer_formats",
  defaultConfigFile: "repo_transfer_formats.yaml",
});

/** The definition of a dimension universe. */
export const DIMENSIONS: SubsetKind = deepFreeze({
  requiredKeys: ["version", "elements", "skypix"],
  defaultConfigFile: "dimensions.yaml",
});

/** The kinds of datastore that we implement. */
export type DatastoreKind = "file" | "memory" | "chained" | "null";

const DATASTORE_KINDS = new Map<string, DatastoreKind>([
  ["FileDatastore", "file"],
  ["InMemoryDatastore", "memory"],
  ["ChainedDatastore", "chained"],
  ["NullDatastore", "null"],
]);

/** The kind of datastore that a `cls` names; undefined if we have none like it. */
export function datastoreKind(cls: unknown): DatastoreKind | undefined {
  return typeof cls === "string" ? DATASTORE_KINDS.get(shortClassName(cls)) : undefined;
}
