/** Errors as a server sends them. */
import type { ButlerError, ErrorKind } from "../../result/mod.ts";

/** The reference's client raises the class that `error_type` names. Ours reads `kind`. */
export interface ErrorBody {
  readonly error_type: string;
  readonly detail: string;
  readonly kind: ErrorKind;
}

const ERROR_TYPES: Partial<Record<ErrorKind, string>> = {
  AmbiguousCalibration: "calibration_lookup",
  CollectionCycle: "collection_cycle",
  DatasetNotFound: "dataset_not_found",
  InvalidDataId: "dimension_name",
  InvalidQuery: "invalid_query",
  MissingCollection: "missing_collection",
  MissingDatasetType: "missing_dataset_type",
  MissingRecord: "data_id_value",
  Unsupported: "unimplemented_query",
  WrongCollectionType: "collection_type",
};

export function encodeError({ kind, message }: Pick<ButlerError, "kind" | "message">): ErrorBody {
  return { error_type: ERROR_TYPES[kind] ?? "unknown", detail: message, kind };
}
