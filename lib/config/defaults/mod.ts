/** The built-in defaults, under the file names that search paths override and that the `resource` scheme serves. */
import { type ConfigData, deepFreeze } from "../value.ts";
import { DEFAULT_FORMATTERS, DEFAULT_WRITE_RECIPES } from "./formatters.ts";
import { DEFAULT_STORAGE_CLASSES } from "./storage_classes.ts";
import { DEFAULT_UNIVERSE } from "./universe.ts";

const REGISTRY = "lsst.daf.butler.registry";
const FILE_DATASTORE = "lsst.daf.butler.datastores.fileDatastore.FileDatastore";

const registry = {
  db: "sqlite:///<butlerRoot>/gen3.sqlite3",
  engines: {
    sqlite: `${REGISTRY}.databases.sqlite.SqliteDatabase`,
    postgresql: `${REGISTRY}.databases.postgresql.PostgresqlDatabase`,
  },
  managers: {
    attributes: `${REGISTRY}.attributes.DefaultButlerAttributeManager`,
    opaque: `${REGISTRY}.opaque.ByNameOpaqueTableStorageManager`,
    dimensions: `${REGISTRY}.dimensions.static.StaticDimensionRecordStorageManager`,
    collections: `${REGISTRY}.collections.synthIntKey.SynthIntKeyCollectionManager`,
    datasets: `${REGISTRY}.datasets.byDimensions.ByDimensionsDatasetRecordStorageManagerUUID`,
    datastores: `${REGISTRY}.bridge.monolithic.MonolithicDatastoreRegistryBridgeManager`,
  },
};

/** Template fields that are left out where a data ID has no value for them. */
function optional(fields: string, separator: string): string {
  return fields.split(" ").map((field) => `{${field}:?}`).join(separator);
}

function template(folders: string, name: string): string {
  return `{run:/}/{datasetType}.{component:?}/${folders}/{datasetType}_{component:?}_{instrument:?}_${name}_{run}`;
}

const OBSERVATION = "physical_filter visit exposure.obs_id|group";
const SOLAR_SYSTEM = "ssp_hypothesis_table ssp_hypothesis_bundle ssp_balanced_index";

/** The default file template, with room in the file's name for dimensions that the standard universe lacks. */
export function defaultTemplate(ownDimensions: readonly string[] = []): string {
  const standard = `tract patch band ${OBSERVATION} detector.full_name skymap skypix ${SOLAR_SYSTEM}`;
  return template(
    optional(`tract patch day_obs|visit.day_obs|exposure.day_obs band subfilter ${OBSERVATION}`, "/"),
    optional([standard, ...ownDimensions].join(" "), "_"),
  );
}

const templates = {
  default: defaultTemplate(),
  "physical_filter+detector+exposure": template(
    "{day_obs|exposure.day_obs}/{exposure.obs_id}",
    "{physical_filter}_{exposure.obs_id}_{detector.full_name}",
  ),
};

// The section must not be empty, so it names a class that does not exist.
const composites = { default: false, disassembled: { __null__: false } };

const fileDatastore = {
  cls: FILE_DATASTORE,
  root: "<butlerRoot>/datastore",
  records: { table: "file_datastore_records" },
  create: true,
  templates,
  formatters: DEFAULT_FORMATTERS,
  composites,
  cached: {
    root: null,
    expiry: { mode: "datasets", threshold: 4 },
    default: true,
    cacheable: { Exposure: true, ExposureF: true },
  },
};

/** Each file's content, by its path. In-memory and chained datastores have no defaults. */
export const DEFAULT_FILES: Readonly<Record<string, ConfigData>> = deepFreeze({
  "registry.yaml": { registry },
  "datastore.yaml": { datastore: { cls: FILE_DATASTORE } },
  "datastores/fileDatastore.yaml": { datastore: fileDatastore },
  "datastores/formatters.yaml": DEFAULT_FORMATTERS,
  "datastores/writeRecipes.yaml": DEFAULT_WRITE_RECIPES,
  "datastores/composites.yaml": composites,
  "storageClasses.yaml": { storageClasses: DEFAULT_STORAGE_CLASSES },
  "dimensions.yaml": DEFAULT_UNIVERSE,
  "repo_transfer_formats.yaml": {
    repo_transfer_formats: {
      yaml: { import: "lsst.daf.butler.YamlRepoImportBackend", export: "lsst.daf.butler.YamlRepoExportBackend" },
    },
  },
});
