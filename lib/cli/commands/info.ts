import * as Butler from "../../api/butler.ts";
import * as Collections from "../../api/collections.ts";
import * as Datastore from "../../api/datastore.ts";
import * as Query from "../../api/query.ts";
import * as Uri from "../../api/uri.ts";
import { run, unwrap } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { INFO } from "../definitions/repository.ts";
import { printRows, printTable } from "../output/listing.ts";
import type { TextTable } from "../output/table.ts";
import { formatBytes, safeLine } from "../output/text.ts";
import { openRepository } from "../repository.ts";
import { compare } from "../results.ts";

const REGISTRIES = { sqlite: "SQLite", postgresql: "PostgreSQL", server: "on the server" };

function totalOf(holdings: readonly Butler.Holding[]): { datasets: number; size: string } {
  const sum = (key: "datasets" | "bytes"): number => holdings.reduce((total, holding) => total + holding[key]!, 0);
  return { datasets: sum("datasets"), size: Number.isNaN(sum("bytes")) ? "unknown" : formatBytes(sum("bytes")) };
}

function totalsBy(key: "type" | "run", holdings: readonly Butler.Holding[]): TextTable {
  const rows = [...Map.groupBy(holdings, (holding) => holding[key])].sort(([a], [b]) => compare(a, b))
    .map(([name, group]) => [name, totalOf(group).datasets, totalOf(group).size]);
  return { columns: [key, "datasets", "size"], rows, align: ["left", "right", "right"] };
}

async function factsOf(butler: Butler.Butler, { registry, holdings }: Butler.Inventory): Promise<[string, string][]> {
  const { root, universe } = butler;
  const stores = unwrap(Datastore.list(butler));
  const governors: [string, string][] = [];
  for (const { name } of universe.elements.values().filter(({ governor }) => governor)) {
    const values = (await run(Query.dataIds(butler, name))).map((dataId) => dataId[name]).sort(compare);
    governors.push([name, values.join(", ") || "none"]);
  }
  const kinds = [...Map.groupBy(await run(Collections.query(butler, ["*"])), ({ type }) => type.toLowerCase())];
  const { datasets, size } = totalOf(holdings);
  return [
    ["repository", unwrap(Uri.describe(root))],
    ["universe", `${universe.namespace}, version ${universe.version}`],
    ["registry", REGISTRIES[registry]],
    ...stores.map((s): [string, string] => ["datastore", s.isEphemeral ? "in memory" : unwrap(Uri.describe(s.root))]),
    ...governors,
    ["collections", kinds.map(([kind, { length }]) => `${length} ${kind}`).sort().join(", ") || "none"],
    ["dataset types", String((await run(Butler.datasetTypes(butler))).length)],
    ["datasets", `${datasets} (size: ${size})`],
  ];
}

export default async function info({ repo, format }: Input<typeof INFO>, context: Context): Promise<void> {
  await using butler = await openRepository(repo, context);
  const inventory = await run(Butler.inventory(butler));
  const { holdings } = inventory;
  if (format !== "table") {
    const rows = holdings.map(({ type, run, datasets, bytes }) => [type, run, datasets, bytes ?? null]);
    await printRows(context, format, { columns: ["type", "run", "datasets", "bytes"], batches: [rows] });
    return;
  }
  const facts = await factsOf(butler, inventory);
  const width = Math.max(...facts.map(([name]) => name.length)) + 2;
  for (const [name, value] of facts) {
    context.print(`${context.paint("bold", safeLine(name).padEnd(width))}${safeLine(value)}\n`);
  }
  for (const key of holdings.length > 0 ? ["type", "run"] as const : []) {
    context.print("\n");
    printTable(context, totalsBy(key, holdings));
  }
}
