/** Passes a request to a worker, and its reply to the client. */
import type { ServerResponse } from "node:http";
import type { Order } from "../messages.ts";
import type { FileToSend } from "../route.ts";
import { ROUTES } from "../routes.ts";
import { type Job, startJob } from "./job.ts";
import type { Pool } from "./pool.ts";
import { type Refusal, refusal, toRefusal } from "./refusal.ts";
import { begin, respond, writePiece } from "./respond.ts";

/** Clients and proxies give up on a silent connection after a minute or two. */
const SIGN_OF_LIFE_MILLISECONDS = 15_000;
const LINES_HEADERS = { "content-type": "application/jsonlines", "x-accel-buffering": "no" };

export interface RelayOptions {
  /** How many seconds a request may hold a worker. */
  readonly timeout: number;
  log(message: string): void;
}

const clientLeft = (): Refusal => refusal(400, "Aborted", "The client left");

async function forward(
  job: Job,
  response: ServerResponse,
  headers?: Record<string, string>,
): Promise<FileToSend | void> {
  let { message, payload } = await job.next();
  if (message.file !== undefined) return message.file;
  if (!response.headersSent) {
    const all = { ...headers, ...message.headers };
    if (!message.hasMore) return respond(response, message.status ?? 200, all, payload);
    begin(response, message.status ?? 200, all);
  }
  for (; message.hasMore; { message, payload } = await job.next()) await writePiece(response, payload);
  response.end(payload);
}

function showLife(response: ServerResponse): void {
  if (!response.headersSent) begin(response, 200, LINES_HEADERS);
  response.write('{"type":"keep-alive"}\n');
}

/** Gives the file, if that is the reply, for the caller to send. */
export async function relay(
  pool: Pool,
  { timeout, log }: RelayOptions,
  order: Order,
  body: Uint8Array,
  response: ServerResponse,
): Promise<FileToSend | void> {
  const { isLookup = false, hasResultLines } = ROUTES[order.route];
  const ticket = { isLookup, hasLeft: false };
  let job: Job | undefined = undefined;
  response.once("close", () => {
    ticket.hasLeft = true;
    job?.stop(clientLeft);
  });
  const worker = await pool.take(ticket);
  if (ticket.hasLeft) return pool.giveBack(worker);
  job = startJob(pool, worker, order, body);
  const tooLong = (): Refusal =>
    refusal(422, "LimitExceeded", `The request was stopped after ${timeout} seconds, the server's limit: ask for less`);
  const deadline = setTimeout(job.stop, timeout * 1000, tooLong);
  const pulse = hasResultLines ? setInterval(showLife, SIGN_OF_LIFE_MILLISECONDS, response) : undefined;
  try {
    return await forward(job, response, hasResultLines ? LINES_HEADERS : undefined);
  } catch (thrown) {
    job.stop(clientLeft);
    if (!hasResultLines || !response.headersSent) throw thrown;
    response.end(JSON.stringify({ type: "error", error: toRefusal(thrown, log).body }) + "\n");
  } finally {
    clearTimeout(deadline);
    clearInterval(pulse);
  }
}
