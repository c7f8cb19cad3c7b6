/** One call in one worker, from its first frame to its last. */
import { fail } from "../../result/mod.ts";
import type { Frame, FromWorker, Order, Part } from "../messages.ts";
import type { Pool } from "./pool.ts";
import { routeFailure } from "./refusal.ts";
import type { WorkerProcess } from "./worker_process.ts";

/** How long a worker gets to stop by itself. Inside SQLite it cannot. */
const GRACE_MILLISECONDS = 250;

export interface Job {
  /** The next part of the reply. It throws the route's failure, or the reason for which the job was stopped. */
  next(): Promise<Frame<Part>>;
  /** Ends the work, if it has not ended, and frees the worker. */
  stop(reason: () => Error): void;
}

export function startJob(pool: Pool, worker: WorkerProcess, order: Order, body: Uint8Array): Job {
  let reading: Promise<Frame<FromWorker> | undefined> | undefined;
  let isOver = false;
  let stopped: Error | undefined;

  function read(): Promise<Frame<FromWorker> | undefined> {
    return reading ??= worker.read().then((frame) => {
      reading = undefined;
      isOver = frame?.message.type !== "part" || !frame.message.hasMore;
      if (frame === undefined) pool.discard(worker);
      else if (isOver) pool.giveBack(worker);
      return frame;
    });
  }

  async function drain(): Promise<void> {
    worker.send({ type: "cancel" });
    const timer = setTimeout(() => pool.discard(worker), GRACE_MILLISECONDS);
    while (!isOver) await read();
    clearTimeout(timer);
  }

  worker.send(order, body);
  return {
    async next(): Promise<Frame<Part>> {
      const frame = stopped ? undefined : await read();
      if (stopped) throw stopped;
      if (frame === undefined) fail("Unexpected", "A worker process ended in the middle of a request");
      if (frame.message.type === "failure") throw routeFailure(frame.message.error);
      return frame as Frame<Part>;
    },
    stop(reason: () => Error): void {
      if (isOver || stopped) return;
      stopped = reason();
      drain();
    },
  };
}
