import * as Butler from "../../api/butler.ts";
import * as Collections from "../../api/collections.ts";
import type { CollectionInfo } from "../../datasets/collection.ts";
import { fail, run } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { REMOVE_COLLECTIONS } from "../definitions/removal.ts";
import { printTable } from "../output/listing.ts";
import { counted, quotedNames } from "../output/text.ts";
import { collectionsToRemove, noMatch, openRepository } from "../repository.ts";

function showPlan(doomed: readonly CollectionInfo[], context: Context): void {
  const rows = doomed.map(({ name, type }) => [name, type]);
  printTable(context, { columns: ["Collection", "Collection Type"], rows, align: "left" });
}

function showLinks(doomed: readonly CollectionInfo[], context: Context): void {
  const rows = doomed.flatMap(({ name, parents }) => parents!.toSorted().map((chain, i) => [i ? "" : name, chain]));
  if (rows.length === 0) return;
  context.print("\n");
  printTable(context, { columns: ["Child Collection", "Parent Collection"], rows, align: "left" });
}

export default async function removeCollections(
  { repo, collection, confirm, removeFromParents }: Input<typeof REMOVE_COLLECTIONS>,
  context: Context,
): Promise<void> {
  await using butler = await openRepository(repo, context, { writable: true });
  const matches = await collectionsToRemove(butler, collection);
  const doomed = matches.filter(({ type }) => type !== "RUN");
  const runs = matches.filter(({ type }) => type === "RUN").map(({ name }) => name);
  if (runs.length > 0) context.say(`Runs are left for remove-runs: ${quotedNames(runs)}.`);
  if (doomed.length === 0) {
    const known = await run(Collections.query(butler));
    return context.say(noMatch("tagged, chained or calibration collection", [collection], known));
  }

  // A chain that is itself removed keeps no child alive.
  const names = new Set(doomed.map(({ name }) => name));
  for (const { name, parents } of removeFromParents ? [] : doomed) {
    const staying = parents!.filter((parent) => !names.has(parent));
    if (staying.length === 0) continue;
    const remedy = "Add --remove-from-parents to take it out.";
    fail("StillReferenced", `Cannot remove "${name}": it is in ${quotedNames(staying)}\n${remedy}`);
  }
  const show = (): void => {
    showPlan(doomed, context);
    if (removeFromParents) showLinks(doomed, context);
  };
  if (confirm && !await context.confirm(`This removes ${counted(doomed.length, "collection")}:`, show)) return;
  await run(Butler.transaction(butler, async (tx) => {
    for (const { name, parents } of doomed) {
      for (const parent of parents!) await run(Collections.removeFromChain(tx, parent, [name]));
    }
    for (const name of names) await run(Collections.remove(tx, name));
  }));
  if (!confirm) show();
  context.say(`Removed ${counted(doomed.length, "collection")}.`);
}
