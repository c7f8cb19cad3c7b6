/** A worker process. It answers one call at a time, so that killing it stops one query and no other. */
import { variable } from "../../adapters/environment.ts";
import { openButler } from "../../butler/open.ts";
import type { Butler } from "../../butler/session.ts";
import { encodeError } from "../../remote/wire/server_errors.ts";
import { isButlerError, toButlerError } from "../../result/mod.ts";
import { frameReader, type Setup, type ToWorker } from "../messages.ts";
// Loaded before the worker says that it is ready, so that no request waits for it.
import "../protocol/answers.ts";
import { answer, send } from "./answer.ts";

// Without this, PostgreSQL would finish the query of a worker that was killed.
const NOTICE_LOST_CLIENTS = "-c client_connection_check_interval=500";

async function openRepository({ repository, env }: Setup): Promise<Butler> {
  const PGOPTIONS = `${NOTICE_LOST_CLIENTS} ${env?.PGOPTIONS ?? variable("PGOPTIONS") ?? ""}`;
  try {
    return await openButler(repository, { env: { ...env, PGOPTIONS } });
  } catch (thrown) {
    // Versions before 14, and some connection poolers, refuse the setting.
    if (isButlerError(thrown) && /parameter/.test(thrown.message)) return await openButler(repository, { env });
    throw thrown;
  }
}

/** Answers the front until it goes away, and gives an exit status. */
export async function runWorker(): Promise<number> {
  // Standard output carries frames alone.
  console.log = console.info = console.debug = console.error;
  const read = frameReader<ToWorker>(Deno.stdin.readable);
  const setup = (await read())?.message;
  if (setup?.type !== "setup") return 1;
  let butler: Butler;
  try {
    butler = await openRepository(setup);
  } catch (thrown) {
    await send({ type: "failure", error: encodeError(toButlerError(thrown)) });
    return 1;
  }
  await send({ type: "ready" });
  let running: AbortController | undefined;
  for (let frame = await read(); frame !== undefined; frame = await read()) {
    const { message, payload } = frame;
    if (message.type !== "call") running?.abort();
    else {
      running = new AbortController();
      // It fails only if the front has gone, which the loop learns too.
      answer(butler, setup, message, payload, running.signal).catch(() => {});
    }
  }
  return 0;
}
