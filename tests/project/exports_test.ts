// What is exported must keep working for good. A name may be added to exports.txt, and never removed from it.
import assert from "node:assert/strict";
import * as library from "../../mod.ts";
import { PROJECT_ROOT } from "../../tools/project.ts";
import { deno } from "./programs.ts";

const namespaces = Object.keys(library).filter((name) => typeof library[name] === "object");
// Asked for mod.ts alone, `deno doc` leaves out the types that a namespace passes on.
const modules = [["", "mod.ts"], ...namespaces.map((name) => [`${name}.`, `lib/api/${name.toLowerCase()}.ts`])];

Deno.test("the public values and types are those that are pinned", async () => {
  const paths = modules.map(([, path]) => path);
  const { nodes } = JSON.parse(await deno(["doc", "--json", ...paths], { cwd: PROJECT_ROOT }));
  const actual = modules.flatMap(([prefix, path]) =>
    nodes[new URL(`../../${path}`, import.meta.url).href].symbols
      .filter(({ declarations }) => declarations.some(({ declarationKind }) => declarationKind === "export"))
      .map(({ name }) => prefix + name)
  );
  const pinned = (await Deno.readTextFile(new URL("exports.txt", import.meta.url))).trimEnd().split("\n");
  assert.deepEqual(actual.sort(), pinned);
  const values = namespaces.flatMap((name) => Object.keys(library[name]).map((member) => `${name}.${member}`));
  assert.deepEqual(values.filter((name) => !pinned.includes(name)), []);
});

Deno.test("every public name has a doc comment, and the package can be published", async () => {
  await deno(["doc", "--lint", "mod.ts", "cli.ts"], { cwd: PROJECT_ROOT });
  await deno(["publish", "--dry-run", "--allow-dirty"], { cwd: PROJECT_ROOT });
});
