// Calls functions of the modules in tests/reference, in a Python process that stays up: each start costs seconds.
import { PROJECT_ROOT, referenceProgram } from "../../tools/reference.ts";

/** Keeps the AWS SDKs of both programs away from real credentials and the cloud metadata address. */
export const DUMMY_AWS = {
  AWS_ACCESS_KEY_ID: "testing",
  AWS_SECRET_ACCESS_KEY: "testing",
  AWS_DEFAULT_REGION: "us-east-1",
  AWS_EC2_METADATA_DISABLED: "true",
};

/** An exception raised in Python; `pythonType` is its class name. */
export class PythonError extends Error {
  constructor(readonly pythonType: string, message: string) {
    super(message);
  }
}

async function* lines(stream: ReadableStream<BufferSource>) {
  let pending = "";
  for await (const text of stream.pipeThrough(new TextDecoderStream())) {
    const parts = text.split("\n");
    parts[0] = pending + parts[0];
    pending = parts.pop()!;
    yield* parts;
  }
}

/** Starts a Python process of its own. Most tests want `python`. */
export function startPython(env: Record<string, string> = {}) {
  const child = new Deno.Command(referenceProgram("python"), {
    args: [`${PROJECT_ROOT}tests/reference/worker.py`],
    stdin: "piped",
    stdout: "piped",
    env: { ...DUMMY_AWS, PYTHONDONTWRITEBYTECODE: "1", ...env },
  }).spawn();
  const requests = child.stdin.getWriter();
  const replies = lines(child.stdout);
  return {
    async call(name: string, ...args: unknown[]) {
      const [, reply] = await Promise.all([
        requests.write(new TextEncoder().encode(JSON.stringify({ name, args }) + "\n")),
        replies.next(),
      ]);
      if (reply.done) throw new Error(`Python ended during ${name}`);
      const { value, error, type } = JSON.parse(reply.value);
      if (error !== undefined) throw new PythonError(type, error);
      return value;
    },
    async [Symbol.asyncDispose]() {
      await requests.close();
      await replies.next();
      await child.status;
    },
  };
}

let shared: ReturnType<typeof startPython> | undefined;

/** Calls `module.function` with JSON arguments in this test file's Python process, and gives its JSON result. */
export function python(name: string, ...args: unknown[]) {
  shared ??= startPython();
  return shared.call(name, ...args);
}

Deno.test.afterAll(async () => {
  await shared?.[Symbol.asyncDispose]();
  shared = undefined;
});
