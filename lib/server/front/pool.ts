/** Lends workers out. A few are kept; more are started while those are held by slow work. */
import { LONGEST_WAIT_SECONDS, MOST_WAITING } from "../limits.ts";
import { busy } from "./refusal.ts";
import type { WorkerProcess } from "./worker_process.ts";

const SLOW_MILLISECONDS = 100;
const SPARE_LIFE_MILLISECONDS = 60_000;

export interface PoolLimits {
  /** How many workers are kept running. */
  readonly workers: number;
  /** How many may run queries at once. There is room for one more, so that look-ups never wait for queries. */
  readonly maxQueries: number;
}

/** One request's wish for a worker. */
export interface Ticket {
  readonly isLookup: boolean;
  /** Set once the client has left. */
  readonly hasLeft: boolean;
}

export interface Pool {
  take(ticket: Ticket): Promise<WorkerProcess>;
  giveBack(worker: WorkerProcess): void;
  /** Kills a worker. */
  discard(worker: WorkerProcess): void;
  close(): Promise<void>;
}

interface Waiter extends PromiseWithResolvers<WorkerProcess> {
  readonly ticket: Ticket;
  readonly since: number;
}

/** Resolves once one worker has opened the repository. */
export async function startPool(limits: PoolLimits, start: () => WorkerProcess): Promise<Pool> {
  const most = Math.max(limits.workers, limits.maxQueries + 1);
  const living = new Set<WorkerProcess>();
  const starting = new Set<WorkerProcess>();
  const lent = new Map<WorkerProcess, { readonly isLookup: boolean; readonly since: number }>();
  let idle: { readonly worker: WorkerProcess; readonly since: number }[] = [];
  let waiting: Waiter[] = [];
  let queries = 0;

  const mayRun = ({ ticket }: Waiter): boolean => ticket.isLookup || queries < limits.maxQueries;

  function countSlow(): number {
    const now = performance.now();
    return lent.values().reduce((count, { since }) => count + Number(now - since > SLOW_MILLISECONDS), 0);
  }

  /** Extra workers only stand in for those that slow work holds. Quick work gains nothing from being spread thinner. */
  function dispatch(): void {
    while (idle.length > 0 && lent.size - countSlow() < limits.workers) {
      const at = waiting.findIndex(mayRun);
      if (at < 0) return;
      const [{ ticket: { isLookup }, resolve }] = waiting.splice(at, 1);
      // The one that worked last has the warmest caches, and the others get to retire.
      const { worker } = idle.pop()!;
      lent.set(worker, { isLookup, since: performance.now() });
      if (!isLookup) queries++;
      resolve(worker);
    }
  }

  function endLoan(worker: WorkerProcess): void {
    if (lent.get(worker)?.isLookup === false) queries--;
    lent.delete(worker);
  }

  function giveBack(worker: WorkerProcess): void {
    endLoan(worker);
    if (living.has(worker)) idle.push({ worker, since: performance.now() });
    dispatch();
  }

  function discard(worker: WorkerProcess): void {
    worker.kill();
    living.delete(worker);
    idle = idle.filter((each) => each.worker !== worker);
    giveBack(worker);
  }

  function turnAway(isDue: (waiter: Waiter) => boolean, reason: () => unknown): void {
    const { due = [], others = [] } = Object.groupBy(waiting, (waiter) => isDue(waiter) ? "due" : "others");
    waiting = others;
    for (const { reject } of due) reject(reason());
  }

  async function addWorker(): Promise<void> {
    const worker = start();
    living.add(worker);
    starting.add(worker);
    try {
      await worker.ready;
      worker.ended.then(() => discard(worker));
      giveBack(worker);
    } catch (thrown) {
      discard(worker);
      throw thrown;
    } finally {
      starting.delete(worker);
    }
  }

  function grow(): void {
    addWorker().catch((thrown) => turnAway(() => living.size === 0, () => thrown));
  }

  function tend(): void {
    const now = performance.now();
    turnAway(
      ({ ticket, since }) => ticket.hasLeft || now - since > LONGEST_WAIT_SECONDS * 1000,
      () => busy(`it runs ${limits.maxQueries} queries at once, and none ended in ${LONGEST_WAIT_SECONDS} seconds`),
    );
    dispatch();
    const isShort = living.size < limits.workers || countSlow() === living.size;
    if (isShort && starting.size === 0 && living.size < most && waiting.some(mayRun)) grow();
    const hasSpare = living.size > limits.workers && idle.length > 0;
    if (hasSpare && now - idle[0].since > SPARE_LIFE_MILLISECONDS) discard(idle[0].worker);
  }

  await addWorker();
  for (let count = 1; count < limits.workers; count++) grow();
  const timer = setInterval(tend, SLOW_MILLISECONDS);
  return {
    take(ticket: Ticket): Promise<WorkerProcess> {
      // Each kind has its own line, so that a crowd of queries turns no look-up away.
      const ahead = waiting.length < MOST_WAITING
        ? []
        : waiting.filter((one) => one.ticket.isLookup === ticket.isLookup);
      if (ahead.length >= MOST_WAITING) return Promise.reject(busy(`${MOST_WAITING} requests are waiting`));
      const waiter = { ...Promise.withResolvers<WorkerProcess>(), ticket, since: performance.now() };
      waiting.push(waiter);
      dispatch();
      return waiter.promise;
    },
    giveBack,
    discard,
    async close(): Promise<void> {
      clearInterval(timer);
      turnAway(() => true, () => busy("it is stopping"));
      const all = [...living];
      all.forEach(discard);
      await Promise.all(all.map(({ ended }) => ended));
    },
  };
}
