/** Writes responses. */
import { Buffer } from "node:buffer";
import type { ServerResponse } from "node:http";

type Headers = Readonly<Record<string, string>>;

const USUAL_HEADERS: Headers = {
  "cache-control": "no-store",
  "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
};

export const JSON_HEADERS: Headers = { "content-type": "application/json" };

/** Starts a response whose body follows in pieces. */
export function begin(response: ServerResponse, status: number, headers?: Headers): void {
  response.writeHead(status, { ...USUAL_HEADERS, ...headers });
}

/** Sends a whole response. */
export function respond(
  response: ServerResponse,
  status: number,
  headers?: Headers,
  body: string | Uint8Array = "",
): void {
  begin(response, status, { ...headers, "content-length": String(Buffer.byteLength(body)) });
  response.end(body);
}

/** Resolves when the client is ready for more, or has left. */
export async function writePiece(response: ServerResponse, piece: Uint8Array): Promise<void> {
  if (response.write(piece) || response.destroyed) return;
  const { promise, resolve } = Promise.withResolvers<void>();
  response.on("drain", resolve).on("close", resolve);
  await promise;
  response.off("drain", resolve).off("close", resolve);
}
