// Random operations, each by one program or the other in one repository. In a second one the reference does them all.
import assert from "node:assert/strict";
import { Butler, run } from "../../mod.ts";
import * as Collections from "../../lib/api/collections.ts";
import { fc } from "../support/fast_check.ts";
import { REFERENCE } from "../support/needs.ts";
import { python } from "../support/reference.ts";
import { type Database, detector, sampleRepository, testEachDatabase } from "../support/repository.ts";
import { apply, contents, KINDS, type Step } from "./steps.ts";

const SEQUENCES = Number(Deno.env.get("BUTLER_SEQUENCES") ?? 1);
const STEPS = 80;
const DONATED_RUNS = ["gift1", "gift2"];

const flatId = (id: number) => ({ ...detector(id), physical_filter: "Cam-g" });
const choices = fc.record({
  kind: fc.constantFrom(...KINDS),
  isOurs: fc.boolean(),
  run: fc.constantFrom("a", "a", "b", ...DONATED_RUNS),
  gift: fc.constantFrom(...DONATED_RUNS),
  detectors: fc.uniqueArray(fc.nat(3), { minLength: 1, maxLength: 2 }),
  days: fc.constantFrom([1, 3], [3, 5], [2, 4], [null, 2], [4, null]),
  mode: fc.constantFrom<Step["mode"][]>("copy", "move", "hardlink"),
});

/** A repository whose runs are also at hand as exports and as archives. */
async function makeDonor() {
  const donor = await sampleRepository();
  const paths: Record<string, string> = {};
  for (const name of DONATED_RUNS) {
    await run(Collections.register(donor.butler, name));
    const items = [0, 1, 2].map((n) => ({ type: "flat", dataId: flatId(n), value: { n: -n - 1 }, run: name }));
    const datasets = await run(Butler.putMany(donor.butler, items));
    const directory = paths[`import ${name}`] = `${donor.scratch}/${name}`;
    await run(Butler.exportDatasets(donor.butler, { datasets }, { directory, transfer: "copy" }));
    paths[`zip ${name}`] = (await run(Butler.retrieveZip(donor.butler, datasets, donor.scratch))).path;
  }
  return { ...donor, paths };
}

async function start(database: Database) {
  const repo = await sampleRepository({ database });
  for (const [name, type] of [["tagged", "TAGGED"], ["calib", "CALIBRATION"], ["chain", "CHAINED"]] as const) {
    await run(Collections.register(repo.butler, name, type));
  }
  return repo;
}

async function play(database: Database, seed: number, tally: Set<string>) {
  await using donor = await makeDonor();
  await using mixed = await start(database);
  await using control = await start(database);
  await using _ = { [Symbol.asyncDispose]: () => python("exchange_steps.close") };
  const log: string[] = [];
  for (const [n, choice] of fc.sample(choices, { seed, numRuns: STEPS, unbiased: true }).entries()) {
    const { kind, isOurs } = choice;
    const name = ["transfer", "import", "zip"].includes(kind) ? choice.gift : choice.run;
    const stepIn = async ({ scratch }: { scratch: string }): Promise<Step> => {
      const path = donor.paths[`${kind} ${name}`] ?? `${scratch}/${n}.yaml`;
      if (kind === "ingest") await Deno.writeTextFile(path, `n: ${n}\n`);
      return { ...choice, run: name, dataIds: choice.detectors.map(flatId), value: { n }, path, donor: donor.root };
    };
    // The reference cannot import what it has in part, so the run is cleared first, and second imports are ours.
    if (kind === "import" || kind === "zip") {
      const clearing = { ...await stepIn(mixed), kind: "removeRun" };
      await (isOurs
        ? python("exchange_steps.apply", mixed.root, clearing)
        : apply(mixed.butler, donor.butler, clearing));
      await python("exchange_steps.apply", control.root, clearing);
    }
    const step = await stepIn(mixed);
    const outcome =
      await (isOurs ? apply(mixed.butler, donor.butler, step) : python("exchange_steps.apply", mixed.root, step));
    const expected = await python("exchange_steps.apply", control.root, await stepIn(control));
    log.push(`${isOurs ? "ours" : "reference"}: ${kind} ${name} ${choice.detectors} (${choice.days}): ${outcome}`);
    const history = `seed ${seed}\n${log.join("\n")}`;
    assert.equal(outcome === "done", expected === "done", `${expected} in the control; ${history}`);
    if (kind === "import" && outcome === "done") assert.equal(await apply(mixed.butler, donor.butler, step), "done");
    if (outcome === "done") tally.add(kind);
    const ours = await contents(mixed.butler);
    assert.deepEqual(ours, await contents(control.butler), history);
    assert.deepEqual(mixed.files(), control.files(), history);
    if (n % 20 === 19) assert.deepEqual(await python("exchange_steps.contents", mixed.root), ours, history);
  }
}

testEachDatabase("after random operations by either program, both report the same contents", async (database) => {
  const tally = new Set<string>();
  for (let index = 0; index < SEQUENCES; index++) {
    await play(database, 2 * index + Number(database === "sqlite"), tally);
  }
  assert.deepEqual(tally, new Set(KINDS));
}, [REFERENCE]);
