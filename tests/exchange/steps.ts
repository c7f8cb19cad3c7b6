// Our side of tests/reference/exchange_steps.py.
import { Butler, Provenance, run } from "../../mod.ts";
import * as Collections from "../../lib/api/collections.ts";
import { night } from "../support/repository.ts";

export const KINDS = [
  ...["put", "put", "put", "ingest", "tag", "untag", "certify", "certify", "decertify", "unstore", "purge"],
  ...["chain", "removeRun", "transfer", "transfer", "import", "zip"],
];

export interface Step {
  readonly kind: string;
  readonly run: string;
  readonly dataIds: readonly Record<string, string | number>[];
  readonly value: { readonly n: number };
  readonly days: readonly (number | null)[];
  readonly mode: "copy" | "move" | "hardlink";
  readonly path: string;
  readonly donor: string;
}

async function find(butler: Butler.Butler, step: Step) {
  const keys = step.dataIds.map((dataId) => ({ type: "flat", dataId }));
  return (await run(Butler.findMany(butler, keys, { collections: [step.run] }))).filter((ref) => ref !== undefined);
}

async function perform(butler: Butler.Butler, donor: Butler.Butler, step: Step, inputs: Butler.DatasetRef[]) {
  const { kind, dataIds, value, path } = step;
  const [begin, end] = step.days.map((day) => day === null ? null : night(day));
  if (kind === "put" || kind === "ingest") await run(Collections.register(butler, step.run));
  switch (kind) {
    case "put": {
      const producer = await run(Provenance.addQuantum(butler, { task: "step", run: step.run, inputs }));
      const items = dataIds.map((dataId) => ({ type: "flat", dataId, value }));
      return Butler.putMany(butler, items, { run: step.run, producer });
    }
    case "ingest": {
      const isNew = (await find(butler, { ...step, dataIds: [dataIds[0]] })).length === 0;
      const files = isNew ? [{ path, type: "flat", dataId: dataIds[0] }] : [];
      return Butler.ingest(butler, files, { run: step.run, transfer: step.mode });
    }
    case "tag":
      return Collections.associate(butler, "tagged", await find(butler, step));
    case "untag":
      return Butler.pruneDatasets(butler, await find(butler, step), { tags: ["tagged"] });
    case "certify":
      return Collections.certify(butler, "calib", await find(butler, step), { begin, end });
    case "decertify":
      return Collections.decertify(butler, "calib", "flat", { begin, end }, { dataIds });
    case "unstore":
      return Butler.pruneDatasets(butler, await find(butler, step), { disassociate: false, unstore: true });
    case "purge":
      return Butler.pruneDatasets(butler, await find(butler, step), { unstore: true, purge: true });
    case "chain":
      return Collections.prependChain(butler, "chain", step.run);
    case "removeRun":
      return Butler.removeRuns(butler, step.run, { unlinkFromChains: true });
    case "transfer":
      return Butler.transferFrom(butler, donor, await find(donor, step));
    case "import":
      return Butler.importDatasets(butler, { directory: path, transfer: "copy" });
    default:
      return Butler.ingestZip(butler, path, { transfer: "copy" });
  }
}

const memberships = (butler: Butler.Butler) => run(Collections.associations(butler, "flat", { collections: "*" }));

/** Tells whether the step was accepted. A put records every dataset there is as an input, to load the foreign keys. */
export async function apply(butler: Butler.Butler, donor: Butler.Butler, step: Step) {
  try {
    const inputs = (await memberships(butler)).map(({ ref }) => ref);
    await run<unknown>(await perform(butler, donor, step, inputs));
    return "done";
  } catch (thrown) {
    const { kind } = thrown as { kind?: string };
    if (kind !== "Conflict" && kind !== "MissingCollection") throw thrown;
    return `refused: ${kind}`;
  }
}

/** One line for each collection, dataset and membership. */
export async function contents(butler: Butler.Butler) {
  const lines = (await run(Collections.query(butler))).map(({ type, name, children }) => `${type} ${name} ${children}`);
  for (const { ref, collection, timespan } of await memberships(butler)) {
    let line = `${collection} has ${ref.run}/${ref.dataId.detector}`;
    if (timespan) line += ` in ${timespan.begin}-${timespan.end}`;
    if (collection === ref.run) {
      const isStored = await run(Butler.exists(butler, ref));
      line += ` = ${isStored ? (await run(Butler.get<{ n: number }>(butler, ref))).n : "unstored"}`;
    }
    lines.push(line);
  }
  return lines.sort();
}
