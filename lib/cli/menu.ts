/** Every command, under the heading that the help gives it. */
import { type Command, command } from "./definition.ts";
import * as collections from "./definitions/collections.ts";
import * as datasets from "./definitions/datasets.ts";
import * as files from "./definitions/files.ts";
import * as queries from "./definitions/queries.ts";
import * as removal from "./definitions/removal.ts";
import * as repository from "./definitions/repository.ts";
import { SERVE } from "./definitions/serve.ts";
import * as transfers from "./definitions/transfers.ts";

export const MENU: Readonly<Record<string, readonly Command[]>> = {
  "Repositories": [
    command(repository.CREATE, () => import("./commands/create.ts")),
    command(repository.INFO, () => import("./commands/info.ts")),
    command(repository.VERIFY, () => import("./commands/verify.ts")),
    command(SERVE, () => import("./commands/serve.ts")),
    command(repository.REGISTER_DATASET_TYPE, () => import("./commands/register_dataset_type.ts")),
    command(repository.INSERT_RECORDS, () => import("./commands/insert_records.ts")),
    command(repository.CONFIG_DUMP, () => import("./commands/config_dump.ts")),
    command(repository.CONFIG_VALIDATE, () => import("./commands/config_validate.ts")),
  ],
  "Queries": [
    command(queries.QUERY_DATASETS, () => import("./commands/query_datasets.ts")),
    command(queries.QUERY_DATA_IDS, () => import("./commands/query_data_ids.ts")),
    command(queries.QUERY_DIMENSION_RECORDS, () => import("./commands/query_dimension_records.ts")),
    command(queries.QUERY_COLLECTIONS, () => import("./commands/query_collections.ts")),
    command(queries.QUERY_DATASET_TYPES, () => import("./commands/query_dataset_types.ts")),
  ],
  "One dataset": [
    command(datasets.GET, () => import("./commands/get.ts")),
    command(datasets.PUT, () => import("./commands/put.ts")),
    command(datasets.LINEAGE, () => import("./commands/lineage.ts")),
  ],
  "Collections": [
    command(collections.COLLECTION_CHAIN, () => import("./commands/collection_chain.ts")),
    command(collections.ASSOCIATE, () => import("./commands/associate.ts")),
    command(collections.CERTIFY_CALIBRATIONS, () => import("./commands/certify_calibrations.ts")),
  ],
  "In and out": [
    command(transfers.INGEST_FILES, () => import("./commands/ingest_files.ts")),
    command(transfers.INGEST_ZIP, () => import("./commands/ingest_zip.ts")),
    command(transfers.IMPORT, () => import("./commands/import.ts")),
    command(transfers.EXPORT, () => import("./commands/export.ts")),
    command(transfers.EXPORT_CALIBS, () => import("./commands/export_calibs.ts")),
    command(transfers.RETRIEVE_ARTIFACTS, () => import("./commands/retrieve_artifacts.ts")),
    command(transfers.TRANSFER_DATASETS, () => import("./commands/transfer_datasets.ts")),
  ],
  "Removal": [
    command(removal.PRUNE_DATASETS, () => import("./commands/prune_datasets.ts")),
    command(removal.REMOVE_RUNS, () => import("./commands/remove_runs.ts")),
    command(removal.REMOVE_COLLECTIONS, () => import("./commands/remove_collections.ts")),
    command(removal.REMOVE_DATASET_TYPE, () => import("./commands/remove_dataset_type.ts")),
  ],
  "Files and shell": [
    command(files.LS, () => import("./commands/ls.ts")),
    command(files.CP, () => import("./commands/cp.ts")),
    command(files.CAT, () => import("./commands/cat.ts")),
    command(files.COMPLETION, () => import("./commands/completion.ts")),
  ],
};

export const COMMANDS: readonly Command[] = Object.values(MENU).flat();
