/** What a route is. Routes run in worker processes, behind the token guard and the limits of the front process. */
import type { Butler } from "../butler/session.ts";

/** One request. */
export interface Call {
  /** The repository, open to read, with no default collections. */
  readonly butler: Butler;
  /** The decoded values of the `:name` parts of the route's path. */
  readonly params: Readonly<Record<string, string>>;
  readonly query: URLSearchParams;
  readonly body: string;
  /** The server's address as the client knows it, with a final slash. */
  readonly base: string;
  /** Makes a path below `base`, with its query if any, into an address that works for an hour without the token. */
  sign(path: string): string;
  /** Fires when the client leaves. Work that does not stop soon after is killed with its process. */
  readonly signal: AbortSignal;
}

/** A stored file, which the front process sends so that a slow download holds no worker. */
export interface FileToSend {
  readonly uri: string;
  /** What a browser saves it as. */
  readonly name: string;
}

/** The answer to a request. */
export interface Reply {
  readonly status?: number;
  /** Names in lower case. They replace the defaults: `cache-control: no-store`, and a policy that allows no script. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Pieces of text are sent as they come, and as fast as the client reads them. */
  readonly body?: string | Uint8Array | AsyncIterable<string>;
  /** In place of a body. */
  readonly file?: FileToSend;
}

/** A thrown `ButlerError` becomes a status of 400 or more, with the JSON body `{error_type, detail, kind}`. */
export interface Route {
  /** A `GET` route also answers `HEAD`. */
  readonly method: "GET" | "POST";
  /** Such as `/v1/dataset/:id`. */
  readonly path: string;
  /** Set if it is always quick. It then need not wait for a place among the queries. */
  readonly isLookup?: boolean;
  /** Set if its body is the lines of a query's results, among which the front may put signs of life and an error. */
  readonly hasResultLines?: boolean;
  answer(call: Call): Reply | Promise<Reply>;
}

/** A reply of JSON text. */
export function jsonReply(text: string, status = 200): Reply {
  return { status, headers: { "content-type": "application/json" }, body: text };
}

/** A name of which no character means anything to a header, an address or a file system. */
export function plainName(name: string): string {
  return name.replace(/[^\w.+-]|^\./g, "_");
}
