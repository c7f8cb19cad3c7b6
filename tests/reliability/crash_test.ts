// Real processes, and real signals at seeded points. `deno task test:crash` is the long run.
import assert from "node:assert/strict";
import { seeded } from "../sky/cases.ts";
import { testWith } from "../support/needs.ts";
import { intercepting } from "./calls.ts";
import { OPERATIONS } from "./operations.ts";
import { BACKENDS, makeTally, openSite, type Outcome, type Site } from "./site.ts";
import type { Fate } from "./victim.ts";

const IS_LONG = Deno.env.has("CRASH_POINTS");
const POINTS = Number(Deno.env.get("CRASH_POINTS") ?? 15);
const SEED = Number(Deno.env.get("CRASH_SEED") ?? 1);
const SHARES: Record<string, number> = { "SQLite": 0.6, "PostgreSQL": 0.2, "PostgreSQL and S3": 0.2 };
const NAMES = Object.keys(OPERATIONS);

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
    if (fate === "ask" && !/^at /m.test(out) && /^at /m.test(out + text)) child.kill("SIGKILL");
    out += text;
  }
  const { signal, code } = await child.status;
  await child.stdin.close();
  assert.match(out, /^at /m, `${name} never reached call ${point}: ${await err}`);
  if (fate !== "interrupt") assert.equal(signal, "SIGKILL");
  const status = /ended with (\d+)/.exec(out)?.[1];
  if (signal === null) assert.equal(`${code}`, status);
  return { status: status === undefined ? undefined : Number(status), out, err: await err };
}

/** Gives a function that picks one of an operation's calls, from the first that begins to change anything. */
function pointPicker(site: Site) {
  const random = seeded(SEED);
  const spans = new Map<string, readonly [number, number]>();
  return async (name: string) => {
    if (!spans.has(name)) {
      const calls: string[] = [];
      // The first run makes tables that stay.
      for (const isCounted of [false, true]) {
        await site.reset(OPERATIONS[name]);
        await intercepting((call) => isCounted && calls.push(call.name), () => site.perform(OPERATIONS[name]));
      }
      spans.set(name, [calls.findIndex((call) => /^(BEGIN|mkdirSync|writeSync)/.test(call)), calls.length]);
    }
    return Math.floor(random(...spans.get(name)!));
  };
}

for (const backend of BACKENDS) {
  testWith(backend.needs, `a killed writer loses nothing, and can be run again (${backend.name})`, async () => {
    await using site = await openSite(backend);
    const [pick, tally] = [pointPicker(site), makeTally(`SIGKILL, ${backend.name}`)];
    for (let index = 0; index < Math.round(POINTS * SHARES[backend.name]); index++) {
      const name = NAMES[(index + 3 * BACKENDS.indexOf(backend)) % NAMES.length];
      const [point, fate] = [await pick(name), index % 4 === 3 ? "ask" : "kill"] as const;
      const state = await site.trial(OPERATIONS[name], `${name} ${point}`, () => runVictim(site, name, fate, point));
      if (state.strays > 0) assert.equal(state.reported.length, state.strays, `${name} ${point}: strays went unseen`);
      tally.add(state);
    }
    if (IS_LONG) tally.print();
    assert.ok(tally.counts["not committed"] > 0);
  });
}

Deno.test("Ctrl-C takes a command back or lets it finish, and leaves no stray", async () => {
  await using site = await openSite(BACKENDS[0]);
  const pick = pointPicker(site);
  const names = IS_LONG ? [...NAMES, ...NAMES, ...NAMES] : ["put", "ingest by move", "transfer"];
  let stopped = 0;
  for (const name of names) {
    const point = await pick(name);
    const state = await site.trial(
      OPERATIONS[name],
      `${name} ${point}`,
      () => runVictim(site, name, "interrupt", point),
    );
    assert.deepEqual([name, point, state.strays, state.isFinished], [name, point, 0, state.status === 0]);
    assert.ok([0, 130, undefined].includes(state.status), state.err);
    if (state.status === 130) stopped++;
  }
  assert.ok(stopped > 0);
});
