// The page's script is the text of its functions, so it must survive each way of running the project.
import assert from "node:assert/strict";
import * as functions from "../../lib/server/page/browser/mod.ts";
import { PROJECT_ROOT } from "../../tools/project.ts";
import { deno } from "../project/programs.ts";
import { startServer } from "../server/support.ts";
import { filesBelow, temporaryFolder } from "../support/folders.ts";
import { testWith } from "../support/needs.ts";
import { serve } from "../support/servers.ts";
import { CHROMIUM, startBrowser } from "./browser.ts";
import { makeSurvey } from "./survey.ts";

Deno.test("the browser's files hold only exported functions, each with a name of its own", () => {
  const folder = `${PROJECT_ROOT}lib/server/page/browser`;
  const declared: string[] = [];
  for (const file of filesBelow(folder).filter((name) => name !== "mod.ts")) {
    const Program = ({ body }) => {
      for (const { type, importKind, source, specifiers, declaration } of body) {
        if (type === "ImportDeclaration") {
          const keepsNames = specifiers.every(({ imported, local }) => imported?.name === local.name);
          assert.ok(importKind === "type" || (source.value.startsWith("./") && keepsNames), `${file}: ${source.value}`);
        } else if (declaration?.type === "FunctionDeclaration") declared.push(declaration.id.name);
        else assert.match(declaration?.type ?? type, /^TS(Interface|TypeAlias)Declaration$/, file);
      }
    };
    const plugin = { name: "page", rules: { shape: { create: () => ({ Program }) } } };
    Deno.lint.runPlugin(plugin, file, Deno.readTextFileSync(`${folder}/${file}`));
  }
  assert.deepEqual(declared.sort(), Object.keys(functions));
});

testWith([CHROMIUM], "the page works from a minified bundle, and when the project is run by URL", async () => {
  await using folder = await temporaryFolder();
  const { calexp } = await makeSurvey(`${folder.path}/survey`);
  await deno(["bundle", "--quiet", "--code-splitting", "--minify", "--outdir", folder.path, `${PROJECT_ROOT}cli.ts`]);
  await using tree = serve(async ({ url }) =>
    new Response(await Deno.readFile(PROJECT_ROOT + new URL(url).pathname.slice(1)), {
      headers: { "content-type": "application/typescript" },
    })
  );
  await using browser = await startBrowser();
  for (const program of [[`${folder.path}/cli.js`], [`--reload=${tree.url}`, `${tree.url}/cli.ts`]]) {
    const command = [Deno.execPath(), "run", "--allow-all", "--no-config", "--no-lock", ...program];
    await using server = await startServer(`${folder.path}/survey`, { command });
    await using tab = await browser.tab(server.url);
    for (
      const [address, selector] of [
        ["", ".bar"],
        ["#collection?name=release/DR1", "ol"],
        ["#search?type=calexp", "canvas"],
        ["#search?type=flat", ".range"],
        [`#dataset?id=${calexp.id}`, "img"],
      ]
    ) {
      await tab.go(address);
      assert.deepEqual(await tab.texts("[role=alert]"), []);
      assert.ok(await tab.page.locator(selector).count() > 0, address);
    }
  }
});
