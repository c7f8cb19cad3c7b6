/**
 * Serves a repository. This front process speaks HTTP, checks tokens and limits, and sends files. All that needs the
 * database runs in worker processes, because a query inside SQLite can be stopped only by killing its process.
 */
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { fileAccess } from "../butler/stored_files.ts";
import { fail, messageOf } from "../result/mod.ts";
import { type Access, tokenGuard } from "./front/guard.ts";
import { handle } from "./front/handle.ts";
import { type PoolLimits, startPool } from "./front/pool.ts";
import type { RelayOptions } from "./front/relay.ts";
import { startWorker } from "./front/worker_process.ts";

// Longer than clients keep a connection, so that none sends a request down one that is being closed.
const IDLE_CONNECTION_MILLISECONDS = 120_000;

export interface ServeOptions extends Access, PoolLimits, RelayOptions {
  /** 0 lets the system pick one. */
  readonly port: number;
  /** Variables to use in place of the process's. */
  readonly env?: Readonly<Record<string, string>>;
}

/** A running server. Disposing of it ends its connections and its workers. */
export interface Server extends AsyncDisposable {
  /** Where it listens, with a final slash. */
  readonly url: string;
}

/** Resolves once the repository is open and the port is bound. */
export async function serveRepository(repository: string, options: ServeOptions): Promise<Server> {
  const { host, port, token, env } = options;
  // Not made from the token, so that a link tells nothing about it.
  const linkKey = crypto.getRandomValues(new Uint8Array(32)).toHex();
  const setup = { type: "setup", repository, env, linkKey: token && linkKey } as const;
  const pool = await startPool(options, () => startWorker(setup));
  const front = { ...options, pool, files: fileAccess({ env }), admits: tokenGuard(options, linkKey) };
  const server = createServer((request, response) => void handle(front, request, response));
  server.keepAliveTimeout = IDLE_CONNECTION_MILLISECONDS;
  try {
    await once(server.listen(port, host), "listening");
  } catch (thrown) {
    await pool.close();
    const isTaken = (thrown as { code?: string }).code === "EADDRINUSE";
    fail("Io", `Cannot listen on port ${port} of ${host}: ${isTaken ? "it is in use" : messageOf(thrown)}`, thrown);
  }
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/`,
    async [Symbol.asyncDispose](): Promise<void> {
      server.close().closeAllConnections();
      await pool.close();
    },
  };
}
