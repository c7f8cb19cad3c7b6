import type { ServerLink, ServerRequest, TokenRule, Variables } from "../../resource/port.ts";
import { checkAborted } from "../../result/mod.ts";
import type { Uri } from "../../uri/mod.ts";
import { bodyOf, probeByRange, read, stream } from "./download.ts";
import { failFrom, type Job, sendOnce, type Session } from "./session.ts";

const BUSY = [429, 503];
const GATEWAY_TROUBLE = [502, 503, 504];
const ATTEMPTS = 4;
const MOST_SECONDS_WAITED = 120;

function pause(seconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(end, seconds * 1000);
    function end(): void {
      clearTimeout(timer);
      signal.removeEventListener("abort", end);
      resolve();
    }
    signal.addEventListener("abort", end);
  });
}

/** The seconds for which a busy server asks to be left alone. */
function askedPause({ status, headers }: Response): number | undefined {
  const text = headers.get("retry-after") ?? "";
  return BUSY.includes(status) && /^\d+$/.test(text) ? Math.max(Number(text), 0.1) : undefined;
}

/** No route changes anything, so any request may be repeated. */
async function persist(job: Job, { url, headers, body, signal }: ServerRequest): Promise<Response> {
  const call = { method: body === undefined ? "GET" : "POST", url, headers, body, signal, redirect: "manual" } as const;
  for (let failures = 0, waited = 0;;) {
    checkAborted(signal);
    let asked: number | undefined;
    try {
      const reply = await sendOnce(job, call);
      asked = askedPause(reply);
      const isFinal = asked === undefined
        ? !GATEWAY_TROUBLE.includes(reply.status) || ++failures >= ATTEMPTS
        : (waited += asked) > MOST_SECONDS_WAITED;
      if (isFinal) return reply;
      await reply.body?.cancel();
    } catch (thrown) {
      checkAborted(signal);
      if (!(thrown instanceof TypeError) || ++failures >= ATTEMPTS) failFrom(thrown, job);
    }
    if (!signal.aborted) await pause(asked ?? 0.05 * 2 ** failures, signal);
  }
}

async function* bodyUntil(job: Job, reply: Response, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  try {
    yield* bodyOf(job, reply);
  } catch (thrown) {
    checkAborted(signal);
    throw thrown;
  }
}

/** The routes and the files of a repository's server. */
export function serverLink(variable: Variables, server: Uri, tokenFor: TokenRule): ServerLink {
  const session: Session = { variable, speaksDav: new Map(), tokenFor };
  const job = (action: string, uri: Uri): Job => ({ session, action, uri });
  return {
    files: {
      // The reference's download route knows neither HEAD nor WebDAV.
      stat: (uri) => probeByRange(job("look at", uri)),
      read: (uri, range) => read(job("read", uri), range),
      stream: (uri) => stream(job("read", uri)),
    },
    async ask(request): ReturnType<ServerLink["ask"]> {
      const asking = job("ask", server);
      const reply = await persist(asking, request);
      return { status: reply.status, body: bodyUntil(asking, reply, request.signal) };
    },
  };
}
