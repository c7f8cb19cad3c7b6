/** The options that the functions on repositories take, and those that write or decode files. */
import type { StorageOptions } from "../resource/mod.ts";
import type { WorkOptions } from "../result/mod.ts";
import type { Shape } from "./arguments.ts";
import type * as Butler from "./butler.ts";
import type * as Collections from "./collections.ts";
import type * as Config from "./config.ts";
import type * as Dimensions from "./dimensions.ts";
import type * as Formats from "./formats.ts";
import type * as Provenance from "./provenance.ts";
import type * as Resource from "./resource.ts";

export const WORK: Shape<WorkOptions> = {};
const STORAGE: Shape<StorageOptions> = {
  adapters: "mapping",
  wrapAdapter: "other",
  env: "mapping",
  cwd: "text",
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
  run: "text",
  tags: "list",
  chains: "mapping",
  dataId: "mapping",
  inferDefaults: "flag",
  writable: "flag",
};
export const OPEN: Shape<Butler.OpenOptions> = {
  ...DERIVE,
  formats: "list",
  storageClasses: "mapping",
  root: "other",
  searchPaths: "list",
  withoutDatastore: "flag",
  ...STORAGE,
};
export const DATASET_TYPE: Shape<Butler.DatasetTypeDefinition> = {
  name: "text",
  dimensions: "list",
  storageClass: "text",
  isCalibration: "flag",
};
export const VALIDATE: Shape<Butler.ValidateOptions> = { datasetTypes: "list", ignore: "list" };
export const REGISTRY_PLACE: Shape<Butler.RegistryPlace> = { db: "text", namespace: "text" };
export const VERIFY: Shape<Butler.VerifyOptions> = {
  checksums: "flag",
  exactSummaries: "flag",
  repair: "flag",
  addChecksums: "flag",
  waitSeconds: "other",
  onWarning: "other",
};

export const FIND: Shape<Butler.FindOptions> = { collections: "other", at: "other" };
export const READ: Shape<Butler.ReadOptions> = { component: "text", parameters: "mapping", storageClass: "text" };
export const GET: Shape<Butler.GetOptions> = { ...FIND, ...READ };
export const URIS: Shape<Butler.UriOptions> = { ...FIND, predict: "flag", run: "text" };
export const EXISTENCE: Shape<Butler.ExistenceOptions> = { ...FIND, checkFiles: "flag" };
export const RETRIEVE: Shape<Butler.RetrieveOptions> = {
  transfer: "text",
  preservePath: "flag",
  overwrite: "flag",
  writeIndex: "flag",
};

const LABEL: Shape<Butler.LabelOptions> = { run: "text", tags: "list", idGeneration: "text" };
export const PUT: Shape<Butler.PutOptions> = { ...LABEL, producer: "other" };
export const INGEST: Shape<Butler.IngestOptions> = {
  ...LABEL,
  transfer: "text",
  directory: "other",
  skipExisting: "flag",
  recordSizes: "flag",
};
export const PRUNE: Shape<Butler.PruneOptions> = {
  disassociate: "flag",
  tags: "list",
  unstore: "flag",
  purge: "flag",
  run: "text",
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
  records: "mapping",
  collections: "list",
  elements: "list",
};
export const EXPORT: Shape<Butler.ExportOptions> = {
  directory: "other",
  filename: "other",
  transfer: "text",
  overwrite: "flag",
  rewrite: "other",
};
export const EXPORT_CALIBRATIONS: Shape<Butler.CalibrationExportOptions> = {
  collections: "list",
  datasetTypes: "list",
  transfer: "text",
};
export const IMPORT: Shape<Butler.ImportOptions> = {
  directory: "other",
  filename: "other",
  content: "other",
  transfer: "text",
  skipDimensions: "list",
  recordSizes: "flag",
  withoutDatastore: "flag",
  dayOffsets: "mapping",
};
const RECEIVE = {
  transfer: "text",
  registerDatasetTypes: "flag",
  transferDimensions: "flag",
  dryRun: "flag",
} as const;
export const RETRIEVE_ZIP: Shape<Butler.RetrieveZipOptions> = { overwrite: "flag" };
export const INGEST_ZIP: Shape<Butler.IngestZipOptions> = { ...RECEIVE, skipExisting: "flag" };
export const TRANSFER: Shape<Butler.TransferFromOptions> = { ...RECEIVE, skipMissing: "flag" };

export const REGISTER: Shape<Collections.RegisterOptions> = { doc: "text" };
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

export const QUANTUM: Shape<Provenance.NewQuantum> = { task: "text", run: "text", dataId: "mapping", inputs: "list" };
export const LINEAGE: Shape<Provenance.LineageOptions> = { direction: "text", depth: "other", usedOnly: "flag" };
export const UNLINK: Shape<Provenance.UnlinkOptions> = { collections: "list" };

export const WRITE_FILE: Shape<Resource.WriteOptions> = { overwrite: "flag", encoding: "text", ...STORAGE };
export const TRANSFER_FILES: Shape<Resource.TransferOptions & StorageOptions> = {
  mode: "text",
  overwrite: "flag",
  transaction: "other",
  concurrency: "other",
  ...STORAGE,
};
export const SAVE_CONFIG: Shape<Config.SaveOptions & StorageOptions> = {
  updateFile: "flag",
  defaultFileName: "text",
  overwrite: "flag",
  ...STORAGE,
};
export const DECODE: Shape<Formats.DecodeOptions> = { component: "text", parameters: "mapping", formats: "list" };
export const DECODE_FILE: Shape<Formats.DecodeOptions & StorageOptions> = { ...DECODE, ...STORAGE };
export const ENCODE_FILE: Shape<Formats.EncodeOptions & StorageOptions> = { formats: "list", ...STORAGE };
