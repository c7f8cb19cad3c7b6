import assert from "node:assert/strict";
import { inspect, productModules } from "./sources.ts";

// From the top of the stack down. A folder may import its own row and those below.
const STACK = [
  ["mod.ts", "cli.ts"],
  ["cli", "server"],
  ["api"],
  ["butler"],
  ["remote"],
  ["registry", "datastore"],
  ["query", "formats", "resource"],
  ["datasets", "dimensions", "config"],
  ["uri", "time", "sky"],
  ["text"],
  ["result"],
];
const PURE = STACK.slice(-4).flat();
const FRONT_DOORS = ["cli.ts", "cli", "server"];
const BELOW_WITH_IO = ["remote", "registry", "datastore", "resource"];
const PORTS = ["lib/resource/port.ts", "lib/registry/sql/port.ts", "lib/registry/sql/fragment.ts"];
const PICK_ADAPTERS = ["lib/resource/storage.ts", "lib/registry/sql/connect.ts"];
const ENVIRONMENT = "lib/adapters/environment.ts";
const COMPUTING_ONLY = /^node:(async_hooks|buffer|crypto|zlib)$/;
// It takes `node:crypto` from `process` on first use, which saves every start an import.
const EXCUSED = ["lib/text/hash.ts: globalThis.process"];

const layerOf = (path) => path.startsWith("lib/") ? path.split("/")[1] : path;
const rowOf = (layer) => STACK.findIndex((row) => row.includes(layer));
const mayDoIo = (layer) => layer === "adapters" || FRONT_DOORS.includes(layer);

function isAllowed(path, { target, isType }) {
  const [from, to] = [layerOf(path), layerOf(target)];
  if (target.startsWith("node:")) return mayDoIo(from) || COMPUTING_ONLY.test(target);
  if (target.startsWith("npm:") || from === to) return true;
  if (from === "adapters") return PORTS.includes(target) || PURE.includes(to);
  if (to === "adapters") return target === ENVIRONMENT ? !PURE.includes(from) : PICK_ADAPTERS.includes(path);
  if (FRONT_DOORS.includes(from) && BELOW_WITH_IO.includes(to)) return isType || target.startsWith("lib/remote/wire/");
  return rowOf(from) >= 0 && rowOf(to) >= rowOf(from);
}

const badImports = (modules) =>
  modules.flatMap(({ path, imports }) =>
    imports.filter((one) => !isAllowed(path, one)).map(({ target }) => `${path}: ${target}`)
  );

const badGlobals = (modules) =>
  modules.filter(({ path }) => !mayDoIo(layerOf(path)))
    .flatMap(({ path, impure }) => impure.map((name) => `${path}: ${name}`))
    .filter((use) => !EXCUSED.includes(use));

const modules = productModules();

Deno.test("imports point down the stack, and reach adapters only through their ports", () => {
  assert.deepEqual(badImports(modules), []);
});

Deno.test("only adapters and the front doors touch the machine, the network or the clock", () => {
  assert.deepEqual(badGlobals(modules), []);
});

Deno.test("each package has an exact version, and one module that imports it", () => {
  const uses = modules.flatMap(({ path, imports }) =>
    [...new Set(imports.map(({ target }) => target))].filter((target) => target.startsWith("npm:"))
      .map((target) => ({ path, target }))
  );
  assert.ok(uses.length > 0);
  for (const { target } of uses) assert.match(target, /^npm:@?[^@]+@\d+\.\d+\.\d+(\/|$)/);
  for (const [name, some] of Map.groupBy(uses, ({ target }) => target.slice(0, target.lastIndexOf("@")))) {
    assert.equal(new Set(some.map(({ path }) => path)).size, 1, name);
  }
});

Deno.test("a query on a local repository loads only the libraries that are quick to load", () => {
  const byPath = new Map(modules.map(({ path, imports }) => [path, imports]));
  const adapters = ["sqlite", "filesystem"].map((name) => `lib/adapters/${name}/mod.ts`);
  const loaded = new Set(["mod.ts", "cli.ts", "lib/cli/commands/query_datasets.ts", ...adapters]);
  for (const path of loaded) {
    for (const { target, isType, isLazy } of byPath.get(path) ?? []) if (!isType && !isLazy) loaded.add(target);
  }
  const libraries = [...loaded].filter((path) => !byPath.has(path)).map((name) => name.replace(/@\d.*/, ""));
  assert.deepEqual([...new Set(libraries)].sort(), ["node:async_hooks", "node:sqlite", "npm:fp-ts", "npm:js-yaml"]);
});

Deno.test("the rules catch each kind of breach", () => {
  const breaches = [
    ["lib/uri/a.ts", `import { b } from "../config/b.ts";`],
    ["lib/query/a.ts", `await import("../butler/b.ts");`],
    ["lib/cli/a.ts", `export * from "../registry/mod.ts";`],
    ["lib/butler/a.ts", `import "../adapters/s3/mod.ts";`],
    ["lib/adapters/a.ts", `import "../butler/open.ts";`],
    ["lib/formats/a.ts", `import "node:fs";`],
    ["lib/query/a.ts", `import "bare-name";`],
  ];
  for (const [path, text] of breaches) assert.equal(badImports([inspect(path, text)]).length, 1, text);
  for (const text of ["Deno.cwd()", "fetch(url)", "new Date()", "Date.now()", "globalThis.Deno"]) {
    assert.equal(badGlobals([inspect("lib/butler/a.ts", text)]).length, 1, text);
  }
});
