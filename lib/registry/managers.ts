/** The reference's "managers": Python classes whose names and versions, kept in the database, identify the schema. */
import { type ConfigData, isMapping } from "../config/value.ts";
import { fail } from "../result/mod.ts";
import type { Layout } from "./context.ts";

/** The contents of `butler_attributes`. */
export type Attributes = ReadonlyMap<string, string>;

interface Manager {
  readonly role: string;
  readonly className: string;
  /** The schema versions that we know, the default first. */
  readonly versions: readonly string[];
}

function manager(role: string, path: string, ...versions: string[]): Manager {
  return { role, className: `lsst.daf.butler.registry.${path}`, versions };
}

const BY_NAME = manager("collections", "collections.nameKey.NameKeyCollectionManager", "2.0.0");
const DATASETS = manager(
  "datasets",
  "datasets.byDimensions._manager.ByDimensionsDatasetRecordStorageManagerUUID",
  "2.0.0",
  "1.0.0",
);

// The first of each role is its default.
const MANAGERS: readonly Manager[] = [
  manager("attributes", "attributes.DefaultButlerAttributeManager", "1.0.1"),
  manager("dimensions", "dimensions.static.StaticDimensionRecordStorageManager", "6.0.2"),
  manager("collections", "collections.synthIntKey.SynthIntKeyCollectionManager", "2.0.0"),
  BY_NAME,
  DATASETS,
  manager("opaque", "opaque.ByNameOpaqueTableStorageManager", "0.2.0"),
  manager("datastores", "bridge.monolithic.MonolithicDatastoreRegistryBridgeManager", "0.2.1"),
];

const ROLE_PREFIX = "config:registry.managers.";

/** A configuration may name a class through the package that exports it. */
function findManager(role: string, className: string): Manager | undefined {
  const publicName = (name: string): string => name.replace("._manager.", ".");
  return MANAGERS.find((known) => known.role === role && publicName(known.className) === publicName(className));
}

function configuredManager(role: string, setting: unknown): readonly [Manager, string] {
  const { cls, schema_version } = isMapping(setting) ? setting : { cls: setting, schema_version: undefined };
  const found = cls === undefined ? MANAGERS.find((known) => known.role === role) : findManager(role, String(cls));
  if (found === undefined) {
    fail(
      "Unsupported",
      `Cannot create the registry: the ${role} manager "${cls}" is not one that this library keeps up`,
    );
  }
  const version = String(schema_version ?? found.versions[0]);
  if (!found.versions.includes(version)) {
    fail(
      "UnsupportedSchema",
      `Cannot create the registry: the ${role} manager has version ${found.versions.join(" or ")}, not ${version}`,
    );
  }
  return [found, version];
}

/** The attributes of a new repository, from the `registry.managers` of its configuration. */
export function managerAttributes(managers: ConfigData): Map<string, string> {
  const given = Object.keys(managers).filter((role) => managers[role] !== null);
  return new Map([...new Set([...MANAGERS.map(({ role }) => role), ...given])].flatMap((role) => {
    const [{ className }, version] = configuredManager(role, managers[role] ?? undefined);
    return [[ROLE_PREFIX + role, className], [`version:${className}`, version]] as const;
  }));
}

function withoutPatch(version: string): string {
  return version.split(".", 2).join(".");
}

/** Refuses a schema that we cannot read, and gives the class of each manager that we do not know, by its role. */
export function checkManagers(attributes: Attributes): Map<string, string> {
  const unknown = new Map<string, string>();
  for (const { role } of MANAGERS) {
    if (!attributes.has(ROLE_PREFIX + role)) {
      fail("UnsupportedSchema", `Cannot open the registry: it does not record its ${role} manager; migrate it first`);
    }
  }
  for (const [key, className] of attributes) {
    if (!key.startsWith(ROLE_PREFIX)) continue;
    const role = key.slice(ROLE_PREFIX.length);
    const known = findManager(role, className);
    const version = attributes.get(`version:${className}`) ?? "(none)";
    if (known === undefined) unknown.set(role, className);
    else if (!known.versions.map(withoutPatch).includes(withoutPatch(version))) {
      fail(
        "UnsupportedSchema",
        `Cannot open the registry: its ${role} manager "${className}" has schema version ${version}, ` +
          `and this library knows ${known.versions.join(" and ")}`,
      );
    }
  }
  return unknown;
}

/** The layout with collections keyed by name or by number, and with one encoding of `ingest_date`. */
export function makeLayout(keyedByName: boolean, ingestDate: Layout["ingestDate"]): Layout {
  const keys = keyedByName
    ? { collectionKey: "name", collectionColumn: "collection_name", runColumn: "run_name" } as const
    : { collectionKey: "collection_id", collectionColumn: "collection_id", runColumn: "run_id" } as const;
  return { ...keys, collectionKeyType: keyedByName ? "string" : "int", ingestDate };
}

/** The layout that known managers give the tables. */
export function layoutOf(attributes: Attributes): Layout {
  const version = attributes.get(`version:${attributes.get(ROLE_PREFIX + DATASETS.role)}`);
  const keyedByName = attributes.get(ROLE_PREFIX + BY_NAME.role) === BY_NAME.className;
  return makeLayout(keyedByName, version?.startsWith("1.") ? "timestamp" : "nanoseconds");
}
