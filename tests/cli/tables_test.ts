// The tables that `ingest-files` and `insert-records` read.
import assert from "node:assert/strict";
import { encodeText } from "../../lib/text/decode.ts";
import { filesBelow } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { butler, reference, refuse, rowsOf, succeed } from "./run.ts";
import { contents, copyOfSample, freshPath, sample } from "./sample.ts";

/** A folder with these files. */
async function folderOf(files: Record<string, string | Uint8Array>) {
  const folder = await freshPath();
  await Deno.mkdir(folder);
  for (const [name, data] of Object.entries(files)) {
    await Deno.writeFile(`${folder}/${name}`, typeof data === "string" ? encodeText(data) : data);
  }
  return folder;
}

const DATA = { "a.yaml": "n: 1\n", "é b.yaml": "n: 2\n" };
const ECSV = `# %ECSV 1.0
# ---
# datatype:
# - {name: file, datatype: string}
# - {name: detector, datatype: int64}
file detector
a.yaml 10
`;

function ingest(repo: string, run: string, folder: string, table: string, ...more: string[]) {
  return ["ingest-files", repo, "bias", run, `${folder}/${table}`, "--prefix", folder, ...more];
}

testWith([REFERENCE], "ingest-files leaves what the reference leaves", async () => {
  const folder = await folderOf({
    ...DATA,
    "shared.csv": "file,instrument,detector,note\na.yaml,Cam,1,x\né b.yaml,Cam,2,y\na.yaml,Cam,10,z\n",
    "one.ecsv": ECSV,
  });
  const [ours, theirs] = [await copyOfSample(), await copyOfSample()];
  const common = ["--data-id", "instrument=Cam"];
  for (
    const [run, table, ...more] of [
      ["new/a", "shared.csv", "-t", "copy", "--id-generation-mode", "dataid_type_run"],
      ["new/a", "shared.csv", "-t", "copy"],
      ["new/b", "one.ecsv", ...common, "-t", "direct", "--no-track-file-attrs", "--id-generation-mode", "DATAID_TYPE"],
      ["calib/run", "one.ecsv", ...common, "--formatter", "lsst.daf.butler.formatters.yaml.YamlFormatter"],
      ["calib/new", "one.ecsv"],
      ["calib/new", "one.ecsv", "--data-id", "instrumnt=Cam"],
    ]
  ) {
    const { status, err } = await butler(ingest(ours, run, folder, table, ...more));
    assert.equal(status, (await reference(ingest(theirs, run, folder, table, ...more))).status, `${more} ${err}`);
  }
  assert.deepEqual(filesBelow(ours), filesBelow(theirs));
  assert.deepEqual(await contents(ours), await contents(theirs));
});

testWith([REFERENCE], "ingest-files reads a table however a spreadsheet saved it", async () => {
  const tables = {
    "german.csv": encodeText("File Name;Instrument ; DETECTOR\r\n;;\r\na.yaml;Cam;1\r\n\r\né b.yaml;Cam;2\r\n", {
      encoding: "windows-1252",
    }),
    "unicode.txt": encodeText("file\tinstrument\tdetector\r\na.yaml\tCam\tS1\r\né b.yaml\tCam\t2\r\n", {
      encoding: "utf-16",
    }),
    "pandas.csv": "detector,instrument,note,Path\n1.0,Cam,x,a.yaml\n2E+00,Cam,y,é b.yaml\n",
    "names.csv": '\ufefffile,detector.Full Name,instrument\n"a.yaml",S1,Cam\né b.yaml,S2,Cam',
  };
  const [folder, repo] = [await folderOf({ ...DATA, ...tables }), await copyOfSample()];
  for (const table of Object.keys(tables)) {
    await succeed(...ingest(repo, table, folder, table, "-t", "copy"));
    for (const n of [1, 2]) {
      assert.equal(await succeed("get", repo, "bias", "--collections", table, `detector=${n}`), `n: ${n}\n`);
    }
  }
});

testWith([REFERENCE], "ingest-files names a bad row by its line, and ingests and moves nothing", async () => {
  const repo = await copyOfSample();
  const before = filesBelow(repo);
  const rows: [string, RegExp][] = [
    ["é b.yaml,Cam,two", /two/],
    ["é b.yaml,Cam,77", /77/],
    ["é b.yaml,Cam,", /detector/],
    ["é b.yaml,Cam,1", /detector: 1/],
    ["gone.yaml,Cam,2", /gone.yaml/],
    [",Cam,2", /names no file/],
    ["é b.yaml,Cam,2,extra", /cells/],
  ];
  for (const [row, reason] of rows) {
    const table = `file,instrument,detector\na.yaml,Cam,1\n\n${row}\na.yaml,Cam,10\n`;
    const folder = await folderOf({ ...DATA, "table.csv": table });
    const args = ingest(repo, "new", folder, "table.csv", "-t", "move");
    await refuse(args, 1, new RegExp(`table.csv.*line 4\\b.*${reason.source}`));
    assert.equal(filesBelow(folder).length, 3);
  }
  assert.deepEqual(filesBelow(repo), before);
  assert.deepEqual(await rowsOf("query-collections", repo, "ne*"), []);
});

testWith([REFERENCE], "ingest-files can skip what is stored, and says where relative paths start", async () => {
  const head = "file,instrument,detector\na.yaml,Cam,1\n";
  const folder = await folderOf({ ...DATA, "one.csv": head, "two.csv": `${head}é b.yaml,Cam,2\n` });
  const repo = await copyOfSample();
  await refuse(["ingest-files", repo, "bias", "new", `${folder}/one.csv`], 1, /line 2: .*\n.* from --prefix/);
  await succeed(...ingest(repo, "new", folder, "one.csv"));
  await refuse(ingest(repo, "new", folder, "two.csv"), 1, /line 2: .*already/);
  await succeed(...ingest(repo, "new", folder, "two.csv", "--skip-existing"));
  assert.equal((await rowsOf("query-datasets", repo, "bias", "--collections", "new")).length, 2);
});

