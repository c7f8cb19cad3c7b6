/** Puts seeded queries over real data to both programs: `deno task compare-queries [QUERIES] [SEED] [postgres]`. */
import { Butler, Config, run, unwrap } from "../mod.ts";
import {
  buildCorpus,
  compareQueries,
  PACKAGED_CORPORA,
  SAMPLE_CORPORA,
  SMALL_SURVEY,
} from "../tests/query/comparison.ts";
import { temporaryFolder } from "../tests/support/folders.ts";
import { SAMPLES } from "../tests/support/needs.ts";
import { startPostgres } from "../tests/support/postgres.ts";
import { startPython } from "../tests/support/reference.ts";

async function moveRegistry(root: string, place: Butler.RegistryPlace): Promise<void> {
  await using butler = await run(Butler.open(root));
  await run(Butler.copyRegistry(butler, place));
  const config = await run(Config.load(`${root}/butler.yaml`));
  await run(Config.save(unwrap(Config.update(config, { registry: { ...place } })), root, { overwrite: true }));
  await Deno.remove(`${root}/gen3.sqlite3`);
}

const [queries = 2600, seed = 1] = Deno.args.filter((word) => word !== "postgres").map(Number);
const corpora = [...PACKAGED_CORPORA, ...SAMPLES.met ? SAMPLE_CORPORA : []];
if (!SAMPLES.met) console.error(`Using only the reference's own samples: ${SAMPLES.name} is missing`);

await using folder = await temporaryFolder();
await using server = Deno.args.includes("postgres") ? await startPostgres() : undefined;
await using reference = startPython();
const table: Record<string, Record<string, number>> = {};
const total: Record<string, number> = {};
for (const corpus of corpora) {
  const root = `${folder.path}/${corpus.name}`;
  await buildCorpus(reference.call, corpus, root);
  if (server) await moveRegistry(root, { db: server.url, namespace: `corpus_${corpora.indexOf(corpus)}` });
  // The small survey has every kind of collection, so it gets three shares.
  const count = Math.ceil(queries / (corpora.length + 2)) * (corpus === SMALL_SURVEY ? 3 : 1);
  const ownSeed = seed + corpora.indexOf(corpus);
  const { tally, differences, unjudged } = await compareQueries(reference.call, root, ownSeed, count);
  for (const query of unjudged) console.log(`${corpus.name}: too much for the reference: ${query}`);
  for (const difference of differences) console.log(`${corpus.name}: ${difference}`);
  console.error(`Compared ${count} queries on ${corpus.name}`);
  table[corpus.name] = tally;
  for (const [outcome, number] of Object.entries(tally)) total[outcome] = (total[outcome] ?? 0) + number;
}
console.table({ ...table, total });
Deno.exitCode = total.different > 0 ? 1 : 0;
