// Fails the calls of each operation, one in each trial: a seeded few here, and all in `deno task test:faults`.
import assert from "node:assert/strict";
import { seeded } from "../sky/cases.ts";
import { testWith } from "../support/needs.ts";
import { s3Environment } from "../support/s3.ts";
import { startFront, type Verdict } from "../support/servers.ts";
import { type Call, intercepting } from "./calls.ts";
import { type Operation, OPERATIONS } from "./operations.ts";
import { type Backend, BACKENDS, makeTally, openSite, type Outcome, type Site } from "./site.ts";

const IS_LONG = Deno.env.has("EVERY_FAULT");

/** Performs an operation, asking `isDue` at each call that the fault can befall. */
type Fault = (site: Site, operation: Operation, isDue: (name: string) => boolean) => Promise<Outcome>;

function onCalls<Layer extends Call["layer"]>(layer: Layer, befall: (call: Call & { layer: Layer }) => void): Fault {
  return (site, operation, isDue) =>
    intercepting(
      (call) => call.layer === layer && isDue(call.name) && befall(call as Call & { layer: Layer }),
      () => site.perform(operation),
    );
}

/** The SDK sends a request again by itself, so a fault that `lasts` also befalls the repeat. */
function onRequests(verdict: Verdict, lasts = false): Fault {
  return async (site, operation, isDue) => {
    let failing: string | undefined;
    await using front = await startFront(site.s3!.endpoint, ({ method, url }) => {
      const request = `${method} ${url}`;
      if (failing === undefined ? !isDue(request) : !lasts || request !== failing) return "pass";
      failing = request;
      return verdict;
    });
    return await site.perform(operation, { env: { ...s3Environment(front.url), AWS_MAX_ATTEMPTS: "2" } });
  };
}

const FAULTS = {
  "a full disk": onCalls("file", (call) => {
    call.writeHalf?.();
    throw Object.assign(new Error("No space left on device (os error 28)"), { code: "ENOSPC" });
  }),
  "a denied permission": onCalls("file", () => {
    throw Object.assign(new Deno.errors.PermissionDenied("Permission denied (os error 13)"), { code: "EACCES" });
  }),
  "a failed statement": onCalls("sqlite", () => {
    throw new Error("database or disk is full");
  }),
  // After some failures SQLite ends the whole transaction by itself.
  "a lost transaction": onCalls("sqlite", ({ database }) => {
    if (database.isTransaction) database.exec("ROLLBACK");
    throw new Error("disk I/O error");
  }),
  "a connection dropped before a statement": onCalls("postgres", ({ socket }) => void socket.destroy()),
  "a connection dropped before a reply": onCalls("postgres", ({ socket }) => {
    socket.removeAllListeners("data").on("data", () => socket.destroy());
  }),
  "a passing 503": onRequests(503),
  "a lasting 500": onRequests(500, true),
  "a lost reply": onRequests("drop reply"),
  "lost replies": onRequests("drop reply", true),
  "Ctrl-C": (site, operation, isDue) => {
    const controller = new AbortController();
    const perform = () => site.perform(operation, { signal: controller.signal });
    return intercepting((call) => isDue(call.name) && controller.abort(), perform);
  },
} satisfies Record<string, Fault>;

type FaultName = keyof typeof FAULTS;

const PLANS: Record<string, readonly FaultName[]> = {
  "SQLite": ["a full disk", "a denied permission", "a failed statement", "a lost transaction", "Ctrl-C"],
  "PostgreSQL": ["a connection dropped before a statement", "a connection dropped before a reply"],
  "PostgreSQL and S3": ["a passing 503", "a lasting 500", "a lost reply", "lost replies"],
};

async function failInTurn(site: Site, backend: Backend, fault: FaultName, names: readonly string[], seed: number) {
  const [tally, random] = [makeTally(`${fault}, ${backend.name}`), seeded(seed)];
  for (const name of names) {
    const operation = OPERATIONS[name];
    let calls = 0;
    await site.reset(operation);
    assert.equal((await FAULTS[fault](site, operation, () => !++calls)).status, 0);
    const [first, last] = IS_LONG ? [0, Infinity] : Array(2).fill(Math.floor(random(calls / 3, calls)));
    for (let point = first; point <= last; point++) {
      let [count, call] = [0, ""];
      const isDue = (current: string) => count++ === point && Boolean(call = current);
      const label = `${name}, ${fault} at call ${point}`;
      const state = await site.trial(operation, label, () => FAULTS[fault](site, operation, isDue));
      if (call === "") break;
      const where = `${label} (${call}): ${state.err}`;
      if (state.status !== 0) assert.notEqual(state.err, "", where);
      if (fault === "a passing 503" || fault === "a lost reply") assert.equal(state.status, 0, where);
      if (fault === "Ctrl-C") assert.equal(state.status, state.isFinished ? 0 : 130, where);
      if (fault === "Ctrl-C" || state.status === 0) assert.equal(state.strays, 0, where);
      tally.add(state);
    }
  }
  if (IS_LONG) tally.print();
  assert.ok(tally.counts.trials > 0);
}

for (const backend of BACKENDS) {
  testWith(
    backend.needs,
    `a failed call loses nothing, and the operation can be run again (${backend.name})`,
    async (t) => {
      await using site = await openSite(backend);
      const faults = PLANS[backend.name];
      for (const [seed, fault] of faults.entries()) {
        // The short run shares the operations out among the faults.
        const stride = IS_LONG ? 1 : backend.database === "sqlite" ? 3 : 4;
        const names = Object.keys(OPERATIONS).filter((_, index) => (index + seed) % stride === 0);
        await t.step(fault, () => failInTurn(site, backend, fault, names, seed));
      }
    },
  );
}
