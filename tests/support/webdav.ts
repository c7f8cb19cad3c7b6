// A WebDAV service on loopback: WsgiDAV, from the reference's environment (so tests need `REFERENCE`).
import { temporaryFolder } from "./folders.ts";
import { startPythonServer } from "./servers.ts";

// WsgiDAV checks a move's "Overwrite: F" and renames in two steps; the lock makes them one, as the protocol demands.
const PROGRAM = `
import logging
from cheroot.wsgi import Server
from wsgidav.wsgidav_app import WsgiDAVApp

logging.disable(logging.CRITICAL)
dav = WsgiDAVApp({
    "provider_mapping": {"/": sys.argv[1]},
    "simple_dc": {"user_mapping": {"*": True}},
    "logging": {"enable": False},
    "verbose": 0,
    "block_size": 1 << 18,
})
one_at_a_time = threading.Lock()

def app(environ, start_response):
    if environ["REQUEST_METHOD"] != "MOVE":
        return dav(environ, start_response)
    with one_at_a_time:
        return list(dav(environ, start_response))

server = Server(("127.0.0.1", 0), app, numthreads=16, request_queue_size=128)
server.error_log = lambda *args, **kwargs: None
server.prepare()
print(server.bind_addr[1], flush=True)
server.serve()
`;

/** Starts a server on a temporary folder, for `await using`. Its `url` has a final slash, and its `folder` none. */
export async function startWebDav() {
  const folder = await temporaryFolder();
  const { port, stop } = await startPythonServer(PROGRAM, [folder.path]);
  return {
    url: `http://127.0.0.1:${port}/`,
    folder: folder.path,
    async [Symbol.asyncDispose]() {
      await stop();
      await folder[Symbol.asyncDispose]();
    },
  };
}
