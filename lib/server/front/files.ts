/** Sends stored files, whole or in ranges. */
import type { IncomingMessage, ServerResponse } from "node:http";
import type { FileAccess } from "../../butler/stored_files.ts";
import { fail, isButlerError } from "../../result/mod.ts";
import { parse } from "../../uri/mod.ts";
import { LINK_SECONDS } from "../limits.ts";
import { type FileToSend, plainName } from "../route.ts";
import { refusal } from "./refusal.ts";
import { begin, respond, writePiece } from "./respond.ts";

/** The one range that a header asks for. Anything else gets the whole file, as HTTP allows. */
function rangeOf(header: string | undefined, size: number): readonly [start: number, end: number] | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header ?? "") ?? [];
  if ((!first && !last) || (first && last && Number(last) < Number(first))) return undefined;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  if (start < size) return [start, first && last ? Math.min(size, Number(last) + 1) : size];
  const message = `Cannot send the range: the file has ${size} bytes`;
  throw refusal(416, "InvalidArgument", message, { "content-range": `bytes */${size}` });
}

export async function sendFile(
  files: FileAccess,
  { uri: text, name }: FileToSend,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const uri = parse(text);
  const wantsBody = request.method !== "HEAD";
  // S3 refuses HEAD on an address that was signed for GET, so that is answered here.
  const location = wantsBody ? await files.presign(uri, LINK_SECONDS) : undefined;
  if (location !== undefined) return respond(response, 307, { location });
  const { size, chunks } = await files.open(uri).catch((thrown) => {
    throw isButlerError(thrown, "NotFound") ? refusal(404, "NotFound", `The file "${name}" is missing`) : thrown;
  });
  // No validator is ever sent, so none that a client holds can match.
  const range = wantsBody && !request.headers["if-range"] ? rangeOf(request.headers.range, size) : undefined;
  const [start, end] = range ?? [0, size];
  const headers = {
    "accept-ranges": "bytes",
    "content-type": "application/octet-stream",
    "content-disposition": `attachment; filename="${plainName(name)}"`,
    "content-length": String(end - start),
    ...(range && { "content-range": `bytes ${start}-${end - 1}/${size}` }),
  };
  let sent = 0;
  for await (const chunk of wantsBody ? chunks(start, end) : []) {
    if (!response.headersSent) begin(response, range ? 206 : 200, headers);
    await writePiece(response, chunk);
    if (response.destroyed) return;
    sent += chunk.length;
  }
  if (wantsBody && sent < end - start) fail("Io", `Cannot send "${name}": it shrank while it was read`);
  if (!response.headersSent) begin(response, 200, headers);
  response.end();
}
