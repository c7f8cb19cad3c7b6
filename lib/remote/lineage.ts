/** Provenance through a server. The route is our own: the reference keeps none. */
import type { DatasetRef } from "../datasets/dataset.ts";
import type { Quantum } from "../datasets/quantum.ts";
import type { DataId } from "../dimensions/data_id.ts";
import { fail, isButlerError } from "../result/mod.ts";
import type { Connection } from "./connection.ts";
import { type Fields, text, texts } from "./wire/client_values.ts";

/** Which lineage is wanted. */
export interface LineageQuestion {
  readonly id: string;
  readonly direction: string;
  /** Null for no limit. */
  readonly depth: number | null;
  readonly usedOnly: boolean;
}

/** Gives the datasets and the quanta of a lineage. */
export type LineageSource = (
  question: LineageQuestion,
  signal?: AbortSignal,
) => Promise<{ readonly datasets: readonly DatasetRef[]; readonly quanta: readonly Quantum[] }>;

function decodeRef({ id, type, dataId, run }: Fields): DatasetRef {
  return Object.freeze({
    id: text(id),
    type: text(type),
    dataId: Object.freeze({ ...dataId as DataId }),
    run: text(run),
  });
}

function decodeQuantum({ id, task, run, dataId, inputs, outputs }: Fields): Quantum {
  return Object.freeze({
    id: text(id),
    task: text(task),
    run: text(run),
    dataId: Object.freeze({ ...dataId as DataId }),
    inputs: (inputs as Fields[]).map(({ id, type, used }) => (
      { id: id ? text(id) : undefined, type: text(type), used: used === true }
    )),
    outputs: texts(outputs),
  });
}

/** Asks a server for lineages. */
export function servedLineage(connection: Connection): LineageSource {
  const decode = ({ datasets, quanta }: Record<string, Fields[]>): Awaited<ReturnType<LineageSource>> => ({
    datasets: datasets.map(decodeRef),
    quanta: quanta.map(decodeQuantum),
  });
  return (body, signal) =>
    connection.ask({ path: "lineage", body, signal, decode }).catch((thrown) => {
      if (!isButlerError(thrown, "NotFound")) throw thrown;
      return fail("Unsupported", `Cannot follow a lineage: only a server that "butler serve" runs offers that`, thrown);
    });
}
