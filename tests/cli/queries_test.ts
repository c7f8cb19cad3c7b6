import assert from "node:assert/strict";
import { REFERENCE, SAMPLE_DATA, SAMPLES, testWith } from "../support/needs.ts";
import { butler, reference, refuse, rowsOf, succeed, words } from "./run.ts";
import { sample } from "./sample.ts";

/** Both programs end alike and print the same tables. The reference's sentences for an empty result are not data. */
async function assertSameTables(repo: string, line: string, arrange = (text: string) => text) {
  const [command, ...rest] = words(line);
  const args = [command, repo, ...rest];
  const [ours, theirs] = await Promise.all([butler(args), reference(args)]);
  assert.equal(ours.status, theirs.status, `${line}\n${ours.err}\n${theirs.err}`);
  if (/^---/m.test(theirs.out)) assert.equal(arrange(ours.out), arrange(theirs.out), line);
  else assert.deepEqual([ours.out.trim(), ours.err !== ""], ["", true], line);
}

/** For lists whose order the reference leaves to chance. */
const anyOrder = (text: string) => text.split("\n").sort().join("\n");

const CAM = `--where "instrument = 'Cam'`;
const QUERIES = `
query-datasets
query-datasets seeing --collections runs
query-datasets seeing --collections runs --find-first
query-datasets seeing --collections runs/v1,runs/v2 --collections best --find-first --show-uri
query-datasets seeing,bias fl* --collections *
query-datasets * --collections all --find-first --limit 0
query-datasets seeing --collections runs/v[1,2] ${CAM} AND detector = 2"
query-datasets seeing --collections runs/v1 --order-by -visit,detector --limit 3
query-datasets seeing --collections runs/v1 --order-by visit --order-by -detector --limit -3
query-datasets bias --collections calib,calib/run
query-datasets task_config --collections runs --show-uri
query-datasets seeing --collections calib
query-datasets seeing --collections runs ${CAM} AND visit = 5"
query-datasets se* --collections calib
query-datasets seing --collections runs
query-datasets seeing seing --collections runs
query-datasets nothing* --collections runs
query-datasets seeing --collections nowhere
query-datasets seeing --collections runs/* --find-first
query-datasets seeing --find-first
query-datasets seeing --collections runs --where "visit = = 1"
query-data-ids
query-data-ids visit detector
query-data-ids band
query-data-ids exposure,detector ${CAM} AND exposure > 99"
query-data-ids visit tract
query-data-ids detector --order-by -detector --limit 2
query-data-ids visit --datasets seeing --collections runs/v2
query-data-ids detector --datasets bias
query-data-ids --datasets seeing --collections best
query-data-ids --datasets [bf]* --collections calib
query-data-ids --datasets * --collections runs
query-data-ids detector --datasets unused --collections runs
query-data-ids detector --datasets nothing --collections runs
query-data-ids visit ${CAM} AND visit = 5"
query-data-ids patch
query-data-ids vist
query-dimension-records instrument
query-dimension-records detector
query-dimension-records visit
query-dimension-records exposure
query-dimension-records skymap
query-dimension-records tract
query-dimension-records band
query-dimension-records visit --order-by -name --limit 2
query-dimension-records detector --datasets seeing --collections runs/v2
query-dimension-records detector --datasets unused --collections runs
query-dimension-records patch
query-dimension-records vist
query-dataset-types
query-dataset-types -v
query-dataset-types *s* flat --verbose
query-dataset-types --collections runs,calib/new
query-dataset-types nothing
query-dataset-types nothing flat
query-collections
query-collections -t
query-collections runs/* best
query-collections --collection-type run --collection-type TAGGED
query-collections all --chains flatten
query-collections all --chains flatten -t --exclude-dataset-types b*,flat
query-collections all runs --chains no-children -t
query-collections --chains table
query-collections --chains table -t
query-collections runs/* --chains table
query-collections none --chains table
query-collections --chains inverse-table
query-collections --chains inverse-table -t
query-collections all --chains inverse-table
query-collections --chains inverse-tree
query-collections runs/v2 --chains inverse-tree -t
query-collections nothing*
query-collections nothing
`.trim().split("\n");

testWith([REFERENCE], "queries print the reference's tables and exit as it does", async (t) => {
  const repo = await sample();
  for (const line of QUERIES) await t.step(line, () => assertSameTables(repo, line));
});

testWith([REFERENCE, SAMPLES], "real repositories list as in the reference", async () => {
  for (const name of ["imsim", "latiss", "lsstCamSim", "prompt"]) {
    const repo = `${SAMPLE_DATA}/repos/${name}`;
    const lines = ["query-datasets * --collections *", "query-dataset-types -v", "query-collections -t"];
    for (const line of [...lines, "query-dimension-records exposure", "query-data-ids detector"]) {
      await assertSameTables(repo, line);
    }
    await assertSameTables(repo, "query-collections --chains flatten", anyOrder);
  }
});

