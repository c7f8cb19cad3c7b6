// Makes a repository of your own from the datasets that match a condition. The source may be a server.
//   deno run -A examples/subset.ts REPO mine best "band = 'r'"
import { Butler, Query, run } from "../mod.ts";

const [from, to, collections, where] = Deno.args;
await using source = await run(Butler.open(from, { collections }));
await run(Butler.create(to, { dimensionConfig: source.universe.config }));
await using target = await run(Butler.open(to, { writable: true }));

const datasets = Query.stream(source, { kind: "datasets", types: "*", where });
const { added } = await run(Butler.transferFrom(target, source, datasets));
console.log(`Copied ${added.length} datasets into ${to}`);
