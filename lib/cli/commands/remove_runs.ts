import * as Butler from "../../api/butler.ts";
import * as Collections from "../../api/collections.ts";
import * as Query from "../../api/query.ts";
import type { CollectionInfo } from "../../datasets/collection.ts";
import { fail, run } from "../../result/mod.ts";
import { exactly } from "../../text/glob.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { REMOVE_RUNS } from "../definitions/removal.ts";
import { counted, quotedNames, safeLine } from "../output/text.ts";
import { collectionsToRemove, finishEarlierDeletes, noMatch, openRepository } from "../repository.ts";

/** How many datasets of each type the runs hold, sorted by type. */
async function countDatasets(butler: Butler.Butler, runs: readonly CollectionInfo[]): Promise<[string, number][]> {
  const collections = runs.map(({ name }) => exactly(name));
  const counts: [string, number][] = [];
  for (const type of [...new Set(runs.flatMap(({ summary }) => summary!.datasetTypes))].sort()) {
    const count = await run(Query.count(butler, { kind: "datasets", types: type, collections, findFirst: false }));
    if (count > 0) counts.push([type, count]);
  }
  return counts;
}

function describeRun({ name, parents }: CollectionInfo): string {
  return parents!.length === 0 ? name : `${name} (in ${quotedNames(parents!)})`;
}

export default async function removeRuns(input: Input<typeof REMOVE_RUNS>, context: Context): Promise<void> {
  await using butler = await openRepository(input.repo, context, { writable: true });
  await finishEarlierDeletes(butler, context);
  const runs = (await collectionsToRemove(butler, input.collection)).filter(({ type }) => type === "RUN");
  if (runs.length === 0) {
    return context.say(
      noMatch("run", [input.collection], await run(Collections.query(butler, ["*"], { types: ["RUN"] }))),
    );
  }
  const chained = runs.filter(({ parents }) => parents!.length > 0);
  if (!input.confirm && !input.force && chained.length > 0) {
    const remedy = "Add --force to take them out of their chains.";
    fail("StillReferenced", `Cannot remove runs that are in chains: ${chained.map(describeRun).join("; ")}\n${remedy}`);
  }
  const counts = await countDatasets(butler, runs);
  const total = counts.reduce((sum, [, count]) => sum + count, 0);
  const subject = `${counted(runs.length, "run")} with ${counted(total, "dataset")}`;
  const show = (): void => {
    const lines = [...runs.map(describeRun), counts.map(([type, count]) => `${type}(${count})`).join(", ")];
    context.print(lines.filter(Boolean).map((line) => `${safeLine(line)}\n`).join(""));
  };
  if (input.confirm && !await context.confirm(`This removes ${subject}, also from any chains:`, show)) return;
  const names = runs.map(({ name }) => name);
  await run(Butler.removeRuns(butler, names, { unlinkFromChains: true, ...context.work("Removing") }));
  if (!input.confirm) show();
  context.say(`Removed ${subject}.`);
}
