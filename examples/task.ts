// A processing step: sums each visit's fluxes, and records what every result was made from.
//   deno run -A examples/task.ts REPO best totals/v1
import { Butler, Formats, Provenance, Query, run, unwrap } from "../mod.ts";

const [repo, collections, output] = Deno.args;
await using butler = await run(Butler.open(repo, { collections, run: output }));
const type = { name: "total", dimensions: ["visit"], storageClass: "StructuredDataDict" };
await run(Butler.registerDatasetType(butler, type));

for (const input of await run(Query.datasets(butler, "sources"))) {
  const table = await run(Butler.get<Formats.Table>(butler, input, { parameters: { columns: ["flux"] } }));
  const flux = unwrap(Formats.rows(table)).reduce((sum, row) => sum + Number(row.flux), 0);
  const total = await run(Butler.transaction(butler, async (tx) => {
    const producer = await run(Provenance.addQuantum(tx, { task: "sum", dataId: input.dataId, inputs: [input] }));
    await run(Provenance.markInputsUsed(tx, producer, [input]));
    return run(Butler.put(tx, "total", input.dataId, { flux }, { producer }));
  }));
  console.log(unwrap(Provenance.formatLineage(await run(Provenance.lineage(butler, total)))));
}