testWith([REFERENCE], "insert-records reads a number only where it has one meaning", async () => {
  const repo = await copyOfSample();
  const insert = async (separator: string, ...rows: string[][]) => {
    const head = "instrument physical_filter day_obs name id exposure_time timespan_begin remarks".split(" ");
    const lines = [head, ...rows.map((row) => ["Cam", "Cam-r", "20240301", `v${row[0]}`, ...row])];
    const folder = await folderOf({ "visits.csv": lines.map((cells) => cells.join(separator)).join("\n") });
    return ["insert-records", repo, "visit", `${folder}/visits.csv`];
  };
  const { err } = await butler(await insert("\t", ["1.0", "1,5", "mjd/60370.5", "fine"]));
  assert.match(err, /^Warning: Ignoring "remarks": the fields of "visit" are .*exposure_time/);
  await succeed(...await insert(";", ["1.2E+01", "1,500"]));
  await succeed(...await insert(",", ["13", "1.500"], ["14", "NaN", "2024-03-01"]));
  const visits = (await rowsOf("query-dimension-records", repo, "visit")).slice(0, 4);
  assert.deepEqual(visits.map((row) => [row.id, row.exposure_time]), [[1, 1.5], [12, 1.5], [13, 1.5], [14, null]]);
  assert.equal(visits[0].timespan_begin, "2024-03-01T12:00:00.000000000");

  await refuse(await insert(",", ["2.02E+12"]), 1, /line 2: .*whole number.*2.02E/);
  await refuse(await insert(";", ["2.000"]), 1, /line 2: .*whole number.*2.000/);
  await refuse(await insert(";", ["2", "0,5"], ["3", "1.500"]), 1, /line 3: "1.500" could be a decimal or a whole/);
  await refuse(await insert("\t", ["2", "1,500"]), 1, /line 2: "1,500" could be/);
  await refuse(await insert(",", ["2", "1", "45352.5"]), 1, /line 2: the time 45352.5 is a bare number/);
});

testWith([REFERENCE], "insert-records reads back what query-dimension-records prints", async () => {
  const elements = [
    "instrument",
    "physical_filter",
    "detector",
    "day_obs",
    "group",
    "visit",
    "exposure",
    "visit_detector_region",
    "skymap",
    "tract",
  ];
  const { records } = await contents(await sample());
  for (const format of ["csv", "json", "jsonl"]) {
    const [repo, folder] = [await freshPath(), await folderOf({})];
    await succeed("create", repo);
    for (const element of elements) {
      const file = `${folder}/${element}.${format}`;
      await Deno.writeTextFile(
        file,
        await succeed("query-dimension-records", await sample(), element, "--format", format),
      );
      await succeed("insert-records", repo, element, file);
    }
    assert.deepEqual((await contents(repo)).records, records, format);
  }
});

testWith([REFERENCE], "insert-records takes friendly tables and YAML, and all records or none", async () => {
  const visit = "instrument: Cam, physical_filter: Cam-r, day_obs: 20240301";
  const folder = await folderOf({
    "sheet.csv": "Instrument;Visit;Name;Physical Filter;Day Obs;Exposure Time\nCam;1;'=one;Cam-r;20240301;1,5\n",
    "list.yaml": `- {${visit}, id: 2, name: two, timespan_begin: 2024-03-01 12:00:00, exposure_time: 2}`,
    "again.csv": "instrument,id,full_name\nCam,3,S3\nCam,1,first\nCam,4,S4\n",
    "word.csv": "instrument,id,full_name\nCam,3,S3\nCam,four,S4\n",
    "orphan.json": '[{"instrument": "Cam", "id": 3, "full_name": "a"}, {"instrument": "X", "id": 4, "full_name": "b"}]',
    "cut.jsonl": '{"id": 3}\n{"id":',
    "typo.csv": "instrument,id,ful_name\nCam,3,S3\n",
  });
  const repo = await copyOfSample();
  const insert = (element: string, file: string) => ["insert-records", repo, element, `${folder}/${file}`];
  await succeed(...insert("visit", "sheet.csv"));
  await succeed(...insert("visit", "list.yaml"));
  const visits = (await rowsOf("query-dimension-records", repo, "visit")).slice(0, 2);
  assert.deepEqual(visits.map((row) => [row.name, row.exposure_time, row.timespan_begin]), [
    ["=one", 1.5, null],
    ["two", 2, "2024-03-01T12:00:00.000000000"],
  ]);

  const names = async () => (await rowsOf("query-dimension-records", repo, "detector")).map((row) => row.full_name);
  await refuse(insert("detector", "again.csv"), 1, /line 3: .*\n--skip-existing/);
  await refuse(insert("detector", "cut.jsonl"), 1, /cut.jsonl": line 2, column 7: /);
  await refuse(insert("detector", "word.csv"), 1, /line 3: .*"id" takes a whole number.*"four"/);
  await refuse(insert("detector", "orphan.json"), 1, /item 2: .*"X"/);
  await refuse(insert("detector", "typo.csv"), 1, /did you mean "full_name"/);
  assert.deepEqual(await names(), ["S1", "S2", "S10"]);
  await succeed(...insert("detector", "again.csv"), "--skip-existing");
  assert.deepEqual(await names(), ["S1", "S2", "S3", "S4", "S10"]);
  await succeed(...insert("detector", "again.csv"), "--replace");
  assert.equal((await names())[0], "first");
});
