/** Reads and writes quanta. Writes need the context of a transaction; reads need the tables to exist. */
import type { Quantum } from "../datasets/quantum.ts";
import type { DataId } from "../dimensions/data_id.ts";
import { formatJson, parseJson } from "../text/json.ts";
import type { RegistryContext } from "./context.ts";
import type { TypedColumn } from "./sql/dialect.ts";
import { decodeUuid, type ValueType } from "./sql/encoding.ts";
import { identifier, raw, type Sql, sql } from "./sql/fragment.ts";
import type { Row } from "./sql/port.ts";
import type { StoredDatasetType } from "./stored_types.ts";

function columns(types: Record<string, ValueType>): TypedColumn[] {
  return Object.entries(types).map(([name, type]) => ({ name, type }));
}

function among({ dialect }: RegistryContext, column: string, ids: readonly string[]): Sql {
  return dialect.isIn(raw(column), "uuid", ids);
}

/** Stores quanta, whose runs and inputs exist, with no outputs yet. */
export async function insertQuanta(context: RegistryContext, quanta: readonly Quantum[]): Promise<void> {
  const { connection, dialect, layout } = context;
  const heads = dialect.rows(
    columns({ id: "uuid", task: "string", run: "string", data_id: "string" }),
    quanta.map(({ id, task, run, dataId }) => [id, task, run, formatJson(dataId)]),
  );
  await connection.run(sql`
    INSERT INTO provenance_quantum (id, task, run, data_id)
    SELECT r.id, r.task, (SELECT ${
    identifier("c", layout.collectionKey)
  } FROM collection c WHERE c.name = r.run), r.data_id
    FROM ${heads} r`);
  const inputs = quanta.flatMap(({ id, inputs }) => inputs.map((input, at): Row => [id, at, input.id!, input.type]));
  if (inputs.length === 0) return;
  const rows = dialect.rows(columns({ quantum: "uuid", at: "int", dataset: "uuid", type: "string" }), inputs);
  await connection.run(sql`
    INSERT INTO provenance_input (quantum_id, position, dataset_id, dataset_type, used)
    SELECT r.quantum, r.at, r.dataset, r.type, FALSE FROM ${rows} r`);
}

/** Records the quantum that produced each dataset. */
export async function insertOutputs(
  { connection, dialect }: RegistryContext,
  outputs: readonly (readonly [dataset: string, quantum: string])[],
): Promise<void> {
  const rows = dialect.rows(columns({ dataset: "uuid", quantum: "uuid" }), outputs);
  await connection.run(
    sql`INSERT INTO provenance_output (dataset_id, quantum_id) SELECT dataset, quantum FROM ${rows} r`,
  );
}

/** Marks inputs of a quantum as used. */
export async function markUsed(context: RegistryContext, quantum: string, datasets: readonly string[]): Promise<void> {
  await context.connection.run(sql`
    UPDATE provenance_input SET used = TRUE
    WHERE ${among(context, "quantum_id", [quantum])} AND ${among(context, "dataset_id", datasets)}`);
}

/** The recorded ones among these quanta, without their inputs and outputs. */
export async function readQuantumHeads(
  context: RegistryContext,
  ids: readonly string[],
): Promise<Omit<Quantum, "inputs" | "outputs">[]> {
  const rows = await context.connection.all(sql`
    SELECT q.id, q.task, c.name, q.data_id FROM provenance_quantum q
    ${context.dialect.orderedJoin} collection c ON ${identifier("c", context.layout.collectionKey)} = q.run
    WHERE ${among(context, "q.id", ids)} ORDER BY q.id`);
  return rows.map(([id, task, run, dataId]) => ({
    id: decodeUuid(id),
    task: task as string,
    run: run as string,
    dataId: Object.freeze(parseJson(dataId as string) as DataId),
  }));
}

/** The recorded ones among these quanta, in the order of their IDs. */
export async function readQuanta(context: RegistryContext, ids: readonly string[]): Promise<Quantum[]> {
  if (ids.length === 0) return [];
  const byQuantum = async (select: string, order: string): Promise<Map<string, Row[]>> => {
    const query = sql`${raw(select)} WHERE ${among(context, "quantum_id", ids)} ORDER BY ${raw(order)}`;
    return Map.groupBy(await context.connection.all(query), ([id]) => decodeUuid(id));
  };
  const heads = await readQuantumHeads(context, ids);
  const inputs = await byQuantum("SELECT quantum_id, dataset_id, dataset_type, used FROM provenance_input", "position");
  const outputs = await byQuantum("SELECT quantum_id, dataset_id FROM provenance_output", "dataset_id");
  return heads.map((head) =>
    Object.freeze({
      ...head,
      inputs: (inputs.get(head.id) ?? []).map(([, id, type, used]) => {
        return { id: id === null ? undefined : decodeUuid(id), type: type as string, used: Boolean(used) };
      }),
      outputs: (outputs.get(head.id) ?? []).map(([, id]) => decodeUuid(id)),
    })
  );
}

/** The IDs of the quanta that have one of these datasets as an output, as an input, or as an input that was used. */
export async function quantaOf(
  context: RegistryContext,
  role: "output" | "input" | "used",
  datasets: readonly string[],
): Promise<string[]> {
  const rows = await context.connection.all(sql`
    SELECT DISTINCT quantum_id FROM ${raw(role === "output" ? "provenance_output" : "provenance_input")}
    WHERE ${among(context, "dataset_id", datasets)} ${raw(role === "used" ? "AND used" : "")}`);
  return rows.map(([id]) => decodeUuid(id));
}

/**
 * Pairs of a dataset and a collection that holds it, its run among them. Until the transaction ends, no other writer
 * can add one of these datasets to a collection.
 */
export async function lockHolders(
  context: RegistryContext,
  { tagsTable, calibsTable }: StoredDatasetType,
  datasets: readonly string[],
): Promise<[dataset: string, collection: string][]> {
  const { connection, dialect, layout } = context;
  if (dialect.name === "postgresql") {
    await connection.all(sql`SELECT 1 FROM dataset WHERE ${among(context, "id", datasets)} ORDER BY id FOR UPDATE`);
  }
  const found: Row[][] = [];
  for (const table of calibsTable === undefined ? [tagsTable] : [tagsTable, calibsTable]) {
    found.push(
      await connection.all(sql`
        SELECT t.dataset_id, c.name FROM ${identifier(table)} t ${dialect.orderedJoin} collection c
        ON ${identifier("c", layout.collectionKey)} = ${identifier("t", layout.collectionColumn)}
        WHERE ${among(context, "t.dataset_id", datasets)}`),
    );
  }
  return found.flat().map(([id, name]) => [decodeUuid(id), name as string]);
}
