/** Takes one request from its first check to its last byte. */
import { Buffer } from "node:buffer";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { FileAccess } from "../../butler/stored_files.ts";
import { MOST_BODY_BYTES } from "../limits.ts";
import { splitTarget } from "../links.ts";
import { sendFile } from "./files.ts";
import { type Access, baseOf } from "./guard.ts";
import { matchRoute } from "./match.ts";
import type { Pool } from "./pool.ts";
import { refusal, toRefusal } from "./refusal.ts";
import { relay, type RelayOptions } from "./relay.ts";
import { JSON_HEADERS, respond } from "./respond.ts";

/** What every request is handled with. */
export interface Front extends Access, RelayOptions {
  readonly pool: Pool;
  readonly files: FileAccess;
  admits(request: IncomingMessage): boolean;
}

// The same for every repository. The reference's client reads it before it looks for a token.
const CLIENT_CONFIG = JSON.stringify({
  cls: "lsst.daf.butler.remote_butler.RemoteButler",
  remote_butler: { url: "<butlerRoot>", authentication: "rubin_science_platform" },
});
const CHALLENGE = { "www-authenticate": "Bearer" };

/** What comes after the limit is dropped unread, so that the client gets to see the refusal. */
function readBody(request: IncomingMessage): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const chunks: Uint8Array[] = [];
    let size = 0;
    const refuse = (): void => {
      chunks.length = 0;
      request.off("data", keep).resume();
      reject(
        refusal(413, "LimitExceeded", `The request is larger than ${MOST_BODY_BYTES >> 20} MiB: send it in parts`),
      );
    };
    const keep = (chunk: Uint8Array): unknown =>
      (size += chunk.length) > MOST_BODY_BYTES ? refuse() : chunks.push(chunk);
    request.on("data", keep).on("end", () => resolve(Buffer.concat(chunks)));
    request.on("error", () => reject(refusal(400, "Aborted", "The request was cut off")));
    if (Number(request.headers["content-length"]) > MOST_BODY_BYTES) refuse();
  });
}

/** The page holds nothing of the repository, and asks its reader for the token. */
async function askForToken(path: string, response: ServerResponse): Promise<void> {
  if (path !== "/") {
    const message = "The server needs its token, or a link that has not expired: set BUTLER_RUBIN_ACCESS_TOKEN";
    throw refusal(401, "PermissionDenied", message, CHALLENGE);
  }
  const { headers, body } = (await import("../page/document.ts")).pageDocument();
  respond(response, 401, { ...headers, ...CHALLENGE }, body as string);
}

async function answer(front: Front, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const [path, query] = splitTarget(request.url!);
  const base = baseOf(front, request);
  const reads = request.method === "GET" || request.method === "HEAD";
  if (reads && /^\/butler\.(yaml|json)$/.test(path)) return respond(response, 200, JSON_HEADERS, CLIENT_CONFIG);
  if (!front.admits(request)) return await askForToken(path, response);
  const order = { type: "call", ...matchRoute(request.method!, path), query, base } as const;
  const file = await relay(front.pool, front, order, reads ? new Uint8Array() : await readBody(request), response);
  if (file) await sendFile(front.files, file, request, response);
}

/** It never rejects. */
export async function handle(front: Front, request: IncomingMessage, response: ServerResponse): Promise<void> {
  try {
    await answer(front, request, response);
  } catch (thrown) {
    const log = (message: string): void => front.log(`${request.method} ${splitTarget(request.url!)[0]}: ${message}`);
    const { status, headers, body } = toRefusal(thrown, log);
    // Half a body must not pass for a whole one.
    if (response.headersSent) response.destroy();
    else respond(response, status, { ...JSON_HEADERS, ...headers }, JSON.stringify(body));
  }
}
