/** What went wrong, as a word that a program can switch on. Later releases may add kinds. */
export type ErrorKind =
  // The caller's input is wrong.
  | "InvalidArgument"
  | "InvalidUri"
  | "InvalidConfig"
  | "InvalidDataId"
  | "InvalidQuery"
  | "CorruptData"
  | "LimitExceeded"
  | "Unsupported"
  // Storage and databases.
  | "NotFound"
  | "AlreadyExists"
  | "PermissionDenied"
  | "Io"
  | "Database"
  // Something that was named does not exist.
  | "MissingRepository"
  | "MissingCollection"
  | "MissingDatasetType"
  | "MissingRecord"
  | "MissingKey"
  | "DatasetNotFound"
  // The repository refuses.
  | "NotARepository"
  | "UnsupportedSchema"
  | "ReadOnly"
  | "NoCollections"
  | "WrongCollectionType"
  | "CollectionCycle"
  | "Conflict"
  | "StillReferenced"
  | "NotAccepted"
  | "AmbiguousCalibration"
  | "ValidationFailed"
  // The work was cancelled, or code threw something that is none of the above.
  | "Aborted"
  | "Unexpected";

/** An error of one kind. Its message names the thing at fault and, where there is one, the remedy. */
export interface ErrorOfKind<Kind extends ErrorKind> extends Error {
  /** What went wrong. */
  readonly kind: Kind;
}

/** Every failure of this library: a union tagged by `kind`, with the underlying failure in `cause`. */
export type ButlerError = { [Kind in ErrorKind]: ErrorOfKind<Kind> }[ErrorKind];

const ERROR_NAME = "ButlerError";

/** Makes an error. Word the message as: failed action, colon, reason; quote names; no full stop. */
export function butlerError(kind: ErrorKind, message: string, cause?: unknown): ButlerError {
  const error = new Error(message, cause === undefined ? undefined : { cause });
  return Object.assign(error, { name: ERROR_NAME, kind }) as ButlerError;
}

/** Throws an error, for the `effect` or `attempt` at the edge to turn into a `Left`. */
export function fail(kind: ErrorKind, message: string, cause?: unknown): never {
  throw butlerError(kind, message, cause);
}

/** Tells whether a value is one of this library's errors, optionally of one kind. */
export function isButlerError(value: unknown, kind?: ErrorKind): value is ButlerError {
  return value instanceof Error && value.name === ERROR_NAME && "kind" in value &&
    (kind === undefined || value.kind === kind);
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Passes our own errors through, and wraps anything else. */
export function toButlerError(thrown: unknown): ButlerError {
  if (isButlerError(thrown)) return thrown;
  const aborted = thrown instanceof Error && (thrown.name === "AbortError" || thrown.name === "TimeoutError");
  return butlerError(aborted ? "Aborted" : "Unexpected", messageOf(thrown), thrown);
}

/** The same failure, with the action that it interrupted in front of its message. */
export function withContext(action: string, thrown: unknown): ButlerError {
  const error = toButlerError(thrown);
  return butlerError(error.kind, `${action}: ${error.message}`, error);
}

/** Does some work, and puts the action in front of the message of its failure. */
export async function during<A>(action: string | (() => string), work: () => A | Promise<A>): Promise<A> {
  try {
    return await work();
  } catch (thrown) {
    throw withContext(typeof action === "string" ? action : action(), thrown);
  }
}
