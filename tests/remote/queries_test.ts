// A short run of `deno task compare-served`.
import assert from "node:assert/strict";
import { reference as referenceCommand, succeed } from "../cli/run.ts";
import { buildCorpus, SMALL_SURVEY } from "../query/comparison.ts";
import { startServer } from "../server/support.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { python } from "../support/reference.ts";
import { startReferenceServer } from "../support/reference_server.ts";
import { casesFor, compareServed } from "./comparison.ts";

testWith([REFERENCE], "generated queries get the same answers through both servers as directly", async () => {
  await using folder = await temporaryFolder();
  const root = `${folder.path}/repo`;
  await buildCorpus(python, SMALL_SURVEY, root);
  const cases = await casesFor(python, root, 201, 100);
  await python("queries.close");
  await using ours = await startServer(root);
  await using reference = await startReferenceServer({ r: root });
  for (const [url, some] of [[ours.url, cases], [reference.url(), cases.slice(0, 40)]] as const) {
    const { tally, differences } = await compareServed(url, some);
    assert.deepEqual(differences, []);
    assert.ok(tally["same rows"] > some.length / 4 && tally["both refuse"] > 0, JSON.stringify(tally));
  }
  // That server rewrites the universe's configuration, and the reference must still read a repository made from it.
  await succeed("create", `${folder.path}/mine`, "--dimensions-from", reference.url());
  const { status, err } = await referenceCommand(["query-dimension-records", `${folder.path}/mine`, "visit"]);
  assert.equal(status, 0, err);
});
