// One of several processes that change a repository at once. It prints the rounds in which it got to certify.
import { Butler, Collections, Query, run } from "../../mod.ts";

const [root, name, rounds] = Deno.args;
await using butler = await run(Butler.open(root, { writable: true }));
const refs = await run(Query.datasets(butler, "flat", { collections: ["r1"] }));
const won: number[] = [];
console.log("ready");
await Deno.stdin.read(new Uint8Array(1));
for (let round = 0; round < Number(rounds); round++) {
  await run(Collections.register(butler, `shared/${round}`));
  const dimensions = [`htm${round + 1}`];
  await run(
    Butler.registerDatasetType(butler, { name: `shared_${round}`, dimensions, storageClass: "StructuredDataDict" }),
  );
  await run(Collections.register(butler, `${name}/${round}`));
  await run(Collections.prependChain(butler, "chain", `${name}/${round}`));
  await run(Collections.redefineChain(butler, "latest", [`${name}/${round}`, `${name}/0`]));
  const timespan = { begin: 1000n * BigInt(round + 1), end: 1000n * BigInt(round + 2) };
  const outcome = await Collections.certify(butler, "calibs", refs, timespan)();
  if (outcome._tag === "Right") won.push(round);
  else if (outcome.left.kind !== "Conflict") throw outcome.left;
}
console.log(JSON.stringify(won));
