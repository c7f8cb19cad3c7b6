// Imports by a move, or transfers, and kills itself at the first call of one storage method.
import { Butler, Query, run } from "../../mod.ts";
import type { StorageAdapter } from "../../lib/resource/mod.ts";

const [action, from, root, method] = Deno.args;
const die = () => Deno.kill(Deno.pid, "SIGKILL");
const wrapAdapter = (adapter: StorageAdapter) => ({ ...adapter, [method]: die });
const target = await run(Butler.open(root, { writable: true, wrapAdapter }));
if (action === "import") {
  await run(Butler.importDatasets(target, { directory: from, transfer: "move" }));
} else {
  const source = await run(Butler.open(from));
  await run(
    Butler.transferFrom(target, source, await run(Query.datasets(source, "*", { collections: "*", findFirst: false }))),
  );
}
Deno.exit(0);
