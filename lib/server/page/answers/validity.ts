/** When calibrations are valid. */
import { collectQuery } from "../../../butler/query/mod.ts";
import { entryName } from "../../../butler/defaults.ts";
import { sessionOf } from "../../../butler/session.ts";
import { escapeGlob } from "../../../text/glob.ts";
import { formatTimespan, isEmptyTimespan, MAX_TIME, MIN_TIME, type Timespan } from "../../../time/mod.ts";
import type { Call } from "../../route.ts";
import type { Lane, Validity } from "../replies.ts";
import { datasetOf, labelOf } from "./common.ts";
import { literally, type Scope, scopeOf } from "./scope.ts";

const MOST_RANGES = 1000;

function toMilliseconds(time: bigint): number | undefined {
  return time === MIN_TIME || time === MAX_TIME ? undefined : Number(time / 1_000_000n);
}

async function validityIn({ butler, type, group, options }: Scope): Promise<Validity> {
  const names = options.collections.map((entry) => escapeGlob(entryName(entry)));
  const timed = await sessionOf(butler).catalog.collections(names, { flatten: true, types: ["CALIBRATION"] });
  if (timed.length === 0 || !type.isCalibration) return { lanes: [], isCut: false };
  const [id, run, collection, timespan] = ["dataset_id", "run", "collection", "timespan"].map((field) =>
    `${type.name}.${field}`
  );
  const rows = await collectQuery(butler, {
    ...options,
    kind: "rows",
    columns: [...group.required, id, run, collection, timespan],
    datasets: type.name,
    collections: timed.map(({ name }) => literally(name)),
    findFirst: false,
    orderBy: [collection, ...group.required, `${timespan}.begin`],
    limit: MOST_RANGES + 1,
  });
  const shown = rows.slice(0, MOST_RANGES).filter((row) => !isEmptyTimespan(row[timespan] as Timespan));
  const byLane = Map.groupBy(shown, (row) => `${row[collection]}\0${labelOf(row, group.required)}`);
  // A governor that is the same in every lane would only take room.
  const differs = (name: string): boolean => shown.some((row) => row[name] !== shown[0][name]);
  const telling = group.required.filter((name) => !group.governors.includes(name) || differs(name));
  const lanes = Array.from(byLane.values(), (members): Lane => ({
    collection: String(members[0][collection]),
    label: labelOf(members[0], telling.length > 0 ? telling : group.required),
    ranges: members.map((row) => {
      const span = row[timespan] as Timespan;
      const [begin, end] = [span.begin, span.end].map(toMilliseconds);
      return { id: String(row[id]), run: String(row[run]), text: formatTimespan(span), begin, end };
    }),
  }));
  return { lanes, isCut: rows.length > MOST_RANGES };
}

export async function validityOfResults(call: Call): Promise<Validity> {
  return validityIn(await scopeOf(call, "CALIBRATION"));
}

/** The ranges of a dataset, among those of the others with its type and data ID. */
export async function validityOfDataset(call: Call): Promise<Validity> {
  const { ref } = await datasetOf(call);
  const scope = await scopeOf({ ...call, query: new URLSearchParams({ type: ref.type }) }, "CALIBRATION");
  return validityIn({ ...scope, options: { ...scope.options, dataId: ref.dataId } });
}
