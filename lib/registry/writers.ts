/** Other writers' open transactions. Both programs give a file its name only inside the one that records it. */
import { nowMilliseconds, sleep } from "../adapters/environment.ts";
import { checkAborted } from "../result/mod.ts";
import type { RegistryContext } from "./context.ts";
import { identifier, join, raw, sql } from "./sql/fragment.ts";

const PAUSE_MILLISECONDS = 10;

async function openWrites({ connection }: RegistryContext): Promise<string[]> {
  if (connection.openWrites) return await connection.openWrites();
  const rows = await connection.all(raw(`
    SELECT DISTINCT l.virtualtransaction FROM pg_locks l JOIN pg_class c ON c.oid = l.relation
    WHERE l.database = (SELECT oid FROM pg_database WHERE datname = current_database())
      AND c.relnamespace = (SELECT relnamespace FROM pg_class WHERE oid = 'dataset'::regclass)
      AND l.mode IN ('RowShareLock', 'RowExclusiveLock')`));
  return rows.flat() as string[];
}

/** Waits until the write transactions that are open now have ended, and tells whether they did in time. */
export async function outlastWriters(
  context: RegistryContext,
  seconds: number,
  signal?: AbortSignal,
): Promise<boolean> {
  const deadline = nowMilliseconds() + seconds * 1000;
  let waiting = await openWrites(context);
  while (waiting.length > 0 && nowMilliseconds() < deadline) {
    checkAborted(signal);
    await sleep(PAUSE_MILLISECONDS);
    const open = await openWrites(context);
    waiting = waiting.filter((name) => open.includes(name));
  }
  return waiting.length === 0;
}

/** Keeps other writers out of some tables until this transaction ends. On SQLite they are out already. */
export async function shutOutWriters(
  { connection, dialect }: RegistryContext,
  tables: readonly string[],
): Promise<void> {
  if (dialect.name === "sqlite") return;
  await connection.run(sql`LOCK TABLE ${join(tables.map((name) => identifier(name)))} IN SHARE ROW EXCLUSIVE MODE`);
}

/** Whether this transaction still has its locks. A server gives them up unasked, when a statement or the link fails. */
export function holdsLocks({ connection }: RegistryContext): Promise<boolean> {
  return connection.all(raw("SELECT 1")).then(() => connection.inTransaction(), () => false);
}
