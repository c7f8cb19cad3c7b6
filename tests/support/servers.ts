// Server processes for tests, on loopback ports that the system picks.
import { referenceProgram } from "../../tools/reference.ts";

// The server ends when its standard input closes, so it cannot outlive a test run that is killed.
const END_WITH_PARENT = `
import os, sys, threading
threading.Thread(target=lambda: (sys.stdin.read(), os._exit(0)), daemon=True).start()
`;

/** Runs a Python program that prints its port and then serves. */
export async function startPythonServer(program: string, args: string[] = [], env: Record<string, string> = {}) {
  const child = new Deno.Command(referenceProgram("python"), {
    args: ["-c", END_WITH_PARENT + program, ...args],
    stdin: "piped",
    stdout: "piped",
    env,
  }).spawn();
  const output = child.stdout.getReader();
  let text = "";
  while (!text.includes("\n")) {
    const { done, value } = await output.read();
    if (done) throw new Error("The test server ended before it listened");
    text += new TextDecoder().decode(value);
  }
  return {
    port: Number(text),
    async stop() {
      await child.stdin.close();
      await child.status;
      await output.cancel();
    },
  };
}

/** Serves a handler in this process. */
export function serve(handler: (request: Request) => Response | Promise<Response>, tls?: Deno.TlsCertifiedKeyPem) {
  const onError = () => new Response(null, { status: 500 });
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {}, onError, ...tls }, handler);
  return {
    url: `http${tls ? "s" : ""}://127.0.0.1:${server.addr.port}`,
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}

/** What a front does with a request: pass it on, answer with a status, or break the connection at some point. */
export type Verdict = "pass" | number | "drop request" | "cut request" | "drop reply" | "cut reply";

/** A request as a front saw it; `url` is its path and query. */
export interface SeenRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
}

/** A proxy before a loopback server, which records requests and fails those that `judge` picks. */
export async function startFront(target: string, judge: (request: SeenRequest) => Verdict | undefined = () => "pass") {
  const http = await import("node:http");
  const requests: SeenRequest[] = [];
  const server = http.createServer((incoming, outgoing) => {
    const seen = { method: incoming.method!, url: incoming.url!, headers: incoming.headers };
    requests.push(seen);
    const verdict = judge(seen) ?? "pass";
    const hangUp = () => void incoming.socket.destroy();
    if (verdict === "drop request") return hangUp();
    if (typeof verdict === "number") return void incoming.resume().on("end", () => outgoing.writeHead(verdict).end());
    const { hostname, port } = new URL(target);
    const { method, url: path, headers } = seen;
    const onward = http.request({ hostname, port, path, method, headers, agent: false }, (reply) => {
      if (verdict === "drop reply") return void reply.resume().on("end", hangUp);
      outgoing.writeHead(reply.statusCode!, reply.headers);
      if (verdict !== "cut reply") return void reply.pipe(outgoing);
      reply.once("data", (chunk) => outgoing.write(chunk.subarray(0, chunk.length >> 1), hangUp));
    }).on("error", hangUp);
    if (verdict !== "cut request") return void incoming.pipe(onward);
    // The server gets time to store the beginning, as it would have in a real upload.
    incoming.once("data", (chunk) => {
      incoming.pause();
      onward.write(chunk.subarray(0, chunk.length >> 1), () => setTimeout(() => (onward.destroy(), hangUp()), 100));
    });
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as { port: number }).port}`,
    requests,
    [Symbol.asyncDispose]() {
      server.closeAllConnections();
      return new Promise<void>((resolve) => server.close(() => resolve()));
    },
  };
}
