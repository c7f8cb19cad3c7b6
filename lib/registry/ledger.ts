/** A datastore's tables: its records of files, and the shared lists of what is stored and what is in the trash. */
import type { ArtifactRecord, Ledger, LedgerName } from "../datasets/ledger.ts";
import { isUuid } from "../datasets/ids.ts";
import { chunks, fail, isButlerError } from "../result/mod.ts";
import type { RegistryContext } from "./context.ts";
import { idRows } from "./dataset_lookup.ts";
import type { TypedColumn } from "./sql/dialect.ts";
import { decodeUuid } from "./sql/encoding.ts";
import { identifier, NOTHING, raw, type Sql, sql } from "./sql/fragment.ts";
import { CHUNK_ROWS, inChunks, insertRows, together } from "./sql/insert.ts";
import { tableExists } from "./sql/inspect.ts";
import type { Row } from "./sql/port.ts";

/** Runs a body as one atomic write, if writing is allowed. */
type Write = (body: (context: RegistryContext) => Promise<void>) => Promise<void>;

/** The component is part of the primary key, so a whole dataset has this for one. */
const NO_COMPONENT = "__NULL_STRING__";

const COLUMNS: readonly TypedColumn[] = [
  { name: "dataset_id", type: "uuid" },
  ...["component", "path", "formatter", "storage_class", "checksum"].map((name) => ({ name, type: "string" } as const)),
  { name: "file_size", type: "int" },
];
const SELECTED = raw(COLUMNS.map(({ name }) => `r.${name}`).join(", "));
const LOCATION: readonly TypedColumn[] = [{ name: "datastore_name", type: "string" }, COLUMNS[0]];

function toRow({ datasetId, component, path, formatter, storageClass, checksum, size }: ArtifactRecord): Row {
  return [datasetId, component ?? NO_COMPONENT, path, formatter, storageClass, checksum ?? null, size];
}

function toRecord([id, component, path, formatter, storageClass, checksum, size]: Row): ArtifactRecord {
  return {
    datasetId: decodeUuid(id),
    path: path as string,
    formatter: formatter as string,
    storageClass: storageClass as string,
    ...(component !== NO_COMPONENT && component !== null && { component: component as string }),
    ...(checksum !== null && { checksum: checksum as string }),
    size: Number(size ?? -1),
  };
}

/** Whether the record `r` names the file `s.path`, with any fragment or none. The range lets the index answer. */
function namesFile({ dialect }: RegistryContext): Sql {
  // Under a collation for a language, the last letter may sort after the last code point.
  const last = dialect.name === "sqlite"
    ? "s.path || '$'"
    : "GREATEST(s.path || '#zzzzzzzz', s.path || U&'#\\+10FFFF')";
  return raw(`r.path >= s.path AND r.path <= ${last}
    AND (r.path = s.path OR substr(r.path, 1, length(s.path) + 1) = s.path || '#')`);
}

