/** Records quanta, their inputs and their outputs. */
import { randomUuid } from "../../adapters/environment.ts";
import type { Catalog } from "../../datasets/catalog.ts";
import { type DatasetRef, describeDataset } from "../../datasets/dataset.ts";
import { toUuid } from "../../datasets/ids.ts";
import type { Quantum } from "../../datasets/quantum.ts";
import { type DataId, toKeyValue } from "../../dimensions/data_id.ts";
import {
  insertOutputs,
  insertQuanta,
  markUsed,
  quantaOf,
  readQuanta,
  readQuantumHeads,
} from "../../registry/provenance.ts";
import { ensureProvenanceTables, hasProvenanceTables } from "../../registry/provenance_tables.ts";
import type { Registry } from "../../registry/registry.ts";
import { fail, withContext } from "../../result/mod.ts";
import { type Butler, registryOf, writableRegistry } from "../session.ts";

/** A dataset's reference, or its UUID. */
export type DatasetName = DatasetRef | string;

/** A recorded quantum, or its UUID. */
export type QuantumName = Quantum | string;

/** One execution of a task, to be recorded. */
export interface NewQuantum {
  /** The name of the task. */
  readonly task: string;
  /** The run of its outputs, by default the butler's. It must exist. */
  readonly run?: string;
  /** What it works on. */
  readonly dataId?: DataId;
  /** The registered datasets that it may read. */
  readonly inputs?: readonly DatasetName[];
}

function idOf(name: DatasetName | QuantumName): string {
  const id = typeof name === "string" ? name : name?.id;
  return toUuid(id ?? fail("InvalidArgument", "a reference or a UUID is needed, as a put, a find or a query gives"));
}

/** The registered datasets of these names, each once. */
export async function requireDatasets(
  catalog: Catalog,
  names: readonly DatasetName[],
  action: string,
): Promise<DatasetRef[]> {
  if (!Array.isArray(names)) fail("InvalidArgument", `Cannot ${action}: expected a list of datasets`);
  const ids = [...new Set(names.map(idOf))];
  const refs = await catalog.datasetsById(ids);
  return ids.map((id) => refs.get(id) ?? fail("DatasetNotFound", `Cannot ${action}: dataset ${id} is not registered`));
}

function headOf(butler: Butler, { task, run = butler.run, dataId = {} }: NewQuantum): Omit<Quantum, "inputs"> {
  if (typeof task !== "string" || task === "" || task.includes("\0")) fail("InvalidArgument", "its task needs a name");
  if (run === undefined) fail("NoCollections", `no run was given for task "${task}", here or on opening`);
  const values = Object.entries(dataId).map(([name, value]) => [name, toKeyValue(butler.universe, name, value)]);
  return { id: randomUuid(), task, run, dataId: Object.freeze(Object.fromEntries(values)), outputs: [] };
}

async function insertChecked(butler: Butler, registry: Registry, given: readonly NewQuantum[]): Promise<Quantum[]> {
  const heads = given.map((quantum) => headOf(butler, quantum));
  for (const { name, type } of await registry.collections([...new Set(heads.map((head) => head.run))])) {
    if (type !== "RUN") fail("WrongCollectionType", `"${name}" is a ${type} collection, not a run`);
  }
  const inputIds = given.map(({ inputs = [] }) => [...new Set(inputs.map(idOf))]);
  const refs = await registry.datasetsById([...new Set(inputIds.flat())]);
  const typeOf = (id: string): string => refs.get(id)?.type ?? fail("DatasetNotFound", `input ${id} is not registered`);
  const quanta = heads.map((head, index) =>
    Object.freeze({ ...head, inputs: inputIds[index].map((id) => ({ id, type: typeOf(id), used: false })) })
  );
  await ensureProvenanceTables(registry.context);
  await insertQuanta(registry.context, quanta);
  return quanta;
}

/** Records quanta with their predicted inputs, all of them or none. */
export async function addQuanta(butler: Butler, quanta: readonly NewQuantum[]): Promise<Quantum[]> {
  const registry = writableRegistry(butler, "record a quantum");
  try {
    if (!Array.isArray(quanta) || quanta.some((quantum) => !Array.isArray(quantum?.inputs ?? []) || !quantum)) {
      fail("InvalidArgument", "expected { task, inputs }, with a list of datasets as inputs");
    }
    return quanta.length === 0 ? [] : await registry.transaction((inner) => insertChecked(butler, inner, quanta));
  } catch (thrown) {
    throw withContext("Cannot record a quantum", thrown);
  }
}

/** A quantum as it is recorded now. */
export async function findQuantum(registry: Registry, name: QuantumName): Promise<Quantum | undefined> {
  const id = idOf(name);
  return await hasProvenanceTables(registry.context) ? (await readQuanta(registry.context, [id]))[0] : undefined;
}

/** Marks predicted inputs as read, and gives the quantum as it then is. */
export function markInputsUsed(butler: Butler, name: QuantumName, inputs: readonly DatasetName[]): Promise<Quantum> {
  const action = "mark inputs as used";
  return writableRegistry(butler, action).transaction(async (registry) => {
    const quantum = await findQuantum(registry, name) ??
      fail("MissingRecord", `Cannot ${action}: quantum ${idOf(name)} is not recorded`);
    const predicted = new Set(quantum.inputs.map((input) => input.id));
    const refs = await requireDatasets(registry, inputs, action);
    const stray = refs.find((ref) => !predicted.has(ref.id));
    if (stray !== undefined) {
      fail("InvalidArgument", `Cannot ${action}: ${describeDataset(stray)} is not an input of "${quantum.task}"`);
    }
    await markUsed(registry.context, quantum.id, refs.map((ref) => ref.id));
    return (await readQuanta(registry.context, [quantum.id]))[0];
  });
}

/** Notes who produced datasets, in the transaction that has just registered them. */
export async function recordProducers(
  registry: Registry,
  outputs: readonly { readonly ref: DatasetRef; readonly producer?: QuantumName }[],
): Promise<void> {
  const produced = outputs.flatMap(({ ref, producer }) => producer === undefined ? [] : [{ ref, id: idOf(producer) }]);
  if (produced.length === 0) return;
  const ids = [...new Set(produced.map(({ id }) => id))];
  const heads = await hasProvenanceTables(registry.context) ? await readQuantumHeads(registry.context, ids) : [];
  const runs = new Map(heads.map(({ id, run }) => [id, run]));
  for (const { ref, id } of produced) {
    const run = runs.get(id) ?? fail("MissingRecord", `the producer of ${describeDataset(ref)} is not recorded`);
    if (run !== ref.run) fail("InvalidArgument", `the producer of ${describeDataset(ref)} belongs to run "${run}"`);
  }
  await insertOutputs(registry.context, produced.map(({ ref, id }) => [ref.id, id]));
}

/** The quanta that have a dataset as an output, or as a predicted input. */
export async function quantaWith(butler: Butler, role: "output" | "input", dataset: DatasetName): Promise<Quantum[]> {
  const action = "look up provenance";
  const registry = registryOf(butler, action);
  const [{ id }] = await requireDatasets(registry, [dataset], action);
  if (!await hasProvenanceTables(registry.context)) return [];
  return readQuanta(registry.context, await quantaOf(registry.context, role, [id]));
}
