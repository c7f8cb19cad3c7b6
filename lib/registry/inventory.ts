/** Counts datasets and their bytes inside the database. */
import type { RegistryContext } from "./context.ts";
import { identifier, join, raw, sql } from "./sql/fragment.ts";
import { tableExists } from "./sql/inspect.ts";

/** The datasets of one type in one run. */
export interface Holding {
  /** The name of the dataset type. */
  readonly type: string;
  /** The run. */
  readonly run: string;
  /** How many are registered. */
  readonly datasets: number;
  /** The recorded sizes of their files in every datastore, added up; undefined where a server has the records. */
  readonly bytes?: number;
}

/** The holdings, in no order. `recordTables` are the datastores' tables of files, which need not exist yet. */
export async function countHoldings(context: RegistryContext, recordTables: readonly string[]): Promise<Holding[]> {
  const { connection, layout } = context;
  const sizes = [raw("0")];
  for (const table of new Set(recordTables)) {
    if (!await tableExists(context, table)) continue;
    sizes.push(sql`
      COALESCE((SELECT SUM(r.file_size) FROM ${
      identifier(table)
    } r WHERE r.dataset_id = d.id AND r.file_size > 0), 0)`);
  }
  const run = identifier("d", layout.runColumn);
  const rows = await connection.all(sql`
    SELECT t.name, c.name, h.datasets, h.bytes FROM (
      SELECT d.dataset_type_id, ${run} AS run_key, COUNT(*) AS datasets, CAST(SUM(${
    join(sizes, " + ")
  }) AS BIGINT) AS bytes
      FROM dataset d GROUP BY d.dataset_type_id, ${run}
    ) h
    JOIN dataset_type t ON t.id = h.dataset_type_id
    JOIN collection c ON ${identifier("c", layout.collectionKey)} = h.run_key`);
  return rows.map(([type, run, datasets, bytes]) => ({
    type: type as string,
    run: run as string,
    datasets: Number(datasets),
    bytes: Number(bytes),
  }));
}
