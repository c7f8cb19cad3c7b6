// Puts seeded queries to each sample registry directly, through our server and through the reference's.
// Usage: deno task compare-served [QUERIES_PER_REGISTRY] [SEED]
import { buildCorpus, PACKAGED_CORPORA } from "../tests/query/comparison.ts";
import { casesFor, compareServed } from "../tests/remote/comparison.ts";
import { startServer } from "../tests/server/support.ts";
import { temporaryFolder } from "../tests/support/folders.ts";
import { startPython } from "../tests/support/reference.ts";
import { startReferenceServer } from "../tests/support/reference_server.ts";

const [count = 150, seed = 1] = Deno.args.map(Number);
await using folder = await temporaryFolder();
await using python = startPython();
const roots = Object.fromEntries(PACKAGED_CORPORA.map(({ name }) => [name, `${folder.path}/${name}`]));
await using reference = await startReferenceServer(roots);
const tallies: Record<string, unknown> = {};
for (const corpus of PACKAGED_CORPORA) {
  const root = roots[corpus.name];
  await buildCorpus(python.call, corpus, root);
  const cases = await casesFor(python.call, root, seed, count);
  await using ours = await startServer(root);
  const results = {
    ours: await compareServed(ours.url, cases),
    reference: await compareServed(
      reference.url(corpus.name),
      cases,
      (each) => python.call("queries.answer", root, each, "directly"),
    ),
  };
  await python.call("queries.close");
  for (const [server, { tally, differences }] of Object.entries(results)) {
    tallies[`${corpus.name}, ${server}`] = tally;
    for (const difference of differences) console.log(`${corpus.name}, ${server}: ${difference}`);
    if (differences.length > 0) Deno.exitCode = 1;
  }
}
console.table(tallies);
