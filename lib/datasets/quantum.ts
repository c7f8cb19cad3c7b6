import type { DataId } from "../dimensions/data_id.ts";

/** A dataset that a quantum was expected to read. */
export interface QuantumInput {
  /** Its UUID; undefined once the dataset has been removed. */
  readonly id: string | undefined;
  /** The name of its dataset type. */
  readonly type: string;
  /** Whether the task did read it. */
  readonly used: boolean;
}

/** One execution of a task, as it was recorded when this value was read. */
export interface Quantum {
  /** Its own UUID. */
  readonly id: string;
  /** The name of the task. */
  readonly task: string;
  /** The run that its outputs go to. */
  readonly run: string;
  /** What it worked on; empty if that was not given. */
  readonly dataId: DataId;
  /** Its predicted inputs, in the order given. */
  readonly inputs: readonly QuantumInput[];
  /** The UUIDs of the datasets that it produced, sorted. */
  readonly outputs: readonly string[];
}
