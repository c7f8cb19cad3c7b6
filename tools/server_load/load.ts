/** Clients that each send the next request as soon as the last is answered. */
import { setTimeout as sleep } from "node:timers/promises";

/** One kind of request. */
export interface Load {
  readonly title: string;
  readonly path: string;
  /** How many datasets each answer holds. */
  readonly datasets: number;
  body(n: number): string;
}

export interface Measurement {
  readonly perSecond: number;
  /** In seconds, from a request's first try to the end of its answer. */
  readonly p99: number;
  /** How often the server said that it was busy. */
  readonly refused: number;
}

// The reference's server asks for 5 seconds. Waiting that long would lower its throughput and raise its latency.
const RETRY_MILLISECONDS = 100;

let sent = 0;

/** It throws on any answer that does not hold the right number of datasets. */
export async function measure(url: string, load: Load, clients: number, seconds: number): Promise<Measurement> {
  const latencies: number[] = [];
  let refused = 0;

  async function ask(body: string): Promise<void> {
    const reply = await fetch(url + load.path, {
      method: "POST",
      body,
      headers: { "content-type": "application/json" },
    });
    const text = await reply.text();
    if (reply.status === 503) {
      refused++;
      return await sleep(RETRY_MILLISECONDS).then(() => ask(body));
    }
    if (text.split('"run":').length - 1 !== load.datasets) throw new Error(`${url} gave ${reply.status}: ${text}`);
  }

  const start = performance.now();
  await Promise.all(Array.from({ length: clients }, async () => {
    for (let before = start; before < start + seconds * 1000; before = performance.now()) {
      await ask(load.body(sent++));
      latencies.push(performance.now() - before);
    }
  }));
  latencies.sort((a, b) => a - b);
  return {
    perSecond: latencies.length / (performance.now() - start) * 1000,
    p99: latencies[Math.ceil(latencies.length * 0.99) - 1] / 1000,
    refused,
  };
}
