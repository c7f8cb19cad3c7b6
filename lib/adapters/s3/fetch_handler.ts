// Carries the SDK's downloads over `fetch`. Its own handler uses `node:http`, which leaves so much for the garbage
// collector during a long download that the process takes over 100 MB more.

interface SignedRequest {
  readonly protocol: string;
  readonly hostname: string;
  readonly port?: number;
  readonly path: string;
  readonly query?: Record<string, string>;
  readonly headers: Record<string, string>;
}

interface Reply {
  readonly statusCode: number;
  readonly headers: Record<string, string>;
  readonly body: ReadableStream<Uint8Array>;
}

/** Whether `fetch` would leave a key as it is: it resolves `.` and `..`, which to S3 are ordinary names. */
export function canFetch(key: string): boolean {
  return !/(?:^|\/)\.\.?(?:\/|$)/.test(key);
}

/** A request handler for GET, which gives up on a store that is silent for some milliseconds. */
export function fetchHandler(silence: number): { handle(request: SignedRequest): Promise<{ response: Reply }> } {
  async function handle(
    { protocol, hostname, port, path, query, headers }: SignedRequest,
  ): Promise<{ response: Reply }> {
    const stop = new AbortController();
    async function patiently<A>(waiting: Promise<A>): Promise<A> {
      const timer = setTimeout(() => stop.abort(new Error("the store stopped answering")), silence);
      try {
        return await waiting;
      } catch (thrown) {
        if (!(thrown instanceof TypeError) && !stop.signal.aborted) throw thrown;
        // The SDK repeats a request that fails with this code.
        const reason = stop.signal.aborted ? "the store stopped answering" : "the connection to the store failed";
        throw Object.assign(new Error(reason), { code: "ECONNRESET" });
      } finally {
        clearTimeout(timer);
      }
    }
    const url = `${protocol}//${hostname}${port ? `:${port}` : ""}${path}?${new URLSearchParams(query)}`;
    // Asking for "identity" stops `fetch` from unpacking an object that is labelled as compressed.
    const init = { headers: { ...headers, "accept-encoding": "identity" }, signal: stop.signal };
    const reply = await patiently(fetch(url, { ...init, redirect: "manual" }));
    const reader = reply.body?.getReader();
    const body = new ReadableStream<Uint8Array>({
      async pull(controller): Promise<void> {
        const chunk = reader && (await patiently(reader.read())).value;
        if (chunk === undefined) controller.close();
        else controller.enqueue(chunk);
      },
      cancel: () => reader?.cancel(),
    }, { highWaterMark: 0 });
    return { response: { statusCode: reply.status, headers: Object.fromEntries(reply.headers), body } };
  }
  return { handle };
}
