export { collectionInfo, collectionInfos, collectionNames, collectionSummary } from "./collections.ts";
export { datasetById, datasetsById, findDataset } from "./datasets.ts";
export { datasetType, datasetTypes, expandDataId, universe } from "./definitions.ts";
export { download, filesByDataId, filesById, filesToTransfer } from "./files.ts";
export { lineage } from "./lineage.ts";
export { allDatasets, any, count, execute, explain } from "./queries.ts";