/** The ledger of one datastore. `knownToExist` saves asking for its table before each call. */
export function makeLedger(context: RegistryContext, name: LedgerName, knownToExist: boolean, write: Write): Ledger {
  const { connection, dialect } = context;
  const table = identifier(name.table);
  const isOurs = sql`datastore_name = ${name.datastore}`;
  const trashed = sql`EXISTS (SELECT 1 FROM dataset_location_trash x WHERE x.dataset_id = r.dataset_id AND ${isOurs})`;
  const isAmong = (ids: readonly string[]): Sql => dialect.isIn(raw("dataset_id"), "uuid", ids);
  const batches = (ids: readonly string[]): string[][] => chunks(ids.filter(isUuid), CHUNK_ROWS);
  const exists = async (where: RegistryContext): Promise<boolean> =>
    knownToExist || await tableExists(where, name.table);

  async function recordsOf(ids: readonly string[], condition: Sql): Promise<ArtifactRecord[]> {
    if (!await exists(context)) return [];
    const rows = await inChunks([...new Set(ids)].filter(isUuid), (chunk) =>
      connection.all(sql`
        SELECT ${SELECTED} FROM ${idRows(context, chunk)} s
        ${dialect.orderedJoin} ${table} r ON r.dataset_id = s.id ${condition}`));
    return rows.map(toRecord);
  }

  async function insertRecords(tx: RegistryContext, records: readonly ArtifactRecord[]): Promise<void> {
    if (!await exists(tx)) await (await import("./schema/mod.ts")).ensureArtifactTable(tx, name.table);
    const ids = [...new Set(records.map(({ datasetId }) => datasetId))];
    await together([
      insertRows(tx, "dataset_location", LOCATION, ids.map((id) => [name.datastore, id])),
      insertRows(tx, name.table, COLUMNS, records.map(toRow)),
    ]);
  }

  async function explainRefusal(records: readonly ArtifactRecord[], thrown: unknown): Promise<never> {
    const action = `Cannot record files in datastore "${name.datastore}"`;
    if (isButlerError(thrown, "MissingRecord")) {
      fail("DatasetNotFound", `${action}: a dataset is not registered`, thrown);
    }
    if (!isButlerError(thrown, "Conflict")) throw thrown;
    const [taken] = await recordsOf(records.map(({ datasetId }) => datasetId), NOTHING);
    const reason = taken
      ? `dataset ${taken.datasetId} is stored already, as "${taken.path}"`
      : "a dataset is stored already";
    return fail("Conflict", `${action}: ${reason}`, thrown);
  }

  return {
    fetch: (ids) => recordsOf(ids, sql`WHERE NOT ${trashed}`),
    async *scan(): AsyncGenerator<ArtifactRecord[]> {
      if (!await exists(context)) return;
      for await (const rows of connection.stream(sql`SELECT ${SELECTED} FROM ${table} r WHERE NOT ${trashed}`)) {
        yield rows.map(toRecord);
      }
    },
    insert: (records) => write((tx) => insertRecords(tx, records)).catch((thrown) => explainRefusal(records, thrown)),
    update: (records) =>
      write(async (tx) => {
        for (const chunk of await exists(tx) ? chunks(records, CHUNK_ROWS) : []) {
          await tx.connection.run(sql`
            UPDATE ${table} AS r SET checksum = s.checksum, file_size = s.file_size
            FROM ${dialect.rows(COLUMNS, chunk.map(toRow))} s
            WHERE r.dataset_id = s.dataset_id AND r.component = s.component`);
        }
      }),
    async owners(paths) {
      if (!await exists(context)) return [];
      const rows = await inChunks([...new Set(paths)], (chunk) =>
        connection.all(sql`
          SELECT ${SELECTED}, ${trashed} FROM ${
          dialect.rows([{ name: "path", type: "string" }], chunk.map((path) => [path]))
        } s
          ${dialect.orderedJoin} ${table} r ON ${namesFile(context)}`));
      return rows.map((row) => ({ ...toRecord(row), trashed: Boolean(row[COLUMNS.length]) }));
    },
    moveToTrash: (ids) =>
      write(async (tx) => {
        for (const batch of batches(ids)) {
          const moved = await tx.connection.all(
            sql`DELETE FROM dataset_location WHERE ${isOurs} AND ${
              isAmong(batch)
            } RETURNING datastore_name, dataset_id`,
          );
          await insertRows(tx, "dataset_location_trash", LOCATION, moved, "skip");
        }
      }),
    async trash({ datasetIds: wanted, limit }) {
      const select = sql`SELECT dataset_id FROM dataset_location_trash WHERE ${isOurs}`;
      // Whoever empties the trash holds its rows, so that a second one cannot delete a file that was put meanwhile.
      const lock = dialect.name === "postgresql" && connection.inTransaction() ? raw("ORDER BY 1 FOR UPDATE") : NOTHING;
      const rows = wanted === undefined
        ? await connection.all(sql`${select} ${lock} ${limit === undefined ? NOTHING : sql`LIMIT ${limit}`}`)
        : await inChunks(
          wanted.filter(isUuid),
          (chunk) => connection.all(sql`${select} AND ${isAmong(chunk)} ${lock}`),
        );
      const datasetIds = rows.map(([id]) => decodeUuid(id));
      return { datasetIds, records: await recordsOf(datasetIds, sql`WHERE ${trashed}`) };
    },
    forget: (ids) =>
      write(async (tx) => {
        const hasRecords = await exists(tx);
        for (const batch of batches(ids)) {
          const emptied = await tx.connection.all(
            sql`DELETE FROM dataset_location_trash WHERE ${isOurs} AND ${isAmong(batch)} RETURNING dataset_id`,
          );
          if (hasRecords) {
            await tx.connection.run(sql`DELETE FROM ${table} WHERE ${isAmong(emptied.flat() as string[])}`);
          }
        }
      }),
  };
}
