/** Compares collection summaries with what the collections hold, and lists the trash. */
import type { LedgerName } from "../datasets/ledger.ts";
import { atomically, type RegistryContext } from "./context.ts";
import { decodeUuid } from "./sql/encoding.ts";
import { identifier, join, raw, type Sql, sql } from "./sql/fragment.ts";
import { storedDatasetTypes } from "./stored_types.ts";
import { governorNames } from "./summaries.ts";
import { shutOutWriters } from "./writers.ts";

/** One entry that a collection's summary lacks, or has without need. */
export interface SummaryFault {
  readonly collection: string;
  /** `dataset_type`, or a governor dimension. */
  readonly part: string;
  readonly value: string;
  readonly isSurplus: boolean;
}

/** One summary table, with queries for the pairs of `owner` and `entry` that it lacks and that it need not have. */
interface Part {
  readonly name: string;
  readonly table: Sql;
  readonly columns: Sql;
  readonly lacking: Sql;
  readonly surplus: Sql;
}

const TYPES = "dataset_type";

function partNames({ universe }: RegistryContext): string[] {
  return [TYPES, ...governorNames(universe)];
}

async function partsOf(context: RegistryContext): Promise<Part[]> {
  const types = await storedDatasetTypes(context);
  const owner = raw(context.layout.collectionColumn);
  return partNames(context).map((name) => {
    const [table, entry] = [`collection_summary_${name}`, name === TYPES ? "dataset_type_id" : name].map((text) =>
      identifier(text)
    );
    const pairs = (from: Sql): Sql => sql`SELECT DISTINCT ${owner} AS owner, ${entry} AS entry FROM ${from}`;
    const holders = types.filter(({ group }) => name === TYPES || group.required.includes(name))
      .flatMap(({ tagsTable, calibsTable }) => [tagsTable, calibsTable ?? tagsTable]);
    const each = [sql`${pairs(table)} WHERE 1 = 0`, ...[...new Set(holders)].map((from) => pairs(identifier(from)))];
    const held = sql`SELECT owner, entry FROM (${join(each, " UNION ")}) held`;
    return {
      name,
      table,
      columns: sql`${owner}, ${entry}`,
      lacking: sql`${held} EXCEPT ${pairs(table)}`,
      surplus: sql`${pairs(table)} EXCEPT ${held}`,
    };
  });
}

/** What the summaries lack, and what they have without need. Each comparison is one statement, and so one moment. */
export async function findSummaryFaults(context: RegistryContext, withSurplus: boolean): Promise<SummaryFault[]> {
  const faults: SummaryFault[] = [];
  const key = identifier("c", context.layout.collectionKey);
  const typeCount = (await storedDatasetTypes(context)).length;
  for (const { name: part, lacking, surplus } of await partsOf(context)) {
    const value = raw(part === TYPES ? "(SELECT name FROM dataset_type WHERE id = f.entry)" : "f.entry");
    for (const isSurplus of withSurplus ? [false, true] : [false]) {
      const rows = await context.connection.all(sql`
        SELECT c.name, ${value} FROM (${isSurplus ? surplus : lacking}) f
        JOIN collection c ON ${key} = f.owner ORDER BY 1, 2`);
      for (const [name, entry] of rows) faults.push({ collection: `${name}`, part, value: `${entry}`, isSurplus });
    }
  }
  // A type that was registered meanwhile may have a table that was left out.
  const isSound = !faults.some(({ isSurplus }) => isSurplus) ||
    (await storedDatasetTypes(context)).length === typeCount;
  return isSound ? faults : findSummaryFaults(context, withSurplus);
}

/** Makes every summary say exactly what its collection holds. */
export function rebuildSummaries(context: RegistryContext): Promise<void> {
  return atomically(context, async (tx) => {
    await shutOutWriters(tx, partNames(tx).map((name) => `collection_summary_${name}`));
    for (const { table, columns, lacking, surplus } of await partsOf(tx)) {
      await tx.connection.run(sql`INSERT INTO ${table} (${columns}) ${lacking}`);
      await tx.connection.run(sql`DELETE FROM ${table} WHERE (${columns}) IN (${surplus})`);
    }
    tx.connection.forget();
  });
}

/** The IDs of the datasets in a datastore's trash. */
export async function trashedIds({ connection }: RegistryContext, { datastore }: LedgerName): Promise<string[]> {
  const rows = await connection.all(
    sql`SELECT dataset_id FROM dataset_location_trash WHERE datastore_name = ${datastore}`,
  );
  return rows.map(([id]) => decodeUuid(id));
}
