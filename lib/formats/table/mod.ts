export * from "./build.ts";
export * from "./rows.ts";
export * from "./select.ts";
export * from "./table.ts";
