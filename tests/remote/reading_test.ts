// Each answer through a server must equal the one on the repository directly.
import assert from "node:assert/strict";
import { Butler, Collections, Datastore, Dimensions, type Effect, Provenance, Query } from "../../mod.ts";
import { Resource, run } from "../../mod.ts";
import { makeTimespan } from "../../lib/time/mod.ts";
import { butler as command, words } from "../cli/run.ts";
import { startServer } from "../server/support.ts";
import { filesBelow, temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { startReferenceServer } from "../support/reference_server.ts";
import { detector, instrument, night } from "../support/repository.ts";
import { startS3 } from "../support/s3.ts";
import {
  type FullRepository,
  fullRepository,
  NO_TOKEN,
  ODD_RUN,
  storageClasses,
  TOKEN,
  WITH_TOKEN,
} from "./support.ts";

interface Setting {
  readonly repository: FullRepository;
  readonly url: string;
  /** What reaches the repository directly. Through a server there is only the token. */
  readonly env: Record<string, string>;
}

type Call = (butler: Butler.Butler) => Effect<unknown>;

const UNKNOWN_ID = "00000000-0000-4000-8000-000000000000";
const flat = { ...detector(0), physical_filter: "Cam-g" };
const inCalib = { collections: ["calib"] };

function answeredCalls({ stats, seeing, packed, flats, sources, pair }: FullRepository): Call[] {
  const locators = [...stats, ...seeing, ...packed, ...flats].map(({ id }) => id);
  const twice = { kind: "datasets", types: "seeing", collections: ["best", "a"], findFirst: false } as const;
  const keys = [3, 0, 9, 0].map((id) => ({ type: "stats", dataId: { detector: id } }));
  return [
    (b) => Butler.get(b, "stats", { detector: 1 }),
    (b) => Butler.get(b, "stats", { instrument, full_name: "D3" }),
    (b) => Butler.get(b, "stats", detector(2), { collections: [ODD_RUN] }),
    (b) => Butler.get(b, "camera", {}),
    (b) => Butler.get(b, sources, { parameters: { columns: ["flux"] } }),
    (b) => Butler.get(b, "sources.rowcount", { visit: 1 }),
    (b) => Butler.get(b, packed[1].id),
    (b) => Butler.get(b, pair),
    (b) => Butler.get(b, pair, { component: "left" }),
    (b) => Butler.getMany(b, [pair, stats[0]]),
    (b) => Butler.getBytes(b, seeing[0]),
    (b) => Butler.getMany(b, [...stats, ...packed, sources]),
    (b) => Butler.get(b, "flat", { detector: 0, exposure: 3 }, inCalib),
    (b) => Butler.find(b, "flat", flat, { ...inCalib, at: night(2) }),
    (b) => Butler.find(b, "flat", flat, { ...inCalib, at: night(1) - 1n }),
    (b) => Butler.find(b, "flat", flat, { collections: ["z", "calib"], at: night(1) }),
    (b) => Butler.find(b, "seeing", { visit: 2 }),
    (b) => Butler.find(b, "seeing", { visit: 99 }),
    (b) => Butler.find(b, "stats", detector(0), { collections: [] }),
    (b) => Butler.findMany(b, [...locators, UNKNOWN_ID, ...keys, { type: "camera", dataId: {} }]),
    (b) => Butler.findMany(b, [1, 3, 1].map((visit) => ({ type: "flat", dataId: { detector: 0, visit } })), inCalib),
    (b) => Butler.existence(b, seeing[3]),
    (b) => Butler.existenceMany(b, [...locators, UNKNOWN_ID]),
    (b) => Butler.datasetTypes(b),
    (b) => Butler.datasetType(b, "flat"),
    (b) => Collections.query(b, ["*"], { parents: true, summary: true }),
    (b) => Collections.query(b, ["zi*", /c.|b.*/, "z"]),
    (b) => Collections.query(b, ["al?", "none", "a"], { flatten: true }),
    (b) => Collections.query(b, ["all"], { flatten: true, includeChains: true, types: ["CHAINED", "TAGGED"] }),
    (b) => Collections.query(b, ["nothing*"]),
    (b) => Collections.get(b, ODD_RUN, { summary: true }),
    (b) => Collections.associations(b, "seeing", { collections: ["all", "calib"] }),
    (b) => Collections.associations(b, "flat", { collections: ["calib", "z"] }),
    (b) => Dimensions.expand(b, { instrument, exposure: 2, visit: 2, detector: 1, htm7: 131072 }),
    (b) => Dimensions.fetchRecords(b, "visit", [4, 9, 1].map((visit) => ({ instrument, visit }))),
    (b) => Dimensions.fetchRecords(b, "band", [{ band: "r" }, { band: "x" }]),
    (b) => Dimensions.matchRecords(b, "exposure", { physical_filter: "Cam-g", target_name: null }),
    (b) => Dimensions.matchRecords(b, "skymap", { hash: "01fe" }),
    (b) => Dimensions.matchRecords(b, "htm7", { id: 131072 }),
    (b) => Query.records(b, "tract"),
    (b) => Query.records(b, "htm7", { where: "visit = 1", orderBy: "htm7" }),
    (b) => Query.rows(b, ["skymap.hash"]),
    (b) => Query.dataIds(b, "visit", { where: "visit.azimuth * 2 > 59", orderBy: "-visit", withRecords: true }),
    (b) => Query.dataIds(b, "visit", { joinDataIds: [] }),
    (b) => Query.dataIds(b, [], {}),
    (b) => Query.datasets(b, "s*", { orderBy: "instrument", limit: 0 }),
    (b) => Query.datasets(b, "stats", { collections: [] }),
    (b) => Query.datasets(b, "seeing", { ...twice, orderBy: "visit", offset: 1, limit: 3 }),
    (b) => Query.count(b, twice),
    (b) => Query.count(b, { kind: "datasets", types: "flat", ...inCalib, findFirst: false }),
    (b) => Query.explain(b, { kind: "dataIds", dimensions: "visit", where: "visit < 3 AND visit.seq_num = 4" }),
  ];
}

function refusedCalls({ seeing }: FullRepository): Call[] {
  return [
    (b) => Butler.get(b, "stats", detector(9)),
    (b) => Butler.get(b, seeing[3]),
    (b) => Butler.get(b, { ...seeing[0], id: UNKNOWN_ID }),
    (b) => Butler.get(b, "stat", detector(0)),
    (b) => Butler.datasetType(b, "../universe"),
    (b) => Butler.find(b, "stats", detector(0), { collections: ["a", "nowhere"] }),
    (b) => Butler.find(b, "stats", detector(0), { collections: ["a*"] }),
    (b) => Butler.find(b, "flat", flat, { ...inCalib, at: makeTimespan(night(1), night(3)) }),
    (b) => Collections.query(b, ["a*", "nowhere"]),
    (b) => Dimensions.expand(b, { instrument, visit: 9 }),
    (b) => Dimensions.matchRecords(b, "visit", { nme: "V1" }),
    (b) => Query.datasets(b, "stats", { collections: ["nowhere"] }),
    (b) => Query.datasets(b, "stats", { collections: ["nowhere"], limit: 0 }),
    (b) => Query.dataIds(b, "visit", { orderBy: "detector" }),
    (b) => Query.rows(b, ["htm7.region", "visit.name"], { where: "visit = 1", orderBy: "htm7" }),
    (b) => Butler.put(b, "stats", detector(0), {}, { run: "new" }),
    (b) => Collections.register(b, "new", "RUN"),
  ];
}

async function compareCalls({ repository, url, env }: Setting) {
  await using direct = await run(Butler.open(repository.root, { collections: ["ch"], env, storageClasses }));
  await using served = await run(Butler.open(url, { collections: ["ch"], env: WITH_TOKEN, storageClasses }));
  const shape = ({ config: _, ...universe }: Dimensions.Universe) => universe;
  assert.deepEqual(shape(served.universe), shape(direct.universe));
  for (const call of answeredCalls(repository)) {
    const answer = await run(call(served)).catch((cause) => Promise.reject(new Error(`${call}`, { cause })));
    assert.deepEqual({ call, answer }, { call, answer: await run(call(direct)) });
  }
  for (const call of refusedCalls(repository)) {
    const kinds = (await Promise.all([call(direct)(), call(served)()])).map((r) => r._tag === "Left" && r.left.kind);
    assert.ok(kinds[0] && kinds[0] === kinds[1], `${call}: ${kinds}`);
  }
  await assertFails(Butler.getUri(served, repository.seeing[3], { predict: true }), "Unsupported", /server/);
  const records = async (butler: Butler.Butler) =>
    (await run(Datastore.artifacts(butler, repository.stats))).flat().map(({ uri: _, datastore: __, ...rest }) => rest);
  assert.deepEqual(await records(served), await records(direct));
}

const LISTINGS = [
  "query-collections REPO",
  "query-collections REPO --chains inverse-tree",
  "query-collections REPO all --chains flatten --show-dataset-types",
  "query-dataset-types REPO --verbose",
  "query-dataset-types REPO --collections z",
  "query-datasets REPO",
  "query-datasets REPO stats --collections ch --find-first --order-by -detector --limit 2 --offset 1 --format csv",
  `query-data-ids REPO visit --datasets seeing --collections best --where "band = 'g'"`,
  "query-dimension-records REPO visit --order-by visit --format json",
  "get REPO stats --collections ch detector=0",
  "get REPO sources --collections a visit=1 --columns flux --format csv",
  "get REPO flat --collections calib detector=0 physical_filter=Cam-g --time 2024-01-02T12:00:00",
];
const COPIES = [
  `retrieve-artifacts REPO OUT --collections a --where "instrument = 'Cam' AND visit < 4" -d seeing,sources`,
  "export REPO OUT -d stats,flat --collections ch,calib --with-collections --transfer copy",
  "export-calibs REPO OUT calib --transfer copy",
  "get REPO sources --collections a visit=1 --output OUT/sources.parq",
];

async function compareCommands({ repository, url, env }: Setting) {
  for (const line of [...LISTINGS, ...COPIES]) {
    const outcomeWith = async (place: string, env: Record<string, string>) => {
      await using folder = await temporaryFolder();
      const args = words(line).map((word) => word.replace("REPO", place).replace("OUT", `${folder.path}/out`));
      const { status, out, err } = await command(args, { env });
      assert.equal(status, 0, `${args.join(" ")}\n${err}`);
      const files = filesBelow(folder.path).map((path) => [path, Deno.readTextFileSync(`${folder.path}/${path}`)]);
      assert.ok(COPIES.includes(line) ? files.length > 0 : out.includes("\n"), line);
      return { line, out: out.replaceAll(folder.path, "OUT"), files };
    };
    assert.deepEqual(await outcomeWith(url, WITH_TOKEN), await outcomeWith(repository.root, env));
  }
  const counts = async (place: string, env: Record<string, string>) =>
    (await command(["info", place, "--format", "csv"], { env })).out.replace(/,\d*$/gm, "");
  assert.match(await counts(url, WITH_TOKEN), /^stats,z,2$/m);
  assert.equal(await counts(url, WITH_TOKEN), await counts(repository.root, env));
  assert.match((await command(["config-dump", url], { env: WITH_TOKEN })).out, /remote_butler:/);
  for (const name of ["verify", "config-validate"]) {
    const { status, err } = await command([name, url], { env: WITH_TOKEN });
    assert.ok(status === 1 && /server/.test(err), err);
  }
}

async function checkAddresses({ repository: { stats }, url }: Setting) {
  const env = { ...WITH_TOKEN, DAF_BUTLER_REPOSITORIES: JSON.stringify({ dp: `${url}butler.yaml` }) };
  await using found = await run(Butler.openDataset(`butler://dp/${stats[1].id}`, { env }));
  assert.deepEqual(found.ref, stats[1]);
  assert.deepEqual(await run(Butler.get(found.butler, found.ref)), { name: "a", ...detector(1) });
  const { out } = await command(["get", `ivo://org.example/data?repo=dp&id=${stats[2].id}`], { env });
  assert.match(out, /detector: 2/);
  for (const args of [["get", `butler://dp/${stats[2].id}`, "stats"], ["get", "dp"], ["lineage", "dp"]]) {
    assert.equal((await command(args, { env })).status, 2, args.join(" "));
  }
  await assertFails(Butler.openDataset(`butler://dp/${UNKNOWN_ID}`, { env }), "DatasetNotFound");
}

async function checkSubset({ repository, url, env }: Setting) {
  await using folder = await temporaryFolder();
  const transfer = async (source: string, name: string, env: Record<string, string>, ...more: string[]) => {
    const options = ["--collections", "a,zipped", "--register-dataset-types", "--transfer-dimensions", ...more];
    const { status, out, err } = await command(["transfer-datasets", source, `${folder.path}/${name}`, ...options], {
      env,
    });
    assert.equal(status, 0, err);
    return out + err;
  };
  const contents = async (name: string) => {
    await using butler = await run(Butler.open(`${folder.path}/${name}`));
    const refs = await run(Query.datasets(butler, "*", { collections: "*", findFirst: false, withRecords: true }));
    refs.sort((a, b) => a.id < b.id ? -1 : 1);
    const definitions = await run(Dimensions.matchRecords(butler, "visit_definition"));
    return {
      refs,
      definitions,
      values: await run(Butler.getMany(butler, refs)),
      // Our server hands out the members of an archive as plain files.
      files: filesBelow(`${folder.path}/${name}`).filter((path) => !path.includes("zip")),
    };
  };
  await run(Butler.create(`${folder.path}/direct`));
  assert.equal(
    (await command(["create", `${folder.path}/served`, "--dimensions-from", url], { env: WITH_TOKEN })).err,
    "",
  );
  await transfer(url, "served", WITH_TOKEN, "--dry-run");
  assert.equal(await transfer(url, "served", WITH_TOKEN), await transfer(repository.root, "direct", env));
  await transfer(url, "served", WITH_TOKEN);
  const subset = await contents("served");
  assert.deepEqual(subset, await contents("direct"));
  assert.equal(subset.refs.length, 12);

  await using mine = await run(Butler.open(`${folder.path}/served`, { run: "mine" }));
  const added = await run(Butler.put(mine, "stats", detector(0), { n: 1 }));
  assert.deepEqual(await run(Butler.get(mine, added)), { n: 1 });
  assert.deepEqual(await run(Butler.verify(mine)), []);
}

async function compareAll(t: Deno.TestContext, setting: Setting) {
  await t.step("the library", () => compareCalls(setting));
  await t.step("the reading commands", () => compareCommands(setting));
  await t.step("dataset addresses", () => checkAddresses(setting));
  await t.step("a writable subset", () => checkSubset(setting));
}

Deno.test("our server, with a token and local files, answers as the repository does", async (t) => {
  await using repository = await fullRepository();
  await using server = await startServer(repository.root, { token: TOKEN });
  await compareAll(t, { repository, url: server.url, env: {} });
  await using served = await run(Butler.open(server.url, { env: WITH_TOKEN }));
  for (
    const [ref, options] of [[repository.sources, {}], [repository.stats[0], { direction: "both", depth: 1 }]] as const
  ) {
    const lineage = await run(Provenance.lineage(served, ref, options));
    assert.deepEqual(lineage, await run(Provenance.lineage(repository.butler, ref, options)));
    assert.equal(lineage.quanta.length, 1);
  }
  await assertFails(Butler.open(server.url, { env: NO_TOKEN }), "PermissionDenied", /BUTLER_RUBIN_ACCESS_TOKEN/);
  await assertFails(Butler.open(server.url, { env: WITH_TOKEN, run: "mine" }), "ReadOnly", /transfer datasets/);
});

testWith([REFERENCE], "both servers, with files in S3, answer as the repository does", async (t) => {
  await using s3 = await startS3();
  await using repository = await fullRepository(s3.env, `${await s3.makeBucket()}files/`);
  await using reference = await startReferenceServer({ r: repository.root }, s3.env);
  await using ours = await startServer(repository.root, { token: TOKEN, env: s3.env });
  await t.step("the reference's", (t) => compareAll(t, { repository, url: reference.url(), env: s3.env }));
  await t.step("ours", () => checkSubset({ repository, url: ours.url, env: s3.env }));
  for (const url of [reference.url(), ours.url]) {
    await using served = await run(Butler.open(url, { env: WITH_TOKEN }));
    const [ref] = repository.stats;
    const signed = await run(Butler.getUri(served, ref));
    assert.deepEqual(await run(Resource.read(signed, { env: NO_TOKEN })), await run(Butler.getBytes(served, ref)));
    if (url !== ours.url) await assertFails(Provenance.lineage(served, ref), "Unsupported", /butler serve/);
  }
});
