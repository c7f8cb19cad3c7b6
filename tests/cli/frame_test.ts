// What all commands share: the command line, options files, logs, help and completion.
import assert from "node:assert/strict";
import { RETRIEVE_ARTIFACTS } from "../../lib/cli/definitions/transfers.ts";
import { COMMANDS } from "../../lib/cli/menu.ts";
import { assignArguments, scan, splitCommas, toValues } from "../../lib/cli/parse.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { butler, reference, refuse, succeed, words } from "./run.ts";

function parse(line: string) {
  const { parameters } = RETRIEVE_ARTIFACTS;
  const scanned = scan(words(line), parameters);
  return toValues(new Map([...scanned.given, ...assignArguments(scanned.words, parameters)]), parameters);
}

Deno.test("options and arguments mix, repeat, group and negate", () => {
  assert.deepEqual(
    parse("-d a,b r -vtCOPY --order-by -visit -dc --limit=3 --limit -5 --zip --no-zip --no-preserve-path -- -out"),
    {
      ...parse("r out"),
      destination: "-out",
      datasetType: ["a", "b", "c"],
      verbose: true,
      transfer: "copy",
      orderBy: ["-visit"],
      limit: -5,
      preservePath: false,
    },
  );
  assert.equal(parse("r out --where=a=b").where, "a=b");
  assert.deepEqual(splitCommas("a[1,2]*,b"), ["a[1,2]*", "b"]);
});

const BAD_USAGE: [string, RegExp][] = [
  ["query-dataset", /did you mean "query-datasets"/],
  ["query-datasets", /the argument REPO is missing\nSee "butler query-datasets --help"/],
  ["query-datasets r --colections x", /did you mean "--collections"/],
  ["query-datasets r --limit", /--limit needs a value/],
  ["query-datasets r --limit 1.5", /whole number, not "1.5"/],
  ["query-datasets r --show-uri=yes", /takes no value/],
  ["query-collections r --chains upward", /one of TREE, INVERSE-TREE/],
  ["collection-chain r c --mode pop -1", /put "--" before/],
  ["create a b", /"b" is one argument too many/],
  ["--log-level loud create a", /--log-level takes one of/],
  ["--nothing", /option --nothing is unknown/],
  ["query-datasets r -@ /no/such/options.yaml", /options.yaml/],
];

testWith([REFERENCE], "bad usage exits with 2 in both programs, and ours says why in two lines", async () => {
  for (const [line, message] of BAD_USAGE) {
    await refuse(words(line), 2, message);
    assert.equal((await butler(words(line))).err.split("\n").length, 3, line);
    assert.equal((await reference(words(line))).status, 2, line);
  }
});

Deno.test("help lists every command, and goes to standard error if it was not asked for", async () => {
  const help = await succeed("--help");
  for (const { name } of COMMANDS) assert.match(help, new RegExp(`^  ${name}  `, "m"));
  assert.deepEqual(await butler([]), { status: 2, out: "", err: help });
  assert.equal(await succeed("help", "get"), await succeed("get", "--help"));
});

Deno.test("an options file gives defaults, which the command line replaces", async () => {
  await using folder = await temporaryFolder();
  const file = `${folder.path}/options.yaml`;
  await Deno.writeTextFile(file, "\ufeffls:\r\n  l: yes\r\n  format: csv\r\ncat:\r\n  colour: red\r\n");
  assert.equal(await succeed("ls", file, "-@", file), "name,size\noptions.yaml,54\n");
  assert.match(await succeed("ls", file, "--format", "table", "--options-file", file), /options.yaml +54/);
  await refuse(["cat", file, "-@", file], 2, /unknown option "colour"/);
  await refuse(["cp", file, "x", "-@", file], 2, /no mapping named "cp"/);
  const copying = ["cp", file, `${folder.path}/copy`, "-@", file];
  await Deno.writeTextFile(file, "cp: {no-clobber: true}");
  await succeed(...copying);
  await refuse(copying, 1, /Add --clobber/);
  await Deno.writeTextFile(file, "cp: {no-clobber: false}");
  await succeed(...copying);
});

Deno.test("log options choose what is said and where, and an error always shows", async () => {
  await using folder = await temporaryFolder();
  const failing = ["cat", `${folder.path}/none`];
  await refuse(["--log-level", "critical", "--no-log-tty", ...failing], 1, /^Error: .*none.*\n$/);
  assert.match((await butler([...failing, "--log-level", "lsst.daf.butler=DEBUG"])).err, /\n +at /);
  await refuse(["--log-level", "botocore=DEBUG", ...failing], 1, /^Error: /);

  const [text, json] = [`${folder.path}/log.txt`, `${folder.path}/log.json`];
  await butler(["--long-log", "--log-label", "night=7", "--log-file", `${text},${json}`, ...failing]);
  assert.match(await Deno.readTextFile(text), /^ERROR 20\S+ butler NIGHT=7 - Cannot read/);
  const { levelname, MDC } = JSON.parse(await Deno.readTextFile(json));
  assert.deepEqual({ levelname, MDC }, { levelname: "ERROR", MDC: { NIGHT: "7" } });
});

Deno.test("colour is for terminals, and NO_COLOR turns it off", async () => {
  const isColoured = async (surroundings: Parameters<typeof butler>[1]) =>
    (await butler(["nothing"], surroundings)).err.includes("\x1b[");
  assert.equal(await isColoured({ terminal: true }), true);
  assert.equal(await isColoured({ terminal: true, env: { NO_COLOR: "1" } }), false);
  assert.equal(await isColoured({ terminal: true, env: { TERM: "dumb" } }), false);
  assert.equal(await isColoured({}), false);
});

Deno.test("bash completes commands, options and choices", async () => {
  const trials = ["query-d", "--log-level info query-datasets repo --fi", "import -t h", "--vers", "ls some"];
  const script = await succeed("completion", "bash") +
    trials.map((line) =>
      `COMP_WORDS=(butler ${line}); COMP_CWORD=${words(line).length}; _butler; echo "\${COMPREPLY[*]}"\n`
    ).join("");
  const { stdout } = await new Deno.Command("bash", { args: ["-c", script] }).output();
  assert.deepEqual(new TextDecoder().decode(stdout).split("\n"), [
    "query-datasets query-data-ids query-dimension-records query-dataset-types",
    "--find-first",
    "hardlink",
    "--version",
    "",
    "",
  ]);
});
