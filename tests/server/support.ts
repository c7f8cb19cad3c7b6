// Runs `butler serve` as a process, on a loopback port that the system picks.
import { PROJECT_ROOT } from "../../tools/project.ts";

// Nothing listens there, so that a repository with no S3 datastore cannot reach Amazon either.
const NO_S3 = {
  AWS_ACCESS_KEY_ID: "testing",
  AWS_SECRET_ACCESS_KEY: "testing",
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_ENDPOINT_URL: "http://127.0.0.1:9",
};

export interface ServerOptions {
  readonly token?: string;
  /** Such as `startS3().env`. */
  readonly env?: Record<string, string>;
  /** Further options of the command. One worker is kept unless they say otherwise. */
  readonly args?: readonly string[];
  /** The program and its first arguments, in place of `deno run cli.ts`. */
  readonly command?: readonly string[];
}

/** Serves a repository, for `await using`. `url` ends in a slash; `stop` gives the exit status and the log. */
export async function startServer(root: string, { token, env, args = [], command }: ServerOptions = {}) {
  const [program, ...first] = command ?? [Deno.execPath(), "run", "--allow-all", `${PROJECT_ROOT}cli.ts`];
  const usual = [["--port", "0"], ["--workers", "1"]].filter(([name]) => !args.includes(name)).flat();
  const child = new Deno.Command(program, {
    args: [...first, "serve", root, ...usual, ...args],
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
    env: { ...NO_S3, ...env, ...(token === undefined ? {} : { BUTLER_SERVER_TOKEN: token }) },
  }).spawn();
  const log = new Response(child.stderr).text();
  let text = "";
  for await (const piece of child.stdout.pipeThrough(new TextDecoderStream())) {
    if ((text += piece).includes("\n")) break;
  }
  if (!text.includes("\n")) throw new Error(`The server ended with ${(await child.status).code}: ${await log}`);
  let stopped: Promise<{ code: number; log: string }> | undefined;
  const stop = () =>
    stopped ??= (async () => {
      child.kill("SIGTERM");
      return { code: (await child.status).code, log: await log };
    })();
  return { url: text.trim(), pid: child.pid, stop, [Symbol.asyncDispose]: async () => void await stop() };
}

export type Server = Awaited<ReturnType<typeof startServer>>;

/** Posts JSON, or text as it is, and gives the status and the body's text. */
export async function post(url: string, body: unknown, init: RequestInit = {}) {
  const reply = await fetch(url, {
    method: "POST",
    body: typeof body === "string" ? body : JSON.stringify(body),
    ...init,
  });
  return { status: reply.status, headers: reply.headers, text: await reply.text() };
}

/** The request for the sample repository's `stats` dataset of a detector. */
export const findRequest = (detector: number) => ({
  dataset_type: "stats",
  data_id: { instrument: "Cam", detector },
  collections: ["r1"],
  timespan: null,
});

/** The request for all data IDs of some dimensions that pass some tests. */
export const dataIdRequest = (dimensions: string[], tests: unknown[] = [], inputs: { key: string }[] = []) => ({
  query: {
    tree: {
      dimensions,
      predicate: { operands: tests.map((test) => [test]) },
      data_coordinate_uploads: Object.fromEntries(inputs.map(({ key }) => [key, dimensions])),
      validateGovernorConstraints: false,
    },
    additional_query_inputs: inputs,
  },
  result_spec: { result_type: "data_coordinate", dimensions },
});
