// The reference's own server, on loopback (so tests need `REFERENCE`).
import { startPythonServer } from "./servers.ts";

// The port is printed once the application has loaded. From then on, what the server logs is dropped.
const PROGRAM = `
import socket, uvicorn
from lsst.daf.butler.remote_butler.server import create_app

app = create_app()
listener = socket.create_server(("127.0.0.1", 0), backlog=1024)
listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
print(listener.getsockname()[1], flush=True)
log = os.open(os.environ.get("REFERENCE_SERVER_LOG", os.devnull), os.O_WRONLY | os.O_CREAT | os.O_APPEND)
os.dup2(log, 1)
os.dup2(log, 2)
uvicorn.Server(uvicorn.Config(app, log_config=None, access_log=False, timeout_keep_alive=600)).run([listener])
`;

// Nothing listens there, so that a repository with no S3 datastore cannot reach Amazon either.
const NO_S3 = {
  AWS_ACCESS_KEY_ID: "testing",
  AWS_SECRET_ACCESS_KEY: "testing",
  AWS_DEFAULT_REGION: "us-east-1",
  AWS_EC2_METADATA_DISABLED: "true",
  S3_ENDPOINT_URL: "http://127.0.0.1:9",
};

/**
 * Serves repositories, given as `{ label: root }`, for `await using`. Each is opened when it is first asked for. The
 * server hands out files only from S3: for those, give it `startS3().env`. It takes any token, but the reference's
 * client needs one in BUTLER_RUBIN_ACCESS_TOKEN. Name a file in REFERENCE_SERVER_LOG to keep its log.
 */
export async function startReferenceServer(roots: Record<string, string>, env: Record<string, string> = {}) {
  const repositories = Object.entries(roots).map(([label, root]) => [label, {
    config_uri: root,
    authorized_groups: ["*"],
  }]);
  const { port, stop } = await startPythonServer(PROGRAM, [], {
    ...NO_S3,
    PYTHONDONTWRITEBYTECODE: "1",
    DAF_BUTLER_SERVER_REPOSITORIES: JSON.stringify(Object.fromEntries(repositories)),
    DAF_BUTLER_SERVER_GAFAELFAWR_URL: "DISABLED",
    DAF_BUTLER_SERVER_AUTHENTICATION: "rubin_science_platform",
    ...env,
  });
  const origin = `http://127.0.0.1:${port}`;
  return {
    origin,
    /** A repository's address, with a final slash. Its `butler.yaml` and its `v1/` routes are below it. */
    url: (label = Object.keys(roots)[0]) => `${origin}/api/butler/repo/${label}/`,
    [Symbol.asyncDispose]: stop,
  };
}

export type ReferenceServer = Awaited<ReturnType<typeof startReferenceServer>>;
