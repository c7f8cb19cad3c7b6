// The commands that the reference lacks: put, get, lineage and info.
import assert from "node:assert/strict";
import { Butler, Collections, Formats, Provenance, run, unwrap } from "../../mod.ts";
import { temporaryFolder } from "../support/folders.ts";
import { SAMPLE_DATA, SAMPLES, testWith } from "../support/needs.ts";
import { detector, instrument, sampleRepository, testEachDatabase } from "../support/repository.ts";
import { butler, refuse, rowsOf, succeed } from "./run.ts";

/** A repository that is set up by commands alone, with a dataset type of this storage class. */
async function setUp(storageClass: string) {
  const folder = await temporaryFolder();
  const repo = `${folder.path}/repo`;
  const file = async (name: string, text: string) => {
    await Deno.writeTextFile(`${folder.path}/${name}`, text);
    return `${folder.path}/${name}`;
  };
  await succeed("create", repo);
  await succeed("insert-records", repo, "instrument", await file("instrument.yaml", "name: Cam"));
  await succeed("register-dataset-type", repo, "thing", storageClass, "instrument");
  return {
    ...folder,
    repo,
    put: async (name: string, text: string) => ["put", repo, "thing", "v1", await file(name, text), "instrument=Cam"],
    get: ["get", repo, "thing", "--collections", "v1"],
  };
}

