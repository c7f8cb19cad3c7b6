export * from "./port.ts";
export * from "./presign.ts";
export * from "./read.ts";
export * from "./staging.ts";
export * from "./storage.ts";
export * from "./temporary.ts";
export * from "./walk.ts";
export * from "./write.ts";
