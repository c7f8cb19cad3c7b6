// Runs the code in the docs, a page at a time in an empty folder. A block marked "ignore" is a fragment.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { PROJECT_ROOT } from "../../tools/project.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { python } from "../support/reference.ts";
import { deno, shell } from "./programs.ts";

const PAGES = ["README.md", ...readdirSync(`${PROJECT_ROOT}docs`).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md"));
const TUTORIAL = "docs/tutorial.md";

const textOf = (page) => Deno.readTextFileSync(PROJECT_ROOT + page);
const blocksOf = (page) =>
  [...textOf(page).matchAll(/^```(.*)\n([^]*?)^```$/gm)].map(([, language, code]) => ({ language, code }));

async function runScript(code, cwd) {
  const library = new URL("../../mod.ts", import.meta.url).href;
  await Deno.writeTextFile(`${cwd}/script.ts`, code.replace(/from "\.\.?\/mod\.ts"/, `from "${library}"`));
  return deno(["run", "--allow-all", "script.ts"], { cwd });
}

for (const page of PAGES.filter((page) => page !== TUTORIAL)) {
  const scripts = blocksOf(page).filter(({ language }) => language === "ts");
  if (scripts.length === 0) continue;
  Deno.test(`the scripts in ${page} run`, async () => {
    for (const { code } of scripts) {
      await using folder = await temporaryFolder();
      await runScript(code, folder.path);
    }
  });
}

const comparable = (text) => text.replace(/[0-9a-f]{8}-[0-9a-f-]{27}/g, "UUID").replace(/ +$/gm, "").trim();

Deno.test("the tutorial runs from top to bottom, and prints what it shows", async () => {
  await using folder = await temporaryFolder();
  let [printed, compared] = ["", 0];
  for (const { language, code } of blocksOf(TUTORIAL)) {
    if (language === "sh") printed = await shell(code, folder.path);
    if (language === "ts") printed = await runScript(code, folder.path);
    if (language !== "text") continue;
    assert.equal(comparable(printed), comparable(code));
    compared++;
  }
  assert.ok(compared > 0);
});

const linksOf = (page) =>
  [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
    .map(([, path, anchor]) => ({ page, target: path === "" ? page : join(dirname(page), path), anchor }));
const anchorsOf = (page) =>
  textOf(page).match(/(?<=^#+ ).*/gm).map((title) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
const leadsNowhere = ({ target, anchor }) =>
  !existsSync(PROJECT_ROOT + target) || (anchor !== "" && !anchorsOf(target).includes(anchor));

Deno.test("every link in the docs leads somewhere, and the README lists every page", () => {
  assert.deepEqual(PAGES.flatMap(linksOf).filter(leadsNowhere), []);
  const listed = linksOf("README.md").map(({ target }) => target);
  assert.deepEqual(PAGES.slice(1).filter((page) => !listed.includes(page)), []);
});

Deno.test("every function that the docs name is exported", () => {
  const exported = textOf("tests/project/exports.txt").split("\n");
  const named = PAGES.flatMap((page) => textOf(page).match(/(?<=`)[A-Z]\w+\.\w+/g) ?? [])
    .filter((name) => exported.includes(name.split(".")[0]));
  assert.ok(named.length > 0);
  assert.deepEqual(named.filter((name) => !exported.includes(name)), []);
});

testWith([REFERENCE], "the guide for Python users names every member of the reference's main classes", async () => {
  const sections = textOf("docs/python.md").split(/^## /m);
  for (const [name, members] of Object.entries(await python("members.public_members"))) {
    const section = sections.find((text) => text.startsWith(`${name}\n`));
    assert.deepEqual(members.filter((member) => !section.includes(`\`${member}\``)), [], name);
  }
});