testWith([REFERENCE], "every format has the table's rows, in its order", async () => {
  const args = ["query-datasets", await sample(), "seeing", "bias", "--collections", "all"];
  const lines = (await succeed(...args)).split("\n").map((line) => line.trim().split(/ +/));
  const rows = await rowsOf(...args);
  assert.deepEqual(rows.map((row) => Object.values(row).map(String)), lines.filter(([type]) => /^[bs]/.test(type)));
  assert.deepEqual(Object.keys(rows[0]), lines[1]);
  assert.equal(rows[0].detector, 1);
  assert.deepEqual((await succeed(...args, "--format", "jsonl")).trim().split("\n").map((l) => JSON.parse(l)), rows);
  const [header, ...csv] = (await succeed(...args, "--format", "csv")).trim().split("\n").map((l) => l.split(","));
  assert.deepEqual(csv, rows.map((row) => header.map((name) => String(row[name] ?? ""))));
  assert.deepEqual(header, Object.keys(rows.at(-1)!));
});

testWith([REFERENCE], "collections and dataset types are flat objects", async () => {
  const repo = await sample();
  assert.deepEqual(await rowsOf("query-collections", repo, "runs"), [
    { name: "runs", type: "CHAINED", depth: 0 },
    { name: "runs/v2", type: "RUN", depth: 1 },
    { name: "runs/v1", type: "RUN", depth: 1 },
  ]);
  assert.deepEqual(await rowsOf("query-collections", repo, "runs", "best", "--chains", "table", "-t"), [
    { name: "best", type: "TAGGED", child: null, dataset_type: "seeing" },
    { name: "runs", type: "CHAINED", child: "runs/v2", dataset_type: "seeing" },
    { name: "runs", type: "CHAINED", child: "runs/v1", dataset_type: "seeing" },
  ]);
  assert.deepEqual(await rowsOf("query-dataset-types", repo, "bias", "-v"), [
    { name: "bias", dimensions: "instrument,detector", storage_class: "StructuredDataDict", is_calibration: true },
  ]);
});

testWith([REFERENCE], "--offset pages, and a limit that cuts warns at any log level", async () => {
  const repo = await sample();
  const page = ["--order-by", "detector", "--offset", "1", "--limit", "1"];
  assert.deepEqual(await rowsOf("query-data-ids", repo, "detector", ...page), [{ instrument: "Cam", detector: 2 }]);
  assert.deepEqual((await rowsOf("query-dimension-records", repo, "detector", ...page)).map(({ id }) => id), [2]);
  for (const query of [["query-datasets", repo, "bias"], ["query-data-ids", repo, "detector"]]) {
    const withLimit = (limit: string) => butler(["--log-level", "error", ...query, "--format=json", "--limit", limit]);
    const cut = await withLimit("-2");
    assert.equal(JSON.parse(cut.out).length, 2);
    assert.match(cut.err, /limit of 2 results/);
    assert.equal((await withLimit("-3")).err, "");
  }
});

testWith([REFERENCE], "mistyped names get suggestions, and an empty result says why", async () => {
  const repo = await sample();
  assert.match((await butler(["query-datasets", repo, "seing"])).err, /did you mean "seeing"/);
  await refuse(["query-datasets", repo, "seeing", "--collections", "rnus"], 1, /did you mean "runs"/);
  await refuse(["query-dimension-records", repo, "vist"], 1, /did you mean "visit"/);
  await refuse(["query-datasets", repo, ...words(`seeing ${CAM} AND visit = 5"`)], 1, /visit = 5/);
  await refuse(["query-collections", `${repo}/runs`], 1, /butler.yaml/);
});

testWith([REFERENCE], "an alias names a repository", async () => {
  const env = { DAF_BUTLER_REPOSITORIES: JSON.stringify({ main: await sample() }) };
  const args = ["query-dataset-types", "main"];
  assert.deepEqual((await butler(args, { env })).out, await succeed(args[0], await sample()));
});

testWith([REFERENCE], "config-dump and config-validate answer as the reference does", async () => {
  const repo = await sample();
  for (const subset of [".registry.db", "/datastore/records", ".datastore.composites.default", ".registry.managers"]) {
    const args = ["config-dump", repo, "-s", subset];
    assert.equal(await succeed(...args), (await reference(args)).out);
  }
  for (
    const line of [
      "config-dump -s .nothing",
      "config-validate",
      "config-validate -d bias -i flat",
      "config-validate -d x",
    ]
  ) {
    const args = words(line).toSpliced(1, 0, repo);
    assert.equal((await butler(args)).status, (await reference(args)).status, line);
  }
});
