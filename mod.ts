/**
 * Stores and finds scientific datasets by what they are, in repositories shared with Rubin Observatory's Data Butler.
 *
 * Pure functions give a `Result`, and those that do input or output give an `Effect`. `unwrap` and `run` turn either
 * into a value or a thrown `ButlerError`; both also compose with fp-ts.
 *
 * @module
 */
export * as Butler from "./lib/api/butler.ts";
export * as Collections from "./lib/api/collections.ts";
export * as Config from "./lib/api/config.ts";
export * as Datastore from "./lib/api/datastore.ts";
export * as Dimensions from "./lib/api/dimensions.ts";
export * as Formats from "./lib/api/formats.ts";
export * as Provenance from "./lib/api/provenance.ts";
export * as Query from "./lib/api/query.ts";
export * as Resource from "./lib/api/resource.ts";
export * as Sky from "./lib/api/sky.ts";
export * as Time from "./lib/api/time.ts";
export * as Uri from "./lib/api/uri.ts";
export { isButlerError, run, unwrap } from "./lib/result/mod.ts";
export type {
  ButlerError,
  Callback,
  Effect,
  ErrorKind,
  ErrorOfKind,
  Progress,
  Result,
  WorkOptions,
} from "./lib/result/mod.ts";
