/** How much a repository holds. */
import { countHoldings, type Holding } from "../registry/inventory.ts";
import { countQuery } from "./query/mod.ts";
import { type Butler, sessionOf } from "./session.ts";

/** A repository at a glance. */
export interface Inventory {
  /** What keeps its registry. */
  readonly registry: "sqlite" | "postgresql" | "server";
  /** One entry for each dataset type and run that have datasets, sorted by type and then by run. */
  readonly holdings: readonly Holding[];
}

/** A server answers only queries, so this asks one for each type that each run may hold. */
async function countByQueries(butler: Butler): Promise<Holding[]> {
  const holdings: Holding[] = [];
  for (
    const { name: run, summary } of await sessionOf(butler).catalog.collections(["*"], {
      types: ["RUN"],
      summary: true,
      governors: false,
    })
  ) {
    for (const type of summary!.datasetTypes) {
      const datasets = await countQuery(butler, {
        kind: "datasets",
        types: type,
        collections: [run],
        findFirst: false,
      });
      if (datasets > 0) holdings.push({ type, run, datasets });
    }
  }
  return holdings;
}

/** Counts every dataset. */
export async function takeInventory(butler: Butler): Promise<Inventory> {
  const { registry, datastore } = sessionOf(butler);
  const tables = datastore.stores.filter(({ memory }) => memory === undefined).map((store) => store.ledgerName.table);
  const holdings = await (registry === undefined ? countByQueries(butler) : countHoldings(registry.context, tables));
  holdings.sort((a, b) => (a.type === b.type ? a.run < b.run : a.type < b.type) ? -1 : 1);
  return Object.freeze({
    registry: registry?.context.dialect.name ?? "server",
    holdings: Object.freeze(holdings.map((holding) => Object.freeze(holding))),
  });
}
