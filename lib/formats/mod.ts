export * from "./format.ts";
export * from "./choose.ts";
export * from "./dataset.ts";