Deno.test("put and get a document, by data ID or by UUID", async () => {
  await using place = await setUp("StructuredDataDict");
  const { repo, get, path } = place;
  await refuse(await place.put("cut.json", '{"a": '), 1, /cut.json" at line 1/);
  await refuse([...await place.put("fine.json", "{}"), "instrument=Other"], 1, /Other/);
  await refuse(await place.put("table.csv", "a,b\nx,y\n"), 1, /a table needs a format for tables/);
  assert.deepEqual(await rowsOf("query-collections", repo), []);

  const id = (await succeed(...await place.put("a.json", '{"gain": 2.0, "serial": 9007199254740993}'))).trim();
  await refuse(await place.put("b.yaml", "gain: 3"), 1, /already/);
  assert.equal(await succeed(...get), "gain: 2.0\nserial: 9007199254740993\n");
  assert.equal(await succeed("get", repo, id, "--format", "jsonl"), '{"gain":2,"serial":9007199254740993}\n');
  await succeed(...get, "-o", `${path}/out.json`);
  assert.equal(JSON.parse(await Deno.readTextFile(`${path}/out.json`)).gain, 2);
  await refuse([...get, "-o", `${path}/out.json`], 1, /Add --clobber/);
  await refuse([...get, "-o", `${path}/out.png`], 1, /image/);
  assert.match((await butler([...get, "-o", `${path}/out.xlsx`])).err, /^Warning: .* the stored .yaml file as it is/);
  assert.equal(await succeed(...get, "--format", "csv"), "gain,serial\n2,9007199254740993\n");
  await refuse(["get", repo, "thing", "instrument=Cam"], 1, /--collections/);
  await refuse([...get, "instrument"], 2, /KEY=VALUE/);
  await refuse([...get, "instrument=Other"], 1, /Other/);
});

Deno.test("put and get a table, in every format", async () => {
  await using place = await setUp("ArrowAstropy");
  const { repo, get, path } = place;
  const csv = "name,flux,count\nVega,1.0,3\n'=Deneb,0.25,\n";
  await succeed(...await place.put("stars.csv", csv));
  assert.equal(await succeed(...get), " name  flux count\n------ ---- -----\n  Vega  1.0     3\n=Deneb 0.25    --\n");
  assert.equal(await succeed(...get, "--format", "csv"), csv);
  const rows = [{ name: "Vega", flux: 1, count: 3 }, { name: "=Deneb", flux: 0.25, count: null }];
  assert.deepEqual(await rowsOf(...get), rows);
  assert.deepEqual(await rowsOf(...get, "--columns", "flux"), [{ flux: 1 }, { flux: 0.25 }]);
  assert.equal(await succeed("get", repo, "thing.rowcount", "--collections", "v1", "--format", "json"), "2\n");
  for (const name of ["out.parq", "out.ecsv", "out.csv", "out.json"]) {
    await succeed(...get, "--output", `${path}/${name}`);
    const saved = await run(Formats.read(`${path}/${name}`));
    assert.deepEqual(Formats.isTable(saved) ? unwrap(Formats.rows(saved)) : saved, rows, name);
  }
  await succeed("register-dataset-type", repo, "other", "ArrowTable");
  await succeed("put", repo, "other", "v1", `${path}/out.json`);
  assert.deepEqual(await rowsOf("get", repo, "other", "--collections", "v1"), rows);
});

Deno.test("put warns of a column of numbers that one cell makes text", async () => {
  await using place = await setUp("ArrowAstropy");
  const csv = 'name,serial,flux,count\nVega,007,1.5,"1,200"\n61 Cyg,008,n/a,3\n7,009,2,4\n';
  const { status, err } = await butler(await place.put("stars.csv", csv));
  const culprits = Array.from(err.matchAll(/^Warning: The column "(.*?)".* "(.*)"$/gm), (match) => match.slice(1));
  assert.deepEqual([status, culprits], [0, [["flux", "n/a"], ["count", "1,200"]]]);
});

testWith([SAMPLES], "get lists the HDUs of a raw, saves it, and draws it", async () => {
  await using folder = await temporaryFolder();
  const repo = `${SAMPLE_DATA}/repos/lsstCamSim`;
  const [{ id, URI }] = await rowsOf("query-datasets", repo, "raw", "--show-uri");
  const get = ["get", repo, String(id)];
  assert.equal((await rowsOf(...get)).filter(({ name }) => /^Segment/i.test(String(name))).length, 16);
  await succeed(...get, "-o", `${folder.path}/raw.fits`);
  assert.deepEqual(await Deno.readFile(`${folder.path}/raw.fits`), await Deno.readFile(new URL(String(URI))));
  await succeed(...get, "-o", `${folder.path}/raw.png`);
  assert.equal((await Deno.readFile(`${folder.path}/raw.png`)).subarray(1, 4).toHex(), "504e47");
});

Deno.test("lineage follows inputs and outputs", async () => {
  await using place = await setUp("StructuredDataDict");
  const input = (await succeed(...await place.put("a.json", "{}"))).trim();
  await using library = await run(Butler.open(place.repo, { run: "v2" }));
  const producer = await run(Provenance.addQuantum(library, { task: "polish", inputs: [input] }));
  const { id } = await run(Butler.put(library, "thing", { instrument: "Cam" }, {}, { producer }));
  assert.match(await succeed("lineage", place.repo, "thing", "--collections", "v2"), /v2.*polish.*v1/s);
  assert.match(await succeed("lineage", place.repo, input, "--downstream", "--format", "json"), new RegExp(id));
  assert.match(await succeed("lineage", place.repo, id, "--format", "dot"), /^digraph/);
  assert.doesNotMatch(await succeed("lineage", place.repo, id, "--used-only"), /v1/);
});

testEachDatabase("info counts datasets and bytes by type and run", async (database) => {
  await using repo = await sampleRepository({ database });
  const put = (type: string, dataId: Butler.DataIdInput, into: string) =>
    run(Butler.put(repo.butler, type, dataId, { n: 1 }, { run: into }));
  await run(Collections.register(repo.butler, "r0"));
  await put("seeing", { instrument, visit: 1 }, "r1");
  await put("stats", detector(0), "r0");
  await put("stats", detector(0), "r1");
  await put("stats", detector(1), "r1");
  await run(
    Butler.pruneDatasets(repo.butler, [await put("stats", detector(2), "r1")], { unstore: true, disassociate: false }),
  );
  const size = "n: 1\n".length;
  assert.deepEqual(await rowsOf("info", repo.root), [
    { type: "seeing", run: "r1", datasets: 1, bytes: size },
    { type: "stats", run: "r0", datasets: 1, bytes: size },
    { type: "stats", run: "r1", datasets: 3, bytes: 2 * size },
  ]);
  const page = await succeed("info", repo.root);
  assert.match(page, new RegExp(`^registry +${database}`, "im"));
  assert.match(page, /^instrument +Cam\n.*^datasets +5 .*^stats +4 +15 B\n.*^r1 +4 +15 B\n$/ms);
});

Deno.test("export asks before it replaces an export, and import takes the folder or its file", async () => {
  await using place = await setUp("StructuredDataDict");
  const { repo, path } = place;
  await succeed(...await place.put("a.json", '{"a": 1}'));
  await succeed("export", repo, `${path}/out`);
  await refuse(["export", repo, `${path}/out`, "-t", "direct"], 1, /holds an export already\nAdd --clobber/);
  await succeed("export", repo, `${path}/out`, "--clobber");
  await succeed("create", `${path}/other`);
  assert.equal((await butler(["import", `${path}/other`, `${path}/out/export.yaml`])).err, "Added 1 dataset.\n");
  assert.match((await butler(["import", `${path}/other`, `${path}/out`])).err, /^Added 0 datasets; 1 was there/);
  assert.equal(await succeed("get", `${path}/other`, "thing", "--collections", "v1"), "a: 1\n");
});

Deno.test("a mistyped name gets a suggestion, also where it is no failure", async () => {
  await using place = await setUp("StructuredDataDict");
  await succeed(...await place.put("a.json", "{}"));
  await succeed("collection-chain", place.repo, "chain", "v1");
  for (
    const [command, typed, meant] of [
      ["query-datasets", "thnig", "thing"],
      ["query-dataset-types", "thnig", "thing"],
      ["remove-dataset-type", "thnig", "thing"],
      ["remove-runs", "v11", "v1"],
      ["remove-collections", "chian", "chain"],
    ]
  ) {
    const { status, err } = await butler([command, place.repo, typed]);
    assert.deepEqual([status, /did you mean "(.*)"/.exec(err)?.[1]], [0, meant], command);
  }
  await refuse(["config-dump", place.repo, "-s", "registry.db"], 1, /starts with its separator: ".registry.db"/);
});

Deno.test("query-datasets pages with --offset, and the page after the last is no failure", async () => {
  await using repo = await sampleRepository();
  await run(Butler.putMany(repo.butler, [0, 1, 2].map((id) => ({ type: "stats", dataId: detector(id), value: {} }))));
  const page = async (offset: number) =>
    (await rowsOf("query-datasets", repo.root, "stats", "--order-by", "detector", "--limit=2", `--offset=${offset}`))
      .map((row) => row.detector);
  assert.deepEqual([await page(0), await page(2), await page(4)], [[0, 1], [2], []]);
});
