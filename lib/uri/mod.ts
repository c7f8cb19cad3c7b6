export * from "./escape.ts";
export * from "./navigate.ts";
export * from "./parse.ts";
export * from "./posix.ts";
export * from "./stored.ts";
export * from "./uri.ts";
