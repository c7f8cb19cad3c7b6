// Each example runs with the arguments that its opening comment shows, on the repository that the demo builds.
import assert from "node:assert/strict";
import { PROJECT_ROOT } from "../../tools/project.ts";
import { temporaryFolder } from "../support/folders.ts";
import { deno, shell } from "./programs.ts";

const PRINTS = {
  "cutout.ts": /^Saved 32 x 32 pixels as star\.png$/m,
  "subset.ts": /^Copied 6 datasets into mine$/m,
  "task.ts": /^total .*\n└─ made by sum .*\n +└─ sources /,
  "with_fp_ts.ts": /^\d+ bytes\nNotFound: /,
};

Deno.test("the demo and every example do their jobs", async (t) => {
  await using folder = await temporaryFolder();
  const demo = await deno(["task", "demo"], { cwd: PROJECT_ROOT, env: { TMPDIR: folder.path } });
  assert.match(demo, /visit 3, from night\/v2: \{ fwhm: 0\.65 \}/);
  const [suggestion, repo] = /deno task butler query-datasets (\S+).*/.exec(demo);
  assert.equal((await shell(suggestion, PROJECT_ROOT)).match(/^seeing night/gm).length, 4);

  const scripts = [...Deno.readDirSync(`${PROJECT_ROOT}examples`)].map(({ name }) => name);
  assert.deepEqual(scripts.filter((name) => name.endsWith(".ts")).sort(), ["demo.ts", ...Object.keys(PRINTS)].sort());
  for (const [name, expected] of Object.entries(PRINTS)) {
    await t.step(name, async () => {
      const [, usage] = /^\/\/ +(deno run .*)/m.exec(await Deno.readTextFile(`${PROJECT_ROOT}examples/${name}`));
      const line = usage.replace("REPO", repo).replace(/examples\/\S+/, (path) => `"${PROJECT_ROOT}${path}"`);
      assert.match(await shell(line, folder.path), expected);
    });
  }
});

Deno.test("to the type checker, results and effects are fp-ts's", async () => {
  await deno(["check", "examples/with_fp_ts.ts"], { cwd: PROJECT_ROOT });
});
