import type { Content, WriteRequest } from "../../resource/port.ts";
import { escapePath } from "../../uri/mod.ts";
import { sleep } from "../environment.ts";
import { type Client, outcomeOf } from "./client.ts";
import type { Address } from "./settings.ts";

const PART_BYTES = 8 << 20;
const COPIED_PART_BYTES = 512 << 20;
const LARGEST_SINGLE_COPY = 5 * 2 ** 30;
const MOST_PARTS = 10_000;
const PARTS_AT_ONCE = 4;
const MARK = "butler-write";

/** One write. Its object carries a random mark, by which we know it again if the store's reply is lost. */
interface Write {
  readonly client: Client;
  readonly address: Address;
  readonly Metadata: Record<string, string>;
  readonly IfNoneMatch: "*" | undefined;
}

type SendPart = (part: Address & { UploadId: string; PartNumber: number }) => Promise<string | undefined>;

function begin(client: Client, address: Address, overwrite: boolean): Write {
  return { client, address, Metadata: { [MARK]: crypto.randomUUID() }, IfNoneMatch: overwrite ? undefined : "*" };
}

/** Sends the request that makes the object appear. A repeat of it may be refused because the first one worked. */
async function conclude({ client, address, Metadata }: Write, send: () => Promise<unknown>): Promise<void> {
  for (let round = 0;; round++) {
    try {
      return void await send();
    } catch (thrown) {
      const { httpStatusCode: status, attempts = 1 } = outcomeOf(thrown);
      if (round > 0 || attempts > 1 || status === undefined || status >= 500) {
        const found = await client.headObject(address).catch((unanswered) => {
          // Without a look at the object, a refusal might be of our own first attempt.
          if (status !== 412 || outcomeOf(unanswered).httpStatusCode === 404) return undefined;
          throw new Error("a reply was lost, and the store does not say whether the file there is ours");
        });
        if (found?.Metadata?.[MARK] === Metadata[MARK]) return;
      }
      // 409 means that another conditional write of this key was under way, and its outcome was still open.
      if (status !== 409 || round === 4) throw thrown;
      await sleep(50 * 2 ** round * Math.random());
    }
  }
}

async function inParts(write: Write, senders: AsyncIterable<SendPart> | Iterable<SendPart>): Promise<void> {
  const { client, address, Metadata, IfNoneMatch } = write;
  const upload = { ...address, UploadId: (await client.createMultipartUpload({ ...address, Metadata })).UploadId! };
  const Parts: { PartNumber: number; ETag?: string }[] = [];
  const sending: Promise<unknown>[] = [];
  try {
    for await (const send of senders) {
      const part: typeof Parts[number] = { PartNumber: Parts.length + 1 };
      Parts.push(part);
      const sent = send({ ...upload, PartNumber: part.PartNumber }).then((tag) => part.ETag = tag);
      // It is awaited later; until then its failure must not count as unhandled.
      sent.catch(() => {});
      if (sending.push(sent) === PARTS_AT_ONCE) await sending.shift();
    }
    await Promise.all(sending);
    await conclude(write, () => client.completeMultipartUpload({ ...upload, IfNoneMatch, MultipartUpload: { Parts } }));
  } catch (thrown) {
    // A part that arrived after the abort would be kept, and paid for.
    await Promise.allSettled(sending);
    await client.abortMultipartUpload(upload).catch(() => {});
    throw thrown;
  }
}

/** Cuts content into parts; there is always at least one. Parts grow, so that a stream of unknown length fits too. */
async function* partsOf(content: Content, size = 0): AsyncGenerator<{ bytes: Uint8Array; isLast: boolean }> {
  const least = Math.max(PART_BYTES, Math.ceil(size / MOST_PARTS));
  // A part has been sent by the time its buffer comes round again, since `inParts` waits for the oldest.
  const buffers: Uint8Array[] = [];
  let part: Uint8Array = new Uint8Array(0);
  let [filled, count] = [0, 0];
  for await (let chunk of content instanceof Uint8Array ? [content] : content) {
    while (chunk.length > 0) {
      if (filled === part.length) {
        if (filled > 0) yield { bytes: part, isLast: false };
        const length = size > 0 ? least : least * 2 ** Math.floor(count / 1000);
        const slot = count++ % PARTS_AT_ONCE;
        part = buffers[slot] = buffers[slot]?.length === length ? buffers[slot] : new Uint8Array(length);
        filled = 0;
      }
      const taken = chunk.subarray(0, part.length - filled);
      part.set(taken, filled);
      filled += taken.length;
      chunk = chunk.subarray(taken.length);
    }
  }
  yield { bytes: part.subarray(0, filled), isLast: true };
}

/** Stores an object: in one request up to the size of a part, and in bounded memory above that. */
export async function upload(client: Client, address: Address, content: Content, request: WriteRequest): Promise<void> {
  const write = begin(client, address, request.overwrite);
  const { Metadata, IfNoneMatch } = write;
  const put = (Body: Uint8Array): Promise<void> =>
    conclude(write, () => client.putObject({ ...address, Body, Metadata, IfNoneMatch }));
  if (content instanceof Uint8Array && content.length <= PART_BYTES) return await put(content);
  const parts = partsOf(content, content instanceof Uint8Array ? content.length : request.size);
  const sender = (Body: Uint8Array): SendPart => async (part) => (await client.uploadPart({ ...part, Body })).ETag;
  async function* senders(first: Uint8Array): AsyncGenerator<SendPart> {
    yield sender(first);
    for await (const { bytes } of parts) yield sender(bytes);
  }
  try {
    const { bytes, isLast } = (await parts.next()).value;
    await (isLast ? put(bytes) : inParts(write, senders(bytes)));
  } finally {
    await parts.return(undefined);
  }
}

/** Copies an object inside the store. Not every store heeds a condition on a plain copy, so that goes in parts. */
export async function copy(
  client: Client,
  address: Address,
  source: Address & { readonly size: number },
  overwrite: boolean,
): Promise<void> {
  const { size } = source;
  if (size === 0) return await upload(client, address, new Uint8Array(), { overwrite });
  const CopySource = escapePath(`${source.Bucket}/${source.Key}`);
  if (overwrite && size <= LARGEST_SINGLE_COPY) return void await client.copyObject({ ...address, CopySource });
  const step = Math.max(COPIED_PART_BYTES, Math.ceil(size / MOST_PARTS));
  const senders = Array.from({ length: Math.ceil(size / step) }, (_, index): SendPart => async (part) => {
    const CopySourceRange = size <= step
      ? undefined
      : `bytes=${index * step}-${Math.min(size, (index + 1) * step) - 1}`;
    return (await client.uploadPartCopy({ ...part, CopySource, CopySourceRange })).CopyPartResult?.ETag;
  });
  await inParts(begin(client, address, overwrite), senders);
}
