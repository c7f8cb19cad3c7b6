// The writes that are killed, failed and interrupted. All but one are command lines, so that "again" means the same.
import * as Butler from "../../lib/api/butler.ts";
import type { Io } from "../../lib/cli/io.ts";
import { main } from "../../lib/cli/main.ts";

/** The repository that is written to, and a local folder with the inputs. */
export interface Place {
  readonly root: string;
  readonly scratch: string;
}

export interface Operation {
  /** Gives an exit status. */
  perform(place: Place, io: Io): Promise<number>;
  /** The detectors whose datasets it adds or removes. */
  readonly detectors: readonly number[];
  /** What there is beforehand: nothing of the run, the empty run, or the run with the datasets. */
  readonly before: "nothing" | "run" | "datasets";
  /** Whether it removes the files in `inputs`. */
  readonly moves?: boolean;
  /** Whether its datasets are committed one by one. */
  readonly isPiecemeal?: boolean;
}

export const RUN = "u/new";
export const TYPE = "measured";
export const DETECTORS = [4, 5, 6];

export const valueFor = (detector: number) => ({ detector, note: "x".repeat(100 * detector) });

/** Puts one dataset and then the others at once, and prints the ID of each as soon as it is acknowledged. */
async function putEach({ root }: Place, io: Io) {
  const signal = io.catchInterrupts();
  const opened = await Butler.open(root, { run: RUN, env: io.env })();
  if (opened._tag === "Left") return io.err.write(opened.left.message), 1;
  await using butler = opened.right;
  const put = async (detector: number, options?: Butler.PutOptions) => {
    const result = await Butler.put(butler, TYPE, { instrument: "Cam", detector }, valueFor(detector), options)();
    if (result._tag === "Right") io.out.write(`${result.right.id}\n`);
    else io.err.write(`${result.left.kind}: ${result.left.message}\n`);
    return result._tag === "Right" ? 0 : result.left.kind === "Aborted" ? 130 : 1;
  };
  const first = await put(DETECTORS[0], { signal });
  return first === 130 ? first : Math.max(first, ...await Promise.all(DETECTORS.slice(1).map((id) => put(id))));
}

function command(line: string, before: Operation["before"], more: Partial<Operation> = {}): Operation {
  const perform = ({ root, scratch }: Place, io: Io) =>
    main(line.split(" ").map((word) => word.replace("REPO", root).replace("./", `${scratch}/`)), io);
  return { perform, before, detectors: DETECTORS, ...more };
}

export const OPERATIONS: Readonly<Record<string, Operation>> = {
  "put": command(`put REPO ${TYPE} ${RUN} ./value.json instrument=Cam detector=4`, "run", { detectors: [4] }),
  "concurrent puts": { perform: putEach, before: "run", detectors: DETECTORS, isPiecemeal: true },
  "ingest by copy": command(`ingest-files REPO ${TYPE} ${RUN} ./table.csv -t copy`, "run"),
  "ingest by move": command(`ingest-files REPO ${TYPE} ${RUN}/moved ./table.csv -t move`, "run", { moves: true }),
  "import by copy": command("import REPO ./inputs -t copy", "nothing"),
  "import by move": command("import REPO ./inputs -t move", "nothing", { moves: true }),
  "transfer": command(`transfer-datasets ./source REPO -d ${TYPE} -t copy --register-dataset-types`, "nothing"),
  "prune": command(`prune-datasets REPO --purge ${RUN} --quiet`, "datasets"),
  "remove runs": command(`remove-runs REPO ${RUN} --no-confirm`, "datasets"),
};
