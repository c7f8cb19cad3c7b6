/** Failures as HTTP says them. */
import { encodeError, type ErrorBody } from "../../remote/wire/server_errors.ts";
import { type ErrorKind, toButlerError } from "../../result/mod.ts";

/** The status with which the reference's client expects a user's error. */
const USER_ERROR = 422;
/** Their messages can name the server's paths and its database, so they go to the log alone. */
const SERVER_FAULTS: readonly ErrorKind[] = [
  "CorruptData",
  "Database",
  "InvalidConfig",
  "Io",
  "MissingRepository",
  "NotARepository",
  "PermissionDenied",
  "Unexpected",
];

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

/** What a route's error becomes. */
export function routeFailure(error: ErrorBody): Refusal {
  return new Refusal(error.kind === "NotFound" ? 404 : USER_ERROR, error);
}

/** What to tell the client of anything that was thrown. */
export function toRefusal(thrown: unknown, log: (message: string) => void): Refusal {
  const { kind, detail } = thrown instanceof Refusal ? thrown.body : encodeError(toButlerError(thrown));
  if (thrown instanceof Refusal && !(thrown.status === USER_ERROR && SERVER_FAULTS.includes(kind))) return thrown;
  log(detail);
  return refusal(500, kind, "The server failed to answer; its log says why");
}
