import { type ByteRange, concatenate, failOn, rangeHeader, type ResourceInfo } from "../../resource/port.ts";
import { ask, failFrom, failWith, isSigned, type Job, patiently, send } from "./session.ts";

const PACKINGS = new Map([["gzip", "gzip"], ["x-gzip", "gzip"], ["deflate", "deflate"], ["br", "brotli"]]);

/** How a reply was compressed on its way. A `.gz` file that is labelled as gzip is its stored bytes already. */
function packingOf({ uri }: Job, reply: Response): string | undefined {
  const packing = PACKINGS.get(reply.headers.get("content-encoding")?.toLowerCase() ?? "");
  return packing === "gzip" && /\.t?gz$/.test(uri.path) ? undefined : packing;
}

/** The stored bytes that a reply carries. */
export async function* bodyOf(job: Job, reply: Response): AsyncGenerator<Uint8Array> {
  if (reply.body === null) return;
  const packing = packingOf(job, reply) as CompressionFormat | undefined;
  const reader = (packing ? reply.body.pipeThrough(new DecompressionStream(packing)) : reply.body).getReader();
  const close = (): Promise<void> => reader.cancel().catch(() => {});
  try {
    while (true) {
      const { done, value } = await patiently(job, reader.read(), close);
      if (done) return;
      yield value;
    }
  } catch (thrown) {
    failFrom(thrown, job);
  } finally {
    await close();
  }
}

/** Asks for a file, or a range of it. The status is 200 (all of it), 206 (the range) or 416 (nothing there). */
async function get(job: Job, range?: ByteRange): Promise<Response> {
  const reply = await send(job, { method: "GET", headers: range && { range: rangeHeader(range) } });
  if (reply.status === 200 || (range && reply.status === 206 && !packingOf(job, reply))) return reply;
  await reply.body?.cancel();
  if (range && reply.status === 416) return reply;
  // A range of compressed bytes is of no use.
  return range && reply.status === 206 ? await get(job) : failWith(reply.status, job);
}

/** Reads a file in chunks. */
export async function* stream(job: Job): AsyncGenerator<Uint8Array> {
  yield* bodyOf(job, await get(job));
}

/** Reads a file or a range, also from a server that ignores ranges. */
export async function read(job: Job, range?: ByteRange): Promise<Uint8Array> {
  const reply = await get(job, range);
  if (reply.status === 416) return new Uint8Array();
  const { start = 0, end = Infinity } = range ?? {};
  let offset = reply.status === 206 ? Number(/\d+/.exec(reply.headers.get("content-range") ?? "")?.[0] ?? start) : 0;
  const isBehind = offset > start;
  const kept: Uint8Array[] = [];
  for await (const chunk of bodyOf(job, reply)) {
    if (isBehind) failOn("Io", job.action, job.uri, "the server sent another range than the one asked for");
    if (offset + chunk.length > start) {
      kept.push(chunk.subarray(Math.max(0, start - offset), Math.max(0, end - offset)));
    }
    offset += chunk.length;
    // A reply that ends here is read to its end, which keeps the connection for the next request.
    if (offset > end) break;
  }
  return concatenate(kept);
}

function infoFrom({ uri }: Job, { headers }: Response, size: number): ResourceInfo {
  const modified = Date.parse(headers.get("last-modified") ?? "") || undefined;
  return {
    isDir: uri.dirLike ?? false,
    size: uri.dirLike ? 0 : size,
    modified,
    version: headers.get("etag") ?? undefined,
  };
}

/** Describes a file with plain HTTP. A URL that is signed for GET refuses HEAD, so one byte is fetched instead. */
export async function probe(job: Job): Promise<ResourceInfo | undefined> {
  if (!isSigned(job.uri)) {
    const head = await ask(job, { method: "HEAD" });
    if (head.status === 404 || head.status === 410) return undefined;
    const length = head.headers.get("content-length");
    if (head.ok && length !== null && !packingOf(job, head)) return infoFrom(job, head, Number(length));
    if (head.status >= 500 && head.status !== 501) failWith(head.status, job);
  }
  return await probeByRange(job);
}

/** Describes a file by fetching its first byte. */
export async function probeByRange(job: Job): Promise<ResourceInfo | undefined> {
  let reply = await get(job, { start: 0, end: 1 }).catch((thrown) => {
    if (thrown.kind !== "NotFound") throw thrown;
  });
  if (!reply) return undefined;
  if (reply.status === 416) return infoFrom(job, reply, 0);
  const stated = reply.status === 206
    ? /\/(\d+)$/.exec(reply.headers.get("content-range") ?? "")?.[1]
    : !packingOf(job, reply) && reply.headers.get("content-length");
  if (reply.status === 206) await Array.fromAsync(bodyOf(job, reply));
  else if (stated) await reply.body?.cancel();
  if (stated) return infoFrom(job, reply, Number(stated));
  if (reply.status === 206) reply = await get(job);
  let size = 0;
  for await (const chunk of bodyOf(job, reply)) size += chunk.length;
  return infoFrom(job, reply, size);
}
