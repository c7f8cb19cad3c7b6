/** Errors as a server sends them. */
import type { Universe } from "../../dimensions/universe.ts";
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

/** Where the reference has several classes for one of our kinds, the wording tells them apart. */
const FINER_TYPES: readonly (readonly [ErrorKind, RegExp, string])[] = [
  ["InvalidDataId", /, but the "\w+" record for /, "inconsistent_data_id"],
  ["InvalidDataId", / records match | is not a dimension or a field of one| is ambiguous; /, "dimension_value"],
  ["InvalidArgument", /^Cannot list dataset types: /, "dataset_type_expression"],
  ["MissingRecord", / record matches /, "dimension_value"],
];

/** To the reference, a missing record of a join means that the values of its dimensions do not go together. */
function isMissingJoin(message: string, universe?: Universe): boolean {
  return universe?.elements.get(/there is no "(\w+)" record/.exec(message)?.[1] ?? "")?.kind === "join";
}

export function encodeError({ kind, message }: Pick<ButlerError, "kind" | "message">, universe?: Universe): ErrorBody {
  const finer = kind === "MissingRecord" && isMissingJoin(message, universe)
    ? "inconsistent_data_id"
    : FINER_TYPES.find(([each, wording]) => each === kind && wording.test(message))?.[2];
  return { error_type: finer ?? ERROR_TYPES[kind] ?? "unknown", detail: message, kind };
}
