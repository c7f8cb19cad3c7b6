// Names that look like markup, patterns or code stay text.
import assert from "node:assert/strict";
import { Butler, Collections, Dimensions, Provenance, run } from "../../mod.ts";
import { PROJECT_ROOT } from "../../tools/project.ts";
import { deno, shell, succeed } from "../project/programs.ts";
import { referenceProgram } from "../../tools/reference.ts";
import { startServer } from "../server/support.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { DUMMY_AWS } from "../support/reference.ts";
import { detector, sampleRepository } from "../support/repository.ts";
import { CHROMIUM, startBrowser } from "./browser.ts";

const MARKUP = `<i>a</i>,"'&amp;#%2F*`;

async function oddRepository() {
  const repo = await sampleRepository({ open: { run: MARKUP } });
  const { butler } = repo;
  await run(Dimensions.insertRecords(butler, "instrument", { name: MARKUP }));
  await run(Dimensions.insertRecords(butler, "detector", { instrument: MARKUP, id: 0, full_name: "D0", raft: MARKUP }));
  await run(Collections.setDoc(butler, MARKUP, MARKUP));
  for (const name of ["plain", `${MARKUP} too`]) await run(Collections.register(butler, name));
  const plain = await run(Butler.put(butler, "stats", detector(1), { word: "plain" }, { run: "plain" }));
  await run(Butler.put(butler, "stats", detector(2), {}, { run: `${MARKUP} too` }));
  const producer = await run(Provenance.addQuantum(butler, { task: MARKUP, inputs: [plain] }));
  const odd = await run(
    Butler.put(butler, "stats", { instrument: MARKUP, detector: 0 }, { word: "<i>odd" }, { producer }),
  );
  return { ...repo, plain, odd };
}

testWith([CHROMIUM], "a name that looks like markup or a pattern is shown and searched as it is", async () => {
  await using repo = await oddRepository();
  await using server = await startServer(repo.root);
  await using browser = await startBrowser();
  await using tab = await browser.tab(server.url);
  async function shows(...selectors: string[]) {
    for (const selector of selectors) assert.ok((await tab.texts(selector)).includes(MARKUP), selector);
    assert.equal(await tab.page.locator("i").count(), 0);
  }
  await tab.go("");
  await shows("td a", ".chips li");
  await tab.page.getByRole("link", { name: MARKUP, exact: true }).waitFor();
  await tab.click("[aria-label='Largest runs'] a");
  await shows("h1", ".doc");
  await tab.click(".chips a");
  assert.deepEqual(await tab.texts(".count"), ["1 dataset"]);
  await shows("td");
  await tab.click("td a");
  await shows(".task", ".facts a", "details dd");
  assert.match((await tab.texts("[aria-label=Preview] pre"))[0], /<i>odd/);
  await tab.go(`#search?${new URLSearchParams({ type: "stats", where: MARKUP })}`);
  assert.ok((await tab.texts("[role=alert] pre"))[0].includes(MARKUP));
  await shows();
  await assert.rejects(tab.page.evaluate("document.body.innerHTML = '<i>'"), /TrustedHTML/);
  assert.match(tab.faults.splice(0).join(), /TrustedHTML/);
});

testWith([REFERENCE], "the TypeScript, Python and shell lines each fetch their dataset", async () => {
  await using repo = await oddRepository();
  await using server = await startServer(repo.root);
  const snippetsOf = async ({ id }: Butler.DatasetRef) =>
    (await (await fetch(`${server.url}page/dataset/${id}`)).json()).snippets;
  const both = [await snippetsOf(repo.plain), await snippetsOf(repo.odd)];
  const words = ["plain", "<i>odd"];

  await Deno.writeTextFile(
    `${repo.scratch}/map.json`,
    JSON.stringify({ imports: { "@deno-butler/butler": `${PROJECT_ROOT}mod.ts` } }),
  );
  for (const [index, { TypeScript, Shell }] of both.entries()) {
    await Deno.writeTextFile(`${repo.scratch}/job.ts`, `${TypeScript}\nconsole.log(value.word);`);
    assert.equal(
      await deno(["run", "-A", "--import-map=map.json", "job.ts"], { cwd: repo.scratch }),
      `${words[index]}\n`,
    );
    await shell(Shell, repo.scratch);
    assert.ok((await Deno.readTextFile(`${repo.scratch}/${Shell.split(" ").at(-1)}`)).includes(words[index]));
  }
  const script = both.map(({ Python }) => `${Python}\nprint(value["word"])`).join("\n");
  const env = { ...DUMMY_AWS, BUTLER_RUBIN_ACCESS_TOKEN: "anything" };
  assert.equal(await succeed(referenceProgram("python"), ["-c", script], { env }), `${words.join("\n")}\n`);
});
