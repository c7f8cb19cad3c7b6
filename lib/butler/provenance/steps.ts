/** One step of a lineage, cut to a size. A calibration may have a million descendants. */
import type { Quantum } from "../../datasets/quantum.ts";
import { quantaOf, readQuanta } from "../../registry/provenance.ts";
import { hasProvenanceTables } from "../../registry/provenance_tables.ts";
import { type Butler, registryOf } from "../session.ts";

/** The first quanta that have a dataset as an output or as an input, and how many there are in all. */
export async function firstQuantaWith(
  butler: Butler,
  role: "output" | "input",
  dataset: string,
  most: number,
): Promise<{ quanta: Quantum[]; total: number }> {
  const { context } = registryOf(butler, "follow a lineage");
  const ids = await hasProvenanceTables(context) ? await quantaOf(context, role, [dataset]) : [];
  return { quanta: await readQuanta(context, ids.slice(0, most)), total: ids.length };
}
