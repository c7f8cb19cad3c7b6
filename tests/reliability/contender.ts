// One of several writers that start together. `contend` in tests/reference/reliability.py takes the same steps.
import { Butler, Collections, run } from "../../mod.ts";
import type { Effect } from "../../mod.ts";

/** The detectors that every writer wants, and those that only this one does. */
export interface Plan {
  readonly contested: readonly number[];
  readonly own: readonly number[];
}

async function wins(action: Effect<unknown>) {
  const result = await action();
  if (result._tag === "Left" && result.left.kind !== "Conflict") throw result.left;
  return result._tag === "Right";
}

async function contend(root: string, me: number, plan: Plan) {
  await using butler = await run(Butler.open(root, { writable: true }));
  const put = (detector: number, into: string) =>
    Butler.put(butler, "bias", { instrument: "Cam", detector }, { by: me }, { run: into });
  await run(Collections.register(butler, "shared"));
  const bias = { name: "bias", dimensions: ["detector"], storageClass: "StructuredDataDict", isCalibration: true };
  await run(Butler.registerDatasetType(butler, bias));
  await run(Collections.register(butler, "chain", "CHAINED"));
  await run(Collections.register(butler, "calib", "CALIBRATION"));
  await run(Collections.register(butler, `own${me}`));
  await run(Collections.prependChain(butler, "chain", `own${me}`));
  const won = [];
  for (const detector of plan.contested) if (await wins(put(detector, "shared"))) won.push(detector);
  const refs = await Promise.all(plan.own.map((detector) => run(put(detector, "shared"))));
  await run(Collections.certify(butler, "calib", refs, {}));
  return { won, certified: await wins(Collections.certify(butler, "calib", await run(put(0, `own${me}`)), {})) };
}

if (import.meta.main) {
  console.log("ready");
  const [root, me, plan] = await new Response(Deno.stdin.readable).json();
  console.log(JSON.stringify(await contend(root, me, plan)));
}
