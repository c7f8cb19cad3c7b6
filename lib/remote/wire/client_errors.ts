/** Reads a server's refusals. */
import { type ButlerError, butlerError, type ErrorKind } from "../../result/mod.ts";
import type { Fields } from "./client_values.ts";

const KINDS = new Map<unknown, ErrorKind>([
  ["calibration_lookup", "AmbiguousCalibration"],
  ["collection_cycle", "CollectionCycle"],
  ["collection_type", "WrongCollectionType"],
  ["data_id_value", "MissingRecord"],
  ["dataset_not_found", "DatasetNotFound"],
  ["dataset_type_expression", "InvalidArgument"],
  ["dimension_name", "InvalidDataId"],
  ["dimension_value", "InvalidDataId"],
  ["inconsistent_data_id", "InvalidDataId"],
  ["invalid_query", "InvalidQuery"],
  ["missing_collection", "MissingCollection"],
  ["missing_dataset_type", "MissingDatasetType"],
  ["unimplemented_query", "InvalidQuery"],
  ["unknown_component", "InvalidArgument"],
]);

/** The words of a refusal; empty if it has none. */
export function detailOf(reply: unknown): string {
  const { detail } = (reply ?? {}) as Fields;
  // A request that does not fit the reference's models gets a list of problems.
  if (Array.isArray(detail)) return detail.map((problem) => problem?.msg).filter(Boolean).join(", ");
  return typeof detail === "string" ? detail : "";
}

/** The error in a reply, if it is one of the protocol's. Our own server names the kind outright. */
export function decodeError(reply: unknown): ButlerError | undefined {
  const { error_type: type, kind } = (reply ?? {}) as Fields;
  if (typeof type !== "string") return undefined;
  const named = typeof kind === "string" && /^[A-Z][A-Za-z]{1,40}$/.test(kind) ? kind as ErrorKind : undefined;
  return butlerError(named ?? KINDS.get(type) ?? "Io", detailOf(reply) || `The server refuses (${type})`);
}
