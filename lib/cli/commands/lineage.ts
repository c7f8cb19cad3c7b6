import * as Provenance from "../../api/provenance.ts";
import { run, unwrap } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { LINEAGE } from "../definitions/datasets.ts";
import { UsageError } from "../exit.ts";
import { findOne, spellOut } from "../one_dataset.ts";
import { safeJson, safeText } from "../output/text.ts";
import { openRepository } from "../repository.ts";

export default async function lineage(given: Input<typeof LINEAGE>, context: Context): Promise<void> {
  const input = await spellOut(given, context);
  const { collections, downstream, usedOnly, depth, format } = input;
  if (depth < 0) throw new UsageError("--depth cannot be negative");
  await using butler = await openRepository(input.repo, context, { collections });
  const options = { direction: downstream ? "downstream" : "upstream", depth: depth || undefined, usedOnly } as const;
  const graph = await run(Provenance.lineage(butler, await findOne(butler, input), options));
  const text = unwrap(Provenance.formatLineage(graph, format)).trimEnd();
  context.print(`${format === "json" ? safeJson(text) : safeText(text)}\n`);
}
