/** What answers each JSON route of the page. */
export { collectionDetails, treeEntries } from "./collections.ts";
export { datasetDetails } from "./dataset.ts";
export { lineageSteps } from "./lineage.ts";
export { overview, totals } from "./overview.ts";
export { resultCount, results } from "./search.ts";
export { footprints } from "./sky.ts";
export { validityOfDataset, validityOfResults } from "./validity.ts";
