/** Keeps PostgreSQL's planner informed of tables that one transaction fills, which autovacuum cannot see yet. */
import type { Database } from "./sql/connect.ts";
import { quote } from "./sql/fragment.ts";

const FEWEST_ROWS = 100;

/**
 * Analyses a dimension's table if this transaction has added most of its rows. Without statistics, the check of a foreign key can
 * take the index on `instrument` for the primary key, and then reads the whole table for each dataset. A role that does
 * not own the table, or finds another doing the same, goes on without.
 */
export async function refreshStatistics({ connection, dialect }: Database, table: string): Promise<void> {
  if (dialect.name !== "postgresql") return;
  // A block takes no parameters. The names of elements are letters, digits and underscores.
  await connection.runScript(`DO $$
    DECLARE
      target regclass := '${quote(table)}';
      added bigint := pg_stat_get_xact_tuples_inserted(target);
    BEGIN
      IF added < ${FEWEST_ROWS} THEN RETURN; END IF;
      IF added > 2 * (SELECT reltuples FROM pg_class WHERE oid = target)
        OR NOT EXISTS (SELECT FROM pg_stats WHERE schemaname = current_schema() AND tablename = '${table}')
      THEN ANALYZE (SKIP_LOCKED) ${quote(table)}; END IF;
    END $$`);
}
