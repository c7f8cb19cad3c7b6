import assert from "node:assert/strict";
import { argumentsOf, optionsOf, type Parameter, type Parameters, spellings } from "../../lib/cli/definition.ts";
import { COMMAND_OPTIONS, GLOBAL_OPTIONS } from "../../lib/cli/definitions/common.ts";
import { COMMANDS } from "../../lib/cli/menu.ts";
import { assignArguments, scan, toValues } from "../../lib/cli/parse.ts";
import { VERSION } from "../../lib/cli/version.ts";
import { commandReference, REFERENCE_PAGE } from "../../tools/command_reference.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { python } from "../support/reference.ts";
import { succeed, words } from "./run.ts";

interface Theirs {
  positional: boolean;
  spellings: string[];
  required: boolean;
  many: boolean;
  commas: boolean;
  type: string;
  choices: string[];
  default: string | number | boolean | string[] | null;
}

/** Our bar is on by default because it shows on terminals only; "-" and no file both mean standard output. */
const OTHER_DEFAULTS: Record<string, string> = { "--progress": "true", "--file": "" };

function assertCovers(ours: Parameter | undefined, theirs: Theirs, place: string) {
  assert.ok(ours, `${place} is missing`);
  assert.deepEqual(
    [ours.type, ours.required ?? false, ours.choices?.toSorted() ?? [], String(ours.fallback || "")],
    [theirs.type, theirs.required, theirs.choices, OTHER_DEFAULTS[theirs.spellings[0]] ?? String(theirs.default || "")],
    place,
  );
  assert.ok(ours.many || !theirs.many, `${place} takes several values`);
  assert.ok(ours.commas || !theirs.commas, `${place} splits at commas`);
}

testWith([REFERENCE], "every command, argument, flag and default of the reference is here", async () => {
  const definitions: Record<string, Theirs[]> = await python("command.definitions");
  assert.equal(Object.keys(definitions).length, 1 + 22);
  for (const [name, theirs] of Object.entries(definitions)) {
    const command = COMMANDS.find((ours) => ours.name === name);
    assert.ok(command || name === "", `${name} is missing`);
    const parameters: Parameters = command ? { ...command.parameters, ...COMMAND_OPTIONS } : GLOBAL_OPTIONS;
    const positions = theirs.filter(({ positional }) => positional);
    assert.equal(argumentsOf(parameters).length, positions.length, name);
    positions.forEach((argument, at) => assertCovers(argumentsOf(parameters)[at][1], argument, `${name} #${at}`));
    for (const option of theirs.filter(({ positional }) => !positional)) {
      const ours = optionsOf(parameters).find((o) => option.spellings.every((s) => spellings(...o).includes(s)));
      assertCovers(ours?.[1], option, `${name} ${option.spellings.join("/")}`);
    }
  }
});

Deno.test("every command has code, help, and examples that parse", async () => {
  for (const { name, examples, parameters, load } of COMMANDS) {
    assert.equal(typeof (await load()).default, "function");
    assert.match(await succeed(name, "-h"), new RegExp(`Examples:\n  butler ${name} `));
    for (const example of examples) {
      const scanned = scan(words(example.replace(/ >>? .*/, "")), parameters);
      toValues(new Map([...scanned.given, ...assignArguments(scanned.words, parameters)]), parameters);
    }
  }
});

Deno.test("no two options of a command share a name or a spelling", () => {
  for (const { name, parameters } of COMMANDS) {
    const all = [GLOBAL_OPTIONS, COMMAND_OPTIONS, parameters].flatMap(optionsOf).flatMap((o) => spellings(...o));
    assert.equal(new Set(all).size, all.length, name);
  }
});

Deno.test("the command reference is current (deno task docs:commands)", async () => {
  const page = await Deno.readTextFile(REFERENCE_PAGE);
  assert.equal(page, commandReference(page));
});

Deno.test("--version names the package's version", async () => {
  const { version } = JSON.parse(await Deno.readTextFile(new URL("../../deno.json", import.meta.url)));
  assert.equal(VERSION, version);
  for (const args of [["--version"], ["info", "--version"]]) {
    assert.equal(await succeed(...args), `butler ${version}\n`);
  }
});
