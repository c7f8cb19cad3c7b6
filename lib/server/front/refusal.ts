/** Failures as HTTP says them. */
import { encodeError, type ErrorBody } from "../../remote/wire/server_errors.ts";
import { butlerError, type ErrorKind, toButlerError } from "../../result/mod.ts";

/** The status with which the reference's client expects a user's error. */
const USER_ERROR = 422;
/** Their messages can name the server's paths and its database, so they go to the log alone. */
const SERVER_FAULTS: readonly ErrorKind[] = [
  "Database",
  "InvalidConfig",
  "Io",
  "MissingRepository",
  "PermissionDenied",
  "Unexpected",
];

const DATABASE_NAME = /Cannot use (the database ".*?"|postgresql:\S*): /s;

/** An answer that the front throws. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly body: ErrorBody,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(body.detail);
  }
}

export function refusal(status: number, kind: ErrorKind, message: string, headers?: Record<string, string>): Refusal {
  return new Refusal(status, encodeError({ kind, message }), headers);
}

/** Asks the client to come back, which the reference's does by itself. */
export function busy(reason: string): Refusal {
  return refusal(503, "LimitExceeded", `The server is busy: ${reason}; try again`, { "retry-after": "2" });
}

/** What a route's error becomes: a refusal, or an error for the log if the client is not at fault. */
export function routeFailure(error: ErrorBody): Error {
  const { kind, detail } = error;
  const isDamage = (kind === "CorruptData" || kind === "NotARepository") && DATABASE_NAME.test(detail);
  if (isDamage || SERVER_FAULTS.includes(kind)) return butlerError(kind, detail);
  const shown = { ...error, detail: detail.replace(DATABASE_NAME, "The database refused: ") };
  return new Refusal(kind === "NotFound" ? 404 : USER_ERROR, shown);
}

/** What to tell the client of anything that was thrown. */
export function toRefusal(thrown: unknown, log: (message: string) => void): Refusal {
  if (thrown instanceof Refusal) return thrown;
  const { kind, message } = toButlerError(thrown);
  log(message);
  return refusal(500, kind, "The server failed to answer; its log says why");
}
