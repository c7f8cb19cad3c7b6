import assert from "node:assert/strict";
import { encodeRegion, isRegion, regionsOverlap } from "../../lib/sky/mod.ts";
import { isTimespan } from "../../lib/time/mod.ts";
import { Butler, Collections, Dimensions, run, Sky, Time, unwrap } from "../../mod.ts";
import { REFERENCE } from "../support/needs.ts";
import { python } from "../support/reference.ts";
import { instrument, night, sampleRepository, testEachDatabase } from "../support/repository.ts";
import { OLDER_MANAGERS } from "./support.ts";

const ELEMENTS = ["skymap", "tract", "day_obs", "exposure"];

function plain(value: unknown) {
  if (isTimespan(value)) return [`${value.begin}`, `${value.end}`];
  if (isRegion(value)) return encodeRegion(value).toHex();
  return value instanceof Uint8Array ? value.toHex() : value ?? null;
}

/** What `registries.describe` gives, as we see it. */
async function describe(butler: Butler.Butler) {
  const records: Record<string, unknown> = {};
  for (const element of ELEMENTS) {
    records[element] = (await run(Dimensions.matchRecords(butler, element)))
      .map((record) => Object.fromEntries(Object.entries(record).map(([name, value]) => [name, plain(value)])));
  }
  const collections = (await run(Collections.query(butler, "*", { parents: true, summary: true })))
    .map((
      { name, type, doc, children, parents, summary },
    ) => [name, type, doc, children, parents, summary?.datasetTypes]);
  const associations = (await run(Collections.associations(butler, "flat", { collections: "*" })))
    .map(({ collection, ref, timespan }) => [collection, ref.id, plain(timespan)]).sort();
  return { records, collections, associations };
}

async function flatsAndChain(butler: Butler.Butler) {
  await run(Collections.register(butler, "calibs", "CALIBRATION", { doc: "Ours" }));
  await run(Collections.register(butler, "chain", "CHAINED"));
  const flat = (detector: number) => ({
    type: "flat",
    dataId: { instrument, detector, physical_filter: "Cam-g" },
    value: {},
  });
  return run(Butler.putMany(butler, [flat(0), flat(1)]));
}

testEachDatabase("both programs see the same records and collections, whichever wrote them", async (database) => {
  for (const managers of [{}, OLDER_MANAGERS]) {
    await using repo = await sampleRepository({ database, config: { registry: { managers } } });
    const { butler } = repo;
    const refs = await flatsAndChain(butler);
    await run(Dimensions.insertRecords(butler, "skymap", { name: "ours", hash: Uint8Array.of(1, 2, 3) }));
    await run(Dimensions.insertRecords(butler, "tract", { skymap: "ours", id: 0, region: "POLYGON 1 1 2 1 2 2" }));
    const spans = [Time.EMPTY, Time.UNBOUNDED, { begin: night(1) }, { end: night(1) + 1n }];
    await run(
      Dimensions.insertRecords(butler, "day_obs", spans.map((timespan, id) => ({ instrument, id: 10 + id, timespan }))),
    );
    await run(Collections.register(butler, "tags", "TAGGED"));
    await run(Collections.associate(butler, "tags", refs[0]));
    await run(Collections.certify(butler, "calibs", refs, {}));
    await run(Collections.decertify(butler, "calibs", "flat", { begin: night(2), end: night(3) }));
    await run(Collections.redefineChain(butler, "chain", ["tags", "r1"]));
    await python("registries.edit", repo.root, ...[1, 2, 3].map((day) => `${night(day)}`));
    await run(Collections.prependChain(butler, "chain", "calibs"));
    const ours = await describe(butler);
    assert.equal(ours.associations.length, 13);
    assert.deepEqual(ours, await python("registries.describe", repo.root, ELEMENTS));
  }
}, [REFERENCE]);

testEachDatabase(
  "the reference's spatial queries are right on regions that we wrote and replaced",
  async (database) => {
    await using repo = await sampleRepository({ database });
    const { butler } = repo;
    const square = (ra: number, dec: number, size: number) =>
      unwrap(
        Sky.polygon(
          [[ra, dec], [ra + size, dec], [ra + size, dec + size], [ra, dec + size]],
        ),
      );
    const tracts = Array.from(
      { length: 36 },
      (_, id) => ({ skymap: "sky", id, region: square(357 + id % 6, Math.floor(id / 6) - 3, 1) }),
    );
    await run(Dimensions.insertRecords(butler, "skymap", { name: "sky" }));
    await run(
      Dimensions.insertRecords(butler, "tract", tracts.map((tract) => ({ ...tract, region: square(90, 0, 1) }))),
    );
    await run(Dimensions.insertRecords(butler, "tract", tracts, { replace: true }));
    const regions = [
      square(359.5, -0.5, 1),
      square(357.1, 2.1, 0.1),
      square(180, 0, 1),
      unwrap(Sky.circle(1.5, -1.5, 1.2)),
    ];
    const visits = (await run(Dimensions.matchRecords(butler, "visit"))).map((visit, index) => ({
      ...visit,
      region: regions[index],
    }));
    await run(Dimensions.syncRecords(butler, "visit", visits, { update: true }));
    const { pairs, pixels, expected } = await python("registries.spatial", repo.root);
    const touching = regions.flatMap((region, index) =>
      tracts.filter((tract) => regionsOverlap(region, tract.region)).map(({ id }) => [index + 1, id])
    );
    assert.equal(touching.length, 14);
    assert.deepEqual(pairs, touching);
    assert.deepEqual(pixels, expected);
  },
  [REFERENCE],
);

async function startRacer(root: string, name: string, rounds: number) {
  const args = ["run", "-A", "--no-check", import.meta.resolve("./racer.ts"), root, name, `${rounds}`];
  const child = new Deno.Command(Deno.execPath(), { args, stdin: "piped", stdout: "piped" }).spawn();
  const output = child.stdout.pipeThrough(new TextDecoderStream())[Symbol.asyncIterator]();
  await output.next();
  return async (): Promise<number[]> => {
    await child.stdin.close();
    const text = (await Array.fromAsync(output)).join("");
    assert.ok((await child.status).success);
    return JSON.parse(text);
  };
}

testEachDatabase("processes of both programs register, edit chains and certify at once", async (database) => {
  await using repo = await sampleRepository({ database });
  const rounds = 8;
  await flatsAndChain(repo.butler);
  await run(Collections.register(repo.butler, "latest", "CHAINED"));
  await python("registries.race", repo.root, "warm-up", 0);
  const racers = await Promise.all(["one", "two"].map((name) => startRacer(repo.root, name, rounds)));
  const reference = python("registries.race", repo.root, "reference", rounds);
  // The reference takes a while to open the repository: the others start once it writes.
  while ((await run(Collections.query(repo.butler, "shared/*"))).length === 0) {
    await Promise.race([reference, new Promise((resolve) => setTimeout(resolve, 5))]);
  }
  const won = await Promise.all([reference, ...racers.map((go) => go())]);
  assert.deepEqual(won.flat().sort(), [...Array(rounds).keys()]);
  assert.equal((await run(Collections.get(repo.butler, "chain"))).children.length, 3 * rounds);
  // The last redefinition wins whole.
  assert.match(`${(await run(Collections.get(repo.butler, "latest"))).children}`, /^(\w+)\/7,\1\/0$/);
  assert.equal((await run(Butler.datasetTypes(repo.butler, "shared_*"))).length, rounds);
  assert.equal(
    (await run(Collections.associations(repo.butler, "flat", { collections: "calibs" }))).length,
    2 * rounds,
  );
}, [REFERENCE]);
