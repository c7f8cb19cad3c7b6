// Runs the code in the docs, a page at a time in an empty folder. A block marked "ignore" is a fragment.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { PROJECT_ROOT } from "../../tools/project.ts";
import { temporaryFolder } from "../support/folders.ts";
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
  await Deno.symlink(`${PROJECT_ROOT}examples`, `${folder.path}/examples`);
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

Deno.test("every link in the docs leads to a file, and the README lists every page", () => {
  const linksOf = (page) =>
    [...textOf(page).matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g)].map(([, path]) => join(dirname(page), path));
  assert.deepEqual(PAGES.flatMap(linksOf).filter((path) => !existsSync(PROJECT_ROOT + path)), []);
  assert.deepEqual(PAGES.slice(1).filter((page) => !linksOf("README.md").includes(page)), []);
});
