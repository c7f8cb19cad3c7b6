/** Puts seeded queries over real data to both programs: `deno task compare-queries [QUERIES] [SEED]`. */
import {
  buildCorpus,
  compareQueries,
  PACKAGED_CORPORA,
  SAMPLE_CORPORA,
  SMALL_SURVEY,
} from "../tests/query/comparison.ts";
import { temporaryFolder } from "../tests/support/folders.ts";
import { SAMPLES } from "../tests/support/needs.ts";
import { startPython } from "../tests/support/reference.ts";

const [queries = 2600, seed = 1] = Deno.args.map(Number);
const corpora = [...PACKAGED_CORPORA, ...SAMPLES.met ? SAMPLE_CORPORA : []];
if (!SAMPLES.met) console.error(`Using only the reference's own samples: ${SAMPLES.name} is missing`);

await using folder = await temporaryFolder();
await using reference = startPython();
const table: Record<string, Record<string, number>> = {};
const total: Record<string, number> = {};
for (const corpus of corpora) {
  const root = `${folder.path}/${corpus.name}`;
  await buildCorpus(reference.call, corpus, root);
  // The small survey has every kind of collection, so it gets three shares.
  const count = Math.ceil(queries / (corpora.length + 2)) * (corpus === SMALL_SURVEY ? 3 : 1);
  const { tally, differences } = await compareQueries(reference.call, root, seed + corpora.indexOf(corpus), count);
  for (const difference of differences) console.log(`${corpus.name}: ${difference}`);
  table[corpus.name] = tally;
  for (const [outcome, number] of Object.entries(tally)) total[outcome] = (total[outcome] ?? 0) + number;
}
console.table({ ...table, total });
Deno.exitCode = total.different > 0 ? 1 : 0;
