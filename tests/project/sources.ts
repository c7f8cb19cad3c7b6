// Reads the product's source with the linter's parser, so that comments and strings cannot fool a rule.
import { dirname, join } from "node:path";
import { PROJECT_ROOT } from "../../tools/project.ts";
import { filesBelow } from "../support/folders.ts";

const OUTSIDE_WORLD = new Set(["Deno", "fetch", "process", "performance", "setTimeout", "setInterval", "Worker"]);
const CLOCK_AND_CHANCE = new Set([
  "Date.now",
  "Temporal.Now",
  "Math.random",
  "crypto.randomUUID",
  "crypto.getRandomValues",
]);

/** What a module imports (paths from the project's root, or specifiers) and which impure globals it names. */
export function inspect(path, text) {
  const [imports, impure] = [[], []];
  const addImport = ({ type, source, importKind, exportKind }) => {
    if (typeof source?.value !== "string") return;
    const target = source.value.startsWith(".") ? join(dirname(path), source.value) : source.value;
    imports.push({
      target,
      isType: importKind === "type" || exportKind === "type",
      isLazy: type === "ImportExpression",
    });
  };
  const visitor = {
    ImportDeclaration: addImport,
    ImportExpression: addImport,
    ExportAllDeclaration: addImport,
    ExportNamedDeclaration: addImport,
    MemberExpression({ object, property }) {
      const name = `${object.name}.${property.name}`;
      if (OUTSIDE_WORLD.has(object.name) || CLOCK_AND_CHANCE.has(name)) impure.push(name);
      if (object.name === "globalThis" && OUTSIDE_WORLD.has(property.name)) impure.push(name);
    },
    "CallExpression, NewExpression"({ callee, arguments: given }) {
      if (OUTSIDE_WORLD.has(callee.name) || (callee.name === "Date" && given.length === 0)) impure.push(callee.name);
    },
  };
  Deno.lint.runPlugin({ name: "project", rules: { inspect: { create: () => visitor } } }, path, text);
  return { path, imports, impure };
}

/** Every module of the product. */
export function productModules() {
  const paths = ["mod.ts", "cli.ts", ...filesBelow(`${PROJECT_ROOT}lib`).map((path) => `lib/${path}`)];
  return paths.map((path) => inspect(path, Deno.readTextFileSync(PROJECT_ROOT + path)));
}
