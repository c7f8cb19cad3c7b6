import { type ButlerError, butlerError, type ErrorKind, isButlerError, messageOf } from "../../result/mod.ts";

// Not every failure of `node:sqlite` carries its code, but SQLite's messages are fixed.
const KINDS: readonly (readonly [RegExp, ErrorKind])[] = [
  [/^UNIQUE constraint failed/, "Conflict"],
  [/^FOREIGN KEY constraint failed/, "MissingRecord"],
  [/^(CHECK|NOT NULL) constraint failed/, "InvalidArgument"],
  [/^file is not a database|^database disk image is malformed/, "CorruptData"],
  [/readonly database|^Requires (read|write) access|^Permission denied/, "PermissionDenied"],
  [/^database or disk is full|^disk I\/O error|^unable to open database file/, "Io"],
  [/^string or blob too big|^too many |^Expression tree is too large|^at most 64 tables/, "LimitExceeded"],
];

/** Tells whether SQLite refused because another connection holds a lock. */
export function isBusy(thrown: unknown): boolean {
  return messageOf(thrown).startsWith("database is locked");
}

/** Tells whether a read-only connection met the journal of a writer that was killed while it committed. */
export function needsRecovery(thrown: unknown): boolean {
  return messageOf(thrown).startsWith("attempt to write a readonly database");
}

/** One of our errors for a failure of SQLite. */
export function sqliteError(path: string, thrown: unknown): ButlerError {
  if (isButlerError(thrown)) return thrown;
  const message = messageOf(thrown);
  const kind = KINDS.find(([pattern]) => pattern.test(message))?.[1] ?? "Database";
  return butlerError(kind, `Cannot use the database "${path}": ${message}`, thrown);
}
