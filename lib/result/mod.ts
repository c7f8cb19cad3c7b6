export * from "./error.ts";
export * from "./result.ts";
export * from "./work.ts";
