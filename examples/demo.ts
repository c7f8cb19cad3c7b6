// Builds a small repository in a temporary folder, then puts, queries and gets.
//   deno task demo
import { Butler, Collections, Dimensions, Formats, Query, run, unwrap } from "../mod.ts";

const root = await Deno.makeTempDir({ prefix: "butler-demo-" });
await run(Butler.create(root));
await using butler = await run(Butler.open(root, { run: "night/v1" }));
console.log(`Created a repository in ${root}`);

const instrument = "DemoCam";
const filters = ["g", "r"].map((band) => ({ instrument, name: `Demo-${band}`, band }));
const visits = [1, 2, 3, 4].map((id) => ({
  instrument,
  id,
  name: `V${id}`,
  physical_filter: filters[id % 2].name,
  day_obs: 20250101,
}));
await run(Dimensions.insertRecords(butler, "instrument", { name: instrument }));
await run(Dimensions.insertRecords(butler, "physical_filter", filters));
await run(Dimensions.insertRecords(butler, "day_obs", { instrument, id: 20250101 }));
await run(Dimensions.insertRecords(butler, "visit", visits));
console.log(`Described one camera with ${filters.length} filters and ${visits.length} visits`);

for (const [name, storageClass] of [["seeing", "StructuredDataDict"], ["sources", "ArrowTable"], ["sky", "ImageF"]]) {
  await run(Butler.registerDatasetType(butler, { name, dimensions: ["visit"], storageClass }));
}
const pixels = new Float32Array(128 * 128).map((_, at) => 1000 / (1 + Math.hypot(at % 128 - 64, at / 128 - 64)));
const stored = await run(Butler.putMany(
  butler,
  visits.flatMap(({ id }) => [
    { type: "seeing", dataId: { instrument, visit: id }, value: { fwhm: (6 + id) / 10 } },
    { type: "sources", dataId: { instrument, visit: id }, value: { id: [1, 2, 3], flux: [2.5 * id, 8.5, 0.75] } },
    { type: "sky", dataId: { instrument, visit: id }, value: unwrap(Formats.image(pixels, [128, 128])) },
  ]),
));
console.log(`Put ${stored.length} datasets (YAML, Parquet and FITS) into the run night/v1`);

await run(Collections.register(butler, "night/v2"));
await run(Butler.put(butler, "seeing", { instrument, visit: 3 }, { fwhm: 0.65 }, { run: "night/v2" }));
await run(Collections.register(butler, "best", "CHAINED"));
await run(Collections.redefineChain(butler, "best", ["night/v2", "night/v1"]));
console.log("Put a better seeing for visit 3 into night/v2; the chain best looks there first");

console.log("\nThe best seeing where band = 'r':");
for (const ref of await run(Query.datasets(butler, "seeing", { collections: "best", where: "band = 'r'" }))) {
  console.log(`  visit ${ref.dataId.visit}, from ${ref.run}:`, await run(Butler.get(butler, ref)));
}

console.log(`\nTry next:\n  deno task butler query-datasets ${root} seeing --collections best --find-first`);
console.log(`  deno task butler serve ${root} --port 8080`);
