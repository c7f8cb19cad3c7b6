/** The tables that say which task made which dataset from which others. The reference knows nothing of them. */
import type { RegistryContext } from "./context.ts";
import { raw } from "./sql/fragment.ts";
import { tableExists } from "./sql/inspect.ts";

// Any number serves, as long as all our processes take the same one.
const CREATION_LOCK = 7_206_531_019;

/** Each comes after those that it refers to. */
export const PROVENANCE_TABLES: readonly string[] = ["provenance_quantum", "provenance_input", "provenance_output"];

/** Whether any quantum was ever recorded here. */
export function hasProvenanceTables(context: RegistryContext): Promise<boolean> {
  return tableExists(context, "provenance_output");
}

/** Makes the tables unless they exist. Every foreign key cascades or sets null, so none blocks a delete. */
export async function ensureProvenanceTables(context: RegistryContext): Promise<void> {
  if (await hasProvenanceTables(context)) return;
  const { connection, dialect, layout } = context;
  // Two PostgreSQL sessions that create one table at once collide, even with IF NOT EXISTS.
  if (dialect.name === "postgresql") await connection.all(raw(`SELECT 1 FROM pg_advisory_xact_lock(${CREATION_LOCK})`));
  const uuid = dialect.name === "sqlite" ? "CHAR(32)" : "UUID";
  const quantum = `quantum_id ${uuid} NOT NULL REFERENCES provenance_quantum (id) ON DELETE CASCADE`;
  const statements = [
    `CREATE TABLE IF NOT EXISTS provenance_quantum (
      id ${uuid} NOT NULL PRIMARY KEY,
      task TEXT NOT NULL,
      run ${layout.collectionKeyType === "int" ? "BIGINT" : "TEXT"} NOT NULL
        REFERENCES run (${layout.collectionKey}) ON DELETE CASCADE,
      data_id TEXT NOT NULL)`,
    `CREATE TABLE IF NOT EXISTS provenance_input (
      ${quantum},
      position BIGINT NOT NULL,
      dataset_id ${uuid} REFERENCES dataset (id) ON DELETE SET NULL,
      dataset_type TEXT NOT NULL,
      used BOOLEAN NOT NULL,
      PRIMARY KEY (quantum_id, position))`,
    `CREATE TABLE IF NOT EXISTS provenance_output (
      dataset_id ${uuid} NOT NULL PRIMARY KEY REFERENCES dataset (id) ON DELETE CASCADE,
      ${quantum})`,
    // Without these, each delete of a run, a dataset or a quantum would scan a table.
    "CREATE INDEX IF NOT EXISTS provenance_quantum_run ON provenance_quantum (run)",
    "CREATE INDEX IF NOT EXISTS provenance_input_dataset ON provenance_input (dataset_id, quantum_id)",
    "CREATE INDEX IF NOT EXISTS provenance_output_quantum ON provenance_output (quantum_id)",
  ];
  await connection.runScript(statements.join(";"));
}
