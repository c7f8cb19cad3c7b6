/** A queue in which only so many tasks run at once, first come first served. */
export type Turns = <A>(task: () => Promise<A>) => Promise<A>;

/** Makes a queue. */
export function makeTurns(atOnce: number): Turns {
  const waiting: (() => void)[] = [];
  let running = 0;
  return async (task) => {
    if (running < atOnce) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await task();
    } finally {
      const next = waiting.shift();
      if (next === undefined) running--;
      else next();
    }
  };
}
