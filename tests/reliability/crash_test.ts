// Real processes, and real signals at seeded points. `deno task test:crash` is the long run.
import assert from "node:assert/strict";
import { seeded } from "../sky/cases.ts";
import { testWith } from "../support/needs.ts";
import { intercepting } from "./calls.ts";
import { OPERATIONS } from "./operations.ts";
import { BACKENDS, makeTally, openSite, type Outcome, type Site } from "./site.ts";
import type { Fate } from "./victim.ts";

const IS_LONG = Deno.env.has("CRASH_POINTS");
const POINTS = Number(Deno.env.get("CRASH_POINTS") ?? 10);
const SEED = Number(Deno.env.get("CRASH_SEED") ?? 1);
const SHARES: Record<string, number> = { "SQLite": 0.6, "PostgreSQL": 0.2, "PostgreSQL and S3": 0.2 };
const NAMES = Object.keys(OPERATIONS);

const wasReached = ({ out }: Pick<Outcome, "out">) => /^at /m.test(out);

async function runVictim({ root, scratch, s3 }: Site, name: string, fate: Fate, point: number): Promise<Outcome> {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "--no-check", "-q", import.meta.resolve("./victim.ts"), name, root, scratch, fate, `${point}`],
    env: s3?.env,
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const err = new Response(child.stderr).text();
  let out = "";
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    if (fate === "ask" && !wasReached({ out }) && wasReached({ out: out + text })) child.kill("SIGKILL");
    out += text;
  }
  const { signal, code } = await child.status;
  await child.stdin.close();
  if (fate !== "interrupt" && wasReached({ out })) assert.equal(signal, "SIGKILL");
  const status = /ended with (\d+)/.exec(out)?.[1];
  if (signal === null) assert.equal(`${code}`, status);
  return { status: status === undefined ? undefined : Number(status), out, err: await err };
}

/** Gives a function that runs a trial at a seeded call of an operation, from the first that can change anything. */
function seededTrials(site: Site) {
  const random = seeded(SEED);
  const spans = new Map<string, readonly [number, number]>();
  return async (name: string, fate: Fate) => {
    if (!spans.has(name)) {
      const calls: string[] = [];
      // The first run makes tables that stay.
      for (const isCounted of [false, true]) {
        await site.reset(OPERATIONS[name]);
        await intercepting((call) => isCounted && calls.push(call.name), () => site.perform(OPERATIONS[name]));
      }
      spans.set(name, [calls.findIndex((call) => /^(BEGIN|mkdirSync|writeSync)/.test(call)), calls.length]);
    }
    // The order of parallel work decides on a few calls, so one of the last may not come.
    for (let attempt = 0; attempt < 5; attempt++) {
      const point = Math.floor(random(...spans.get(name)!));
      const label = `${name}, call ${point}`;
      const state = await site.trial(OPERATIONS[name], label, () => runVictim(site, name, fate, point));
      if (wasReached(state)) return { ...state, label };
    }
    throw new Error(`"${name}" keeps ending before its point`);
  };
}

for (const backend of BACKENDS) {
  testWith(backend.needs, `a killed writer loses nothing, and can be run again (${backend.name})`, async () => {
    await using site = await openSite(backend);
    const [trial, tally] = [seededTrials(site), makeTally(`SIGKILL, ${backend.name}`)];
    for (let index = 0; index < Math.round(POINTS * SHARES[backend.name]); index++) {
      const name = NAMES[(index + 3 * BACKENDS.indexOf(backend)) % NAMES.length];
      const state = await trial(name, index % 4 === 3 ? "ask" : "kill");
      if (state.strays > 0) assert.equal(state.reported.length, state.strays, `${state.label}: strays went unseen`);
      tally.add(state);
    }
    if (IS_LONG) tally.print();
    assert.ok(tally.counts["not committed"] > 0);
  });
}

Deno.test("Ctrl-C takes a command back or lets it finish, and leaves no stray", async () => {
  await using site = await openSite(BACKENDS[0]);
  const trial = seededTrials(site);
  const names = IS_LONG ? [...NAMES, ...NAMES, ...NAMES] : ["put", "ingest by move"];
  let stopped = 0;
  for (const name of names) {
    const state = await trial(name, "interrupt");
    assert.deepEqual([state.label, state.strays, state.isFinished], [state.label, 0, state.status === 0]);
    assert.ok([0, 130, undefined].includes(state.status), state.err);
    if (state.status === 130) stopped++;
  }
  assert.ok(stopped > 0);
});
