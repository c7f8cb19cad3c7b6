import { type Content, failOn, type TokenRule, type Variables } from "../../resource/port.ts";
import { isButlerError, messageOf } from "../../result/mod.ts";
import { format, type Uri } from "../../uri/mod.ts";
import { sleep } from "../environment.ts";
import { bearerToken, certificates } from "./credentials.ts";

/** What requests share: the environment, and what has been learnt about each server. */
export interface Session {
  readonly variable: Variables;
  readonly speaksDav: Map<string, boolean>;
  /** Takes the place of the environment's bearer token, for the URLs that it has one for. */
  readonly tokenFor?: TokenRule;
  tls?: { readonly client?: Deno.HttpClient };
}

/** The resource that work is being done for, and the words for that work in a message. */
export interface Job {
  readonly session: Session;
  readonly action: string;
  readonly uri: Uri;
}

/** One request. It goes to the job's resource unless `url` says otherwise. */
export interface Call {
  readonly method: string;
  readonly url?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Content | string;
  readonly redirect?: "manual";
  readonly signal?: AbortSignal;
}

const ATTEMPTS = 4;
const WORTH_REPEATING = [408, 429, 500, 502, 503, 504];
const REDIRECTS = [301, 302, 303, 307, 308];
const NEVER_REPEATED = ["PUT", "MOVE"];
const DEFAULT_TIMEOUT_SECONDS = 300;

const tlsClients = new Map<string, Deno.HttpClient>();

/** The URL to request for a URI. */
export function urlOf(uri: Uri): string {
  const url = URL.parse(format({ ...uri, scheme: uri.scheme.replace("dav", "http"), fragment: "" }));
  if (url === null || uri.netloc === "") failOn("InvalidUri", "reach", uri, "it has no valid host and port");
  return url.href;
}

/** Whether a URL carries its own authority, for one method on one file. */
export function isSigned(uri: Uri): boolean {
  return /(?:^|&)(?:X-\w+-)?(?:Signature|sig)=/i.test(uri.query);
}

function tlsClient(session: Session): Deno.HttpClient | undefined {
  if (session.tls === undefined) {
    const options = certificates(session.variable);
    const key = JSON.stringify(options);
    if (key !== "{}" && !tlsClients.has(key)) tlsClients.set(key, Deno.createHttpClient(options));
    session.tls = { client: tlsClients.get(key) };
  }
  return session.tls.client;
}

/** Throws a failure of the network. Its own text quotes the whole URL, so URLs are cut out and no cause is kept. */
export function failFrom(thrown: unknown, { action, uri }: Job): never {
  if (isButlerError(thrown)) throw thrown;
  const cause = thrown instanceof Error && thrown.cause instanceof Error ? thrown.cause : thrown;
  const reason = messageOf(cause).replace(/ (?:from \S+ )?for (?:url )?\(?https?:\S+(?: \(\S+\):)?/g, ":")
    .replace(/https?:\/\/\S+/g, "the server");
  failOn(thrown instanceof Deno.errors.NotCapable ? "PermissionDenied" : "Io", action, uri, reason);
}

/** Throws the error that a status stands for. */
export function failWith(status: number, { action, uri }: Job): never {
  if (status === 404 || status === 410) failOn("NotFound", action, uri);
  if (status === 412) failOn("AlreadyExists", action, uri);
  if (status === 401 || status === 403) failOn("PermissionDenied", action, uri, `the server denied access (${status})`);
  if (status === 405 || status === 501) {
    failOn("Unsupported", action, uri, `the server does not allow that (${status})`);
  }
  failOn("Io", action, uri, `the server answered ${status}`);
}

/** Waits for the server, and calls `giveUp` if it stays silent for too long. */
export async function patiently<A>(job: Job, waiting: Promise<A>, giveUp: () => void): Promise<A> {
  const seconds = Number(job.session.variable("LSST_HTTP_TIMEOUT_READ")) || DEFAULT_TIMEOUT_SECONDS;
  const silence = Promise.withResolvers<never>();
  const timer = setTimeout(() => {
    silence.reject(new Error(`the server was silent for ${seconds} s`));
    giveUp();
  }, Math.min(seconds * 1000, 2 ** 31 - 1));
  try {
    return await Promise.race([silence.promise, waiting]);
  } finally {
    clearTimeout(timer);
  }
}

async function sendPlainly(job: Job, call: Call): Promise<Response> {
  const { method, url = urlOf(job.uri), headers, body, redirect, signal } = call;
  // The token goes only over TLS, and only to the resource's own server: `fetch` drops it on a redirect elsewhere.
  const isTrusted = url.startsWith("https:") && !isSigned(job.uri) &&
    new URL(url).host === new URL(urlOf(job.uri)).host;
  const token = isTrusted ? bearerToken(job.session.variable) : undefined;
  let sourceFailure: unknown;
  async function* noted(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    try {
      yield* chunks;
    } catch (thrown) {
      throw sourceFailure = thrown;
    }
  }
  const isStream = typeof body === "object" && !(body instanceof Uint8Array);
  const stop = new AbortController();
  const request: RequestInit & { client?: Deno.HttpClient } = {
    method,
    redirect,
    // Asking for "identity" also stops `fetch` from unpacking a reply behind our back.
    headers: { "accept-encoding": "identity", ...(token && { authorization: `Bearer ${token}` }), ...headers },
    body: (isStream ? ReadableStream.from(noted(body)) : body) as BodyInit | undefined,
    client: tlsClient(job.session),
    signal: signal ? AbortSignal.any([signal, stop.signal]) : stop.signal,
  };
  const reply = fetch(url, request);
  try {
    return await (method === "PUT" ? reply : patiently(job, reply, () => stop.abort()));
  } catch (thrown) {
    throw sourceFailure ?? thrown;
  }
}

/** Sends a request once. A token of the session's goes with the first hop alone, even if the next is on the same host. */
export async function sendOnce(job: Job, call: Call): Promise<Response> {
  const url = call.url ?? urlOf(job.uri);
  const token = job.session.tokenFor?.(url);
  if (token === undefined) return await sendPlainly(job, call);
  const headers = { ...call.headers, authorization: `Bearer ${token}` };
  const reply = await sendPlainly(job, { ...call, headers, redirect: "manual" });
  const location = reply.headers.get("location");
  if (call.redirect === "manual" || location === null || !REDIRECTS.includes(reply.status)) return reply;
  await reply.body?.cancel();
  const next = URL.parse(location, url);
  // Given directly, `fetch` would also open a `file:` URL.
  if (next === null || !/^https?:$/.test(next.protocol)) {
    failOn("Io", job.action, job.uri, "the server redirects to something that is no HTTP address");
  }
  return await sendPlainly(job, { ...call, url: next.href });
}

/** Sends a request, and repeats it with growing pauses if it failed and a repeat can do no harm. */
export async function send(job: Job, call: Call): Promise<Response> {
  for (let attempt = 1;; attempt++) {
    const isLast = attempt === ATTEMPTS || NEVER_REPEATED.includes(call.method);
    try {
      const reply = await sendOnce(job, call);
      if (isLast || !WORTH_REPEATING.includes(reply.status)) return reply;
      await reply.body?.cancel();
    } catch (thrown) {
      if (isLast || !(thrown instanceof TypeError)) failFrom(thrown, job);
    }
    await sleep(50 * 2 ** attempt * (0.5 + Math.random()));
  }
}

/** Sends a request whose reply matters only for its status and headers. */
export async function ask(job: Job, call: Call): Promise<Response> {
  const reply = await send(job, call);
  await reply.body?.cancel().catch(() => {});
  return reply;
}
