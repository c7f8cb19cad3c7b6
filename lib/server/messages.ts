/** What the front and a worker say to each other, over the worker's standard input and output. */
import { Buffer } from "node:buffer";
import type { ErrorBody } from "../remote/wire/server_errors.ts";
import type { FileToSend } from "./route.ts";

/** What a worker needs before its first call. */
export interface Setup {
  readonly type: "setup";
  readonly repository: string;
  readonly env?: Readonly<Record<string, string>>;
  /** Signs addresses, if the server has a token. */
  readonly linkKey?: string;
}

/** One request. Its body is the frame's payload. */
export interface Order {
  readonly type: "call";
  /** A position in `ROUTES`. */
  readonly route: number;
  readonly params: Readonly<Record<string, string>>;
  readonly query: string;
  readonly base: string;
}

export type ToWorker = Setup | Order | { readonly type: "cancel" };

/** A part of a reply, whose body is the payloads. The first part has the rest of it. */
export interface Part {
  readonly type: "part";
  readonly hasMore: boolean;
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly file?: FileToSend;
}

/** Ends a call, or the setup. */
export interface Failure {
  readonly type: "failure";
  readonly error: ErrorBody;
}

export type FromWorker = { readonly type: "ready" } | Part | Failure;

export interface Frame<Message> {
  readonly message: Message;
  readonly payload: Uint8Array;
}

const LENGTHS_BYTES = 8;
const NOTHING = new Uint8Array();
const ENCODER = new TextEncoder();
const DECODER = new TextDecoder();

/** Two lengths, the message as JSON, and the payload. */
export function encodeFrame(message: ToWorker | FromWorker, payload: Uint8Array | string = NOTHING): Uint8Array {
  const head = ENCODER.encode(JSON.stringify(message));
  const tail = typeof payload === "string" ? ENCODER.encode(payload) : payload;
  const frame = new Uint8Array(LENGTHS_BYTES + head.length + tail.length);
  const lengths = new DataView(frame.buffer);
  lengths.setUint32(0, head.length);
  lengths.setUint32(4, tail.length);
  frame.set(head, LENGTHS_BYTES);
  frame.set(tail, LENGTHS_BYTES + head.length);
  return frame;
}

/** Gives a function for the next frame, or undefined at the end. It reads no further, so a slow taker slows the writer. */
export function frameReader<Message>(stream: ReadableStream<Uint8Array>): () => Promise<Frame<Message> | undefined> {
  const reader = stream.getReader();
  let held: Uint8Array = NOTHING;

  async function fill(size: number): Promise<boolean> {
    const chunks = held.length > 0 ? [held] : [];
    for (let total = held.length; total < size; total += chunks.at(-1)!.length) {
      const { done, value } = await reader.read();
      if (done) return false;
      chunks.push(value);
    }
    held = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    return true;
  }

  return async () => {
    if (held.length < LENGTHS_BYTES && !await fill(LENGTHS_BYTES)) return undefined;
    const lengths = new DataView(held.buffer, held.byteOffset);
    const middle = LENGTHS_BYTES + lengths.getUint32(0);
    const end = middle + lengths.getUint32(4);
    if (held.length < end && !await fill(end)) return undefined;
    const message: Message = JSON.parse(DECODER.decode(held.subarray(LENGTHS_BYTES, middle)));
    const payload = held.subarray(middle, end);
    held = held.subarray(end);
    return { message, payload };
  };
}
