// The ways to install the project, each in a folder outside the checkout and with an empty Deno cache.
import assert from "node:assert/strict";
import { PROJECT_ROOT } from "../../tools/project.ts";
import { temporaryFolder } from "../support/folders.ts";
import { testWith } from "../support/needs.ts";
import { serve } from "../support/servers.ts";
import { deno, program, succeed } from "./programs.ts";

const job = (library) => `
import { Butler, Dimensions, Query, run } from "${library}";
await run(Butler.create("repo"));
await using butler = await run(Butler.open("repo", { run: "v1" }));
await run(Dimensions.insertRecords(butler, "instrument", { name: "Cam" }));
for (const [name, storageClass] of [["gain", "StructuredDataDict"], ["stars", "ArrowTable"]]) {
  await run(Butler.registerDatasetType(butler, { name, dimensions: ["instrument"], storageClass }));
}
await run(Butler.put(butler, "gain", { instrument: "Cam" }, { gain: 1.7 }));
await run(Butler.put(butler, "stars", { instrument: "Cam" }, { flux: [1.5, 2.5] }));
const [ref] = await run(Query.datasets(butler, "gain"));
console.log(await run(Butler.get(butler, ref)), await run(Butler.get(butler, "stars.rowcount", {})));
`;

async function elsewhere() {
  const folder = await temporaryFolder();
  return { ...folder, options: { cwd: folder.path, env: { DENO_DIR: `${folder.path}/cache` } } };
}

async function runJob({ path, options }, library, flags) {
  await Deno.writeTextFile(`${path}/job.ts`, job(library));
  assert.equal(await deno(["run", "--no-prompt", ...flags, "job.ts"], options), "{ gain: 1.7 } 2\n");
}

async function useCommand({ path, options }, source, flags = []) {
  await deno(["install", "--global", "--allow-all", ...flags, "--name", "butler", "--root", path, source], options);
  // The installed script looks for Deno on the PATH, where it is not when npx started the tests.
  const env = { ...options.env, PATH: `${Deno.execPath().replace(/\/[^/]*$/, "")}:${Deno.env.get("PATH")}` };
  const butler = (...args) => succeed(`${path}/bin/butler`, args, { ...options, env });
  await butler("create", "made");
  await butler("register-dataset-type", "made", "gain", "StructuredDataDict", "instrument");
  assert.match(await butler("query-dataset-types", "made"), /^gain$/m);
}

const serveTree = () =>
  serve(async ({ url }) =>
    new Response(await Deno.readFile(PROJECT_ROOT + new URL(url).pathname.slice(1)), {
      headers: { "content-type": "application/typescript" },
    })
  );

Deno.test("a script imports the library by URL, and needs no network for a local repository", async () => {
  await using tree = serveTree();
  await using place = await elsewhere();
  const permissions = [`--allow-import=${new URL(tree.url).host}`, "--allow-read", "--allow-write"];
  await runJob(place, `${tree.url}/mod.ts`, permissions);
});

Deno.test("deno install gives the command from a URL", async () => {
  await using tree = serveTree();
  await using place = await elsewhere();
  await useCommand(place, `${tree.url}/cli.ts`);
});

testWith([program("git")], "deno install gives the command from a clone", async () => {
  await using place = await elsewhere();
  await succeed("git", ["clone", "--quiet", `file://${PROJECT_ROOT}`, "clone"], place.options);
  await useCommand(place, "clone/cli.ts", ["--config", "clone/deno.json"]);
});

testWith([program("npm")], "the package that deno pack builds installs, and runs the same job", async () => {
  await using place = await elsewhere();
  await deno(["pack", "--allow-dirty", "--output", `${place.path}/butler.tgz`], { cwd: PROJECT_ROOT });
  await Deno.writeTextFile(`${place.path}/package.json`, `{ "type": "module" }`);
  await succeed("npm", ["install", "--silent", "./butler.tgz"], place.options);
  await runJob(place, "@deno-butler/butler", ["--allow-read", "--allow-write"]);
});
