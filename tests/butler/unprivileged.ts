// Run as a process of its own, on the repository that the argument names. It prints what it could read and write.
import process from "node:process";
import { Butler, Query, run } from "../../mod.ts";

const NOBODY = 65534;
const [root] = Deno.args;
const read = async () => {
  await using butler = await run(Butler.open(root, { collections: ["r1"] }));
  return await run(Butler.getMany(butler, await run(Query.datasets(butler, "stats", { where: "instrument = 'Cam'" }))));
};

// Root ignores permissions. A first read loads the modules, which the other user may be unable to reach.
await read();
if (process.getuid!() === 0) process.setuid!(NOBODY);
const values = await read();
const writer = await Butler.open(root, { run: "r2" })();
console.log(JSON.stringify({ values, write: writer._tag === "Left" && writer.left.kind }));
