// An S3 service on loopback: moto's server, from the reference's environment (so tests need `REFERENCE`).
import { startPythonServer } from "./servers.ts";

// The AWS SDK reads this from the process, whatever options it is given. It is never unset again.
Deno.env.set("AWS_EC2_METADATA_DISABLED", "true");

// What `moto_server` runs, with a lock: moto checks a write's condition and stores it in two steps, and S3 in one.
const PROGRAM = `
import logging
from moto.core import DEFAULT_ACCOUNT_ID
from moto.s3.models import s3_backends
from moto.server import create_backend_app
from werkzeug.serving import make_server

logging.getLogger("werkzeug").setLevel(logging.ERROR)
moto = create_backend_app("s3")
one_at_a_time = threading.Lock()

def app(environ, start_response):
    if environ["PATH_INFO"] == "/_fill":
        bucket, *keys = environ["wsgi.input"].read(int(environ["CONTENT_LENGTH"])).decode().split()
        for key in keys:
            s3_backends[DEFAULT_ACCOUNT_ID]["aws"].put_object(bucket, key, b"")
        start_response("204 No Content", [])
        return []
    if "HTTP_IF_NONE_MATCH" not in environ:
        return moto(environ, start_response)
    with one_at_a_time:
        return list(moto(environ, start_response))

server = make_server("127.0.0.1", 0, app, threaded=True)
print(server.port, flush=True)
server.serve_forever()
`;

/** The variables with which either program reaches an endpoint, with dummy keys. */
export function s3Environment(endpoint: string) {
  // Without an endpoint the SDK would turn to Amazon.
  if (!/^http:\/\/127\.0\.0\.1:\d+/.test(endpoint)) throw new Error(`"${endpoint}" is not on loopback`);
  return {
    AWS_ACCESS_KEY_ID: "testing",
    AWS_SECRET_ACCESS_KEY: "testing",
    AWS_DEFAULT_REGION: "us-east-1",
    AWS_EC2_METADATA_DISABLED: "true",
    S3_ENDPOINT_URL: endpoint,
  };
}

/** Starts a server, for `await using`. Give `env` to a subprocess or to `startPython`, and `options` to our functions. */
export async function startS3(serverEnv: Record<string, string> = {}) {
  const { port, stop } = await startPythonServer(PROGRAM, [], { AWS_EC2_METADATA_DISABLED: "true", ...serverEnv });
  const endpoint = `http://127.0.0.1:${port}`;
  const env = s3Environment(endpoint);
  let buckets = 0;
  return {
    endpoint,
    env,
    options: { env },
    /** Makes an empty bucket, and gives its URI with a final slash. */
    async makeBucket(name = `bucket-${++buckets}`) {
      const reply = await fetch(`${endpoint}/${name}`, { method: "PUT" });
      const text = await reply.text();
      if (!reply.ok) throw new Error(`Cannot make the bucket ${name}: ${text}`);
      return `s3://${name}/`;
    },
    /** Adds empty objects to a bucket, far more quickly than a request for each. */
    async fill(bucket: string, keys: string[]) {
      const reply = await fetch(`${endpoint}/_fill`, {
        method: "POST",
        body: [new URL(bucket).host, ...keys].join(" "),
      });
      if (!reply.ok) throw new Error(`Cannot fill ${bucket}: ${await reply.text()}`);
    },
    [Symbol.asyncDispose]: stop,
  };
}

export type S3Server = Awaited<ReturnType<typeof startS3>>;
