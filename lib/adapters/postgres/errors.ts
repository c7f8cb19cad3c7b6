import { type ButlerError, butlerError, type ErrorKind, isButlerError, messageOf } from "../../result/mod.ts";

// By SQLSTATE code, or by the class that its first two characters name.
const KINDS: Readonly<Record<string, ErrorKind>> = {
  "23505": "Conflict", // unique constraint
  "40P01": "Conflict", // deadlock: this writer gives way to another
  "42P07": "Conflict", // another writer made the same table
  "42710": "Conflict",
  "23503": "MissingRecord",
  "23": "InvalidArgument",
  "22": "InvalidArgument",
  "25006": "ReadOnly",
  "28": "PermissionDenied",
  "42501": "PermissionDenied",
  "3D000": "MissingRepository",
  "53100": "Io",
  "54": "LimitExceeded",
};

function sqlState(thrown: unknown): string | undefined {
  const { code, severity } = (thrown ?? {}) as { code?: string; severity?: string };
  return severity === undefined ? undefined : code;
}

/** Tells whether a statement failed because its connection broke or the server ended it. */
export function isDisconnection(thrown: unknown): boolean {
  const state = sqlState(thrown);
  return !isButlerError(thrown) && (state === undefined || state.startsWith("08") || state.startsWith("57P"));
}

/** One of our errors for a failure of the driver or the server. */
export function postgresError(server: string, thrown: unknown): ButlerError {
  if (isButlerError(thrown)) return thrown;
  const state = sqlState(thrown) ?? "";
  const message = messageOf(thrown instanceof AggregateError ? thrown.errors[0] : thrown);
  if (/password must be a (non-empty )?string/.test(message)) {
    const remedy = "put it in PGPASSWORD, or in ~/.lsst/db-auth.yaml or ~/.pgpass with mode 600";
    return butlerError("PermissionDenied", `Cannot use ${server}: the server needs a password; ${remedy}`);
  }
  const reason = isDisconnection(thrown) ? `the connection failed (${message})` : message;
  // The driver hangs its client, and so the password, on some errors: only the text and the code are kept.
  const cause = Object.assign(new Error(message), { code: state });
  return butlerError(KINDS[state] ?? KINDS[state.slice(0, 2)] ?? "Database", `Cannot use ${server}: ${reason}`, cause);
}
