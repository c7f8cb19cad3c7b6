/** Questions to a server, and its answers as JSON. */
import { randomUuid } from "../adapters/environment.ts";
import type { ServerLink, TokenRule } from "../resource/port.ts";
import { butlerError, type ErrorKind, fail, isButlerError, messageOf } from "../result/mod.ts";
import { formatJson, parseJson } from "../text/json.ts";
import { TOKEN_VARIABLE } from "./access.ts";
import { decodeError, detailOf } from "./wire/client_errors.ts";

/** One request: a GET, or with a body a POST. */
export interface Question<Reply, A> {
  /** Below `v1/`, escaped. */
  readonly path: string;
  readonly body?: unknown;
  readonly signal?: AbortSignal;
  /** Makes a value of a reply. Whatever it throws counts as the server's fault. */
  decode(reply: Reply): A;
}

/** An open line to a server. Its refusals arrive as the errors that they were on its side. */
export interface Connection {
  ask<Reply, A>(question: Question<Reply, A>): Promise<A>;
  /** For a route that answers with a page of results on each line. To stop reading stops the query. */
  pages<Reply, A>(question: Question<Reply, A>): AsyncIterable<A>;
  /** Stops the requests that are under way, and refuses new ones. */
  close(): void;
}

interface Line {
  readonly url: string;
  readonly link: ServerLink;
  readonly tokenFor: TokenRule;
  readonly closed: AbortSignal;
}

/** How many requests of one batch are under way together. */
export const REQUESTS_AT_ONCE = 8;
/** How many UUIDs or data IDs go in one request: the most UUIDs that the reference takes. */
export const ITEMS_AT_ONCE = 10_000;
/** The most characters in a reply, or in one page of a query's results. */
export const LONGEST_REPLY = 1 << 28;
const LONGEST_REFUSAL = 1 << 20;
const LONGEST_DETAIL = 500;

/** The lines of a body, or all of it as one if there is no separator. */
async function* texts(
  body: AsyncIterable<Uint8Array>,
  separator: string | undefined,
  longest: number,
): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let pending = "";
  for await (const chunk of body) {
    const text = decoder.decode(chunk, { stream: true });
    const [first, ...others] = separator === undefined ? [text] : text.split(separator);
    pending += first;
    if (pending.length > longest) fail("LimitExceeded", `The server's reply has more than ${longest} characters`);
    for (const next of others) {
      if (pending.trim() !== "") yield pending;
      pending = next;
    }
  }
  if (pending.trim() !== "") yield pending;
}

/** A server's words can quote the request. */
function withoutToken({ url, tokenFor }: Line, text: string): string {
  const token = tokenFor(url);
  return token === undefined ? text : text.replaceAll(token, "***");
}

function reasonFor({ url, tokenFor }: Line, status: number): [ErrorKind, string] {
  if (status === 401 || status === 403) {
    const remedy = tokenFor(url) === undefined ? `it needs a token in ${TOKEN_VARIABLE}` : "it refuses the token";
    return ["PermissionDenied", remedy];
  }
  if (status >= 300 && status < 400) return ["Io", "it redirects, and requests go to the configured address alone"];
  if (status === 404) return ["NotFound", "it has no such repository or route"];
  if (status === 413) return ["LimitExceeded", "the request is too large for it"];
  if (status === 429 || status === 503) return ["Io", "it is too busy"];
  return ["Io", status >= 500 ? "it failed" : "it refuses the request"];
}

async function refusal(line: Line, status: number, body: AsyncIterable<Uint8Array>, id: string): Promise<Error> {
  const reply = await Array.fromAsync(texts(body, undefined, LONGEST_REFUSAL))
    .then(([text]) => parseJson(text)).catch(() => undefined);
  const known = status === 422 ? decodeError(reply) : undefined;
  if (known !== undefined) return known;
  const [kind, reason] = reasonFor(line, status);
  const detail = withoutToken(line, detailOf(reply)).slice(0, LONGEST_DETAIL);
  const facts = [String(status), detail, status >= 500 && `request ${id}`].filter(Boolean).join("; ");
  return butlerError(kind, `Cannot ask "${line.url}": ${reason} (${facts})`);
}

async function send(line: Line, { path, body, signal }: Question<never, unknown>): Promise<AsyncIterable<Uint8Array>> {
  if (line.closed.aborted) fail("Io", `Cannot ask "${line.url}": the butler is closed`);
  // The server logs this beside its failures.
  const id = randomUuid();
  const reply = await line.link.ask({
    url: `${line.url}v1/${path}`,
    headers: { "x-butler-client-request-id": id, ...(body !== undefined && { "content-type": "application/json" }) },
    body: body === undefined ? undefined : formatJson(body),
    signal: signal ? AbortSignal.any([signal, line.closed]) : line.closed,
  });
  if (reply.status !== 200) throw await refusal(line, reply.status, reply.body, id);
  return reply.body;
}

function understand<A>({ url }: Line, path: string, read: () => A): A {
  try {
    return read();
  } catch (thrown) {
    const reason = isButlerError(thrown) ? messageOf(thrown) : "it has another shape than the protocol's";
    fail("CorruptData", `Cannot understand the reply of "${url}" to "${path}": ${reason}`, thrown);
  }
}

async function* pages<Reply, A>(line: Line, question: Question<Reply, A>): AsyncGenerator<A> {
  for await (const text of texts(await send(line, question), "\n", LONGEST_REPLY)) {
    const page = understand(line, question.path, () => parseJson(text)) as { type?: string; error?: unknown } | null;
    if (page?.type === "error") throw decodeError(page.error) ?? butlerError("Io", `The query failed at "${line.url}"`);
    if (page?.type !== "keep-alive") yield understand(line, question.path, () => question.decode(page as Reply));
  }
}

/** Speaks to the repository at an address. */
export function makeConnection(url: string, link: ServerLink, tokenFor: TokenRule): Connection {
  const closing = new AbortController();
  const line: Line = { url, link, tokenFor, closed: closing.signal };
  return {
    async ask<Reply, A>(question: Question<Reply, A>): Promise<A> {
      const [text = ""] = await Array.fromAsync(texts(await send(line, question), undefined, LONGEST_REPLY));
      return understand(line, question.path, () => question.decode(parseJson(text) as Reply));
    },
    pages: (question) => pages(line, question),
    close: () => closing.abort(),
  };
}
