/** The options that each function on a repository takes. */
import type { StorageOptions } from "../resource/mod.ts";
import type { WorkOptions } from "../result/mod.ts";
import type { Shape } from "./arguments.ts";
import type * as Butler from "./butler.ts";
import type * as Collections from "./collections.ts";
import type * as Dimensions from "./dimensions.ts";
import type * as Provenance from "./provenance.ts";

export const WORK: Shape<WorkOptions> = {};
const STORAGE: Shape<StorageOptions> = {
  adapters: "other",
  wrapAdapter: "other",
  env: "other",
  cwd: "other",
  s3: "other",
};

export const CREATE: Shape<Butler.CreateOptions> = {
  config: "other",
  dimensionConfig: "other",
  standalone: "flag",
  forceConfigRoot: "flag",
  outfile: "other",
  overwrite: "flag",
  createRegistry: "flag",
  searchPaths: "list",
  ...STORAGE,
};
export const DERIVE: Shape<Butler.ButlerOptions> = {
  collections: "other",
  run: "other",
  tags: "list",
  chains: "other",
  dataId: "other",
  inferDefaults: "flag",
  writable: "flag",
};
export const OPEN: Shape<Butler.OpenOptions> = {
  ...DERIVE,
  formats: "list",
  storageClasses: "other",
  root: "other",
  searchPaths: "list",
  withoutDatastore: "flag",
  ...STORAGE,
};
export const DATASET_TYPE: Shape<Butler.DatasetTypeDefinition> = {
  name: "other",
  dimensions: "list",
  storageClass: "other",
  isCalibration: "flag",
};
export const VALIDATE: Shape<Butler.ValidateOptions> = { datasetTypes: "list", ignore: "list" };
export const REGISTRY_PLACE: Shape<Butler.RegistryPlace> = { db: "other", namespace: "other" };
export const VERIFY: Shape<Butler.VerifyOptions> = {
  checksums: "flag",
  exactSummaries: "flag",
  repair: "flag",
  addChecksums: "flag",
  waitSeconds: "other",
  onWarning: "other",
};

export const FIND: Shape<Butler.FindOptions> = { collections: "other", at: "other" };
export const READ: Shape<Butler.ReadOptions> = { component: "other", parameters: "other", storageClass: "other" };
export const GET: Shape<Butler.GetOptions> = { ...FIND, ...READ };
export const URIS: Shape<Butler.UriOptions> = { ...FIND, predict: "flag", run: "other" };
export const EXISTENCE: Shape<Butler.ExistenceOptions> = { ...FIND, checkFiles: "flag" };
export const RETRIEVE: Shape<Butler.RetrieveOptions> = {
  transfer: "other",
  preservePath: "flag",
  overwrite: "flag",
  writeIndex: "flag",
};

const LABEL: Shape<Butler.LabelOptions> = { run: "other", tags: "list", idGeneration: "other" };
export const PUT: Shape<Butler.PutOptions> = { ...LABEL, producer: "other" };
export const INGEST: Shape<Butler.IngestOptions> = {
  ...LABEL,
  transfer: "other",
  directory: "other",
  skipExisting: "flag",
  recordSizes: "flag",
};
export const PRUNE: Shape<Butler.PruneOptions> = {
  disassociate: "flag",
  tags: "list",
  unstore: "flag",
  purge: "flag",
  run: "other",
};
export const REMOVE_RUNS: Shape<Butler.RemoveRunsOptions> = { unlinkFromChains: "flag" };
export const PRUNE_COLLECTION: Shape<Butler.PruneCollectionOptions> = {
  unstore: "flag",
  purge: "flag",
  ...REMOVE_RUNS,
};

export const SELECTION: Shape<Butler.ExportSelection> = {
  datasets: "list",
  dataIds: "list",
  records: "other",
  collections: "list",
  elements: "list",
};
export const EXPORT: Shape<Butler.ExportOptions> = {
  directory: "other",
  filename: "other",
  transfer: "other",
  overwrite: "flag",
  rewrite: "other",
};
export const EXPORT_CALIBRATIONS: Shape<Butler.CalibrationExportOptions> = {
  collections: "list",
  datasetTypes: "list",
  transfer: "other",
};
export const IMPORT: Shape<Butler.ImportOptions> = {
  directory: "other",
  filename: "other",
  content: "other",
  transfer: "other",
  skipDimensions: "list",
  recordSizes: "flag",
  withoutDatastore: "flag",
  dayOffsets: "other",
};
const RECEIVE = {
  transfer: "other",
  registerDatasetTypes: "flag",
  transferDimensions: "flag",
  dryRun: "flag",
} as const;
export const RETRIEVE_ZIP: Shape<Butler.RetrieveZipOptions> = { overwrite: "flag" };
export const INGEST_ZIP: Shape<Butler.IngestZipOptions> = { ...RECEIVE, skipExisting: "flag" };
export const TRANSFER: Shape<Butler.TransferFromOptions> = { ...RECEIVE, skipMissing: "flag" };

export const REGISTER: Shape<Collections.RegisterOptions> = { doc: "other" };
export const COLLECTION = { parents: "flag", summary: "flag" } as const;
export const COLLECTIONS: Shape<Collections.CollectionQuery> = {
  types: "list",
  flatten: "flag",
  includeChains: "flag",
  ...COLLECTION,
  governors: "flag",
  summaryTypes: "other",
};
export const DECERTIFY: Shape<Collections.DecertifyOptions> = { dataIds: "list" };
export const ASSOCIATIONS: Shape<Collections.AssociationOptions> = {
  collections: "other",
  types: "list",
  timespan: "other",
};

export const DATA_ID: Shape<Dimensions.DataIdOptions> = { dimensions: "list" };
export const INSERT: Shape<Dimensions.InsertOptions> = { skipExisting: "flag", replace: "flag" };
export const SYNC: Shape<Dimensions.SyncOptions> = { update: "flag" };

export const QUANTUM: Shape<Provenance.NewQuantum> = { task: "other", run: "other", dataId: "other", inputs: "list" };
export const LINEAGE: Shape<Provenance.LineageOptions> = { direction: "other", depth: "other", usedOnly: "flag" };
export const UNLINK: Shape<Provenance.UnlinkOptions> = { collections: "list" };
