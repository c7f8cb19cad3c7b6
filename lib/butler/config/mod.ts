export { type DatastoreKind, datastoreKind } from "../../config/kinds.ts";
export { replaceRoot } from "../../config/repository.ts";
export * from "./aliases.ts";
export * from "./load.ts";
export * from "./locate.ts";
export * from "./plan.ts";
export * from "./read.ts";
export * from "./subset.ts";
export * from "./write.ts";
