/**
 * Which task made which dataset from which others. Record a quantum, pass it to `Butler.put` as `producer`, and follow
 * the lineage either way.
 * @module
 */
import { formatLineage as toText, type LineageFormat } from "../butler/provenance/format_lineage.ts";
import { type Lineage, lineage as follow, type LineageOptions } from "../butler/provenance/lineage.ts";
import * as quanta from "../butler/provenance/quanta.ts";
import type { DatasetName, NewQuantum, QuantumName } from "../butler/provenance/quanta.ts";
import { unlink as unlinkDatasets, type Unlinked, type UnlinkOptions } from "../butler/provenance/unlink.ts";
import { type Butler, registryOf } from "../butler/session.ts";
import type { Quantum } from "../datasets/quantum.ts";
import { attempt, type Effect, effect, type Result } from "../result/mod.ts";
import { checked, toList } from "./arguments.ts";
import * as Shapes from "./shapes.ts";

export type { LineageDirection } from "../butler/provenance/lineage.ts";
export type { QuantumInput } from "../datasets/quantum.ts";
export type { DatasetName, Lineage, LineageFormat, LineageOptions, NewQuantum, Quantum, QuantumName };
export type { Unlinked, UnlinkOptions };

/** Records one execution of a task with its predicted inputs. Pass the result to `Butler.put` as `producer`. */
export function addQuantum(butler: Butler, quantum: NewQuantum): Effect<Quantum> {
  return effect(async () => (await quanta.addQuanta(butler, [checked(quantum, Shapes.QUANTUM)]))[0]);
}

/** Records many quanta, all of them or none. */
export function addQuanta(butler: Butler, many: readonly NewQuantum[]): Effect<Quantum[]> {
  return effect(() => quanta.addQuanta(butler, toList(many, "a quantum").map((one) => checked(one, Shapes.QUANTUM))));
}

/** Notes that a quantum did read these of its predicted inputs, and gives the quantum as it then is. */
export function markInputsUsed(butler: Butler, quantum: QuantumName, inputs: readonly DatasetName[]): Effect<Quantum> {
  return effect(() => quanta.markInputsUsed(butler, quantum, inputs));
}

/** A quantum with its present inputs and outputs; undefined if it is not recorded, or went with its run. */
export function findQuantum(butler: Butler, quantum: QuantumName): Effect<Quantum | undefined> {
  return effect(() => quanta.findQuantum(registryOf(butler, "look up a quantum"), quantum));
}

/** The quantum that produced a dataset; undefined if it was stored without one. */
export function producerOf(butler: Butler, dataset: DatasetName): Effect<Quantum | undefined> {
  return effect(async () => (await quanta.quantaWith(butler, "output", dataset))[0]);
}

/** The quanta that have a dataset among their predicted inputs. */
export function consumersOf(butler: Butler, dataset: DatasetName): Effect<Quantum[]> {
  return effect(() => quanta.quantaWith(butler, "input", dataset));
}

/** What a dataset was made from, or what was made from it, step by step. */
export function lineage(butler: Butler, dataset: DatasetName, options: LineageOptions = {}): Effect<Lineage> {
  return effect(() => follow(butler, dataset, checked(options, Shapes.LINEAGE)));
}

/** A lineage as an indented tree, as JSON, or as a graph for Graphviz. The text ends in a line break. */
export function formatLineage(lineage: Lineage, format: LineageFormat = "tree"): Result<string> {
  return attempt(() => toText(lineage, format));
}

/** Drops datasets from collections, and removes those that no other collection holds, with their files. */
export function unlink(
  butler: Butler,
  datasets: readonly DatasetName[],
  options: UnlinkOptions = {},
): Effect<Unlinked> {
  return effect(() => unlinkDatasets(butler, datasets, checked(options, Shapes.UNLINK)));
}
