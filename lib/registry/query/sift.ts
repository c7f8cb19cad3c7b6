/** What SQL cannot do: exact tests of regions, and all that has to come after them. */
import type { DataIdValue } from "../../dimensions/data_id.ts";
import { formatDataId } from "../../dimensions/data_id.ts";
import type { Plan } from "../../query/plan.ts";
import { hasCalibrations, type Search } from "../../query/searches.ts";
import { columnName } from "../../query/walk.ts";
import { fail } from "../../result/mod.ts";
import { type Region, regionsOverlap } from "../../sky/mod.ts";
import type { RegistryContext } from "../context.ts";
import type { Row } from "../sql/port.ts";
import { offsetAfter, offsetOf } from "./cells.ts";
import { type LookUp, makeLookUp } from "./lookup.ts";

type Batches = AsyncIterable<Row[]>;

const BATCH_SIZE = 2000;
const LONGEST_BATCH = 16_000;

function keyOf(row: Row, width: number): string {
  const parts = new Array<unknown>(width);
  // Joining would write null as empty text.
  for (let at = 0; at < width; at++) parts[at] = row[at] ?? "\x01";
  return parts.join("\0");
}

/** Each batch costs a query for the regions that it lacks, so they are made longer as a search goes on. */
async function* lengthening(batches: Batches): Batches {
  let [held, wanted]: [Row[], number] = [[], 1];
  for await (const rows of batches) {
    if ((held = held.concat(rows)).length < wanted) continue;
    yield held;
    [held, wanted] = [[], Math.min(2 * held.length, LONGEST_BATCH)];
  }
  if (held.length > 0) yield held;
}

async function* overlapping(context: RegistryContext, plan: Plan, batches: Batches): Batches {
  const regionsOf = (element: string): LookUp =>
    makeLookUp(context, plan, { element, columns: [{ kind: "field", element, field: "region" }] });
  const tests = plan.regionTests.map(({ element, other }) => ({
    own: regionsOf(element),
    other: typeof other === "string" ? regionsOf(other) : other,
  }));
  for await (let rows of tests.length > 0 ? lengthening(batches) : batches) {
    for (const { own, other } of tests) {
      const regions = await own(rows);
      const others = typeof other === "function" ? await other(rows) : undefined;
      rows = rows.filter((_, position) => {
        const a = regions[position][0] as Region | null;
        const b = (others === undefined ? other : others[position][0]) as Region | null;
        return Boolean(a && b && regionsOverlap(a, b));
      });
    }
    yield rows;
  }
}

async function* withoutRepeats(width: number, batches: Batches): Batches {
  const seen = new Set<string>();
  for await (const rows of batches) yield rows.filter((row) => seen.size < seen.add(keyOf(row, width)).size);
}

/** Keeps the row from the earliest collection for each data ID, in the order in which those rows came. */
async function* firstFound(
  context: RegistryContext,
  plan: Plan,
  search: Search,
  batches: Batches,
  ties: Set<Row>,
): Batches {
  const ranks = new Map<unknown, number>(search.collections.map(({ key }, rank) => [key, rank]));
  const at = offsetOf(context, plan, { kind: "dataset", datasetType: search.datasetType, field: "collection" })!;
  const width = offsetAfter(context, plan, plan.resultCells);
  const best = new Map<string, Row>();
  for await (const rows of batches) {
    for (const row of rows) {
      const key = keyOf(row, plan.keyCells);
      const rival = best.get(key);
      const lead = rival === undefined ? 1 : ranks.get(rival[at])! - ranks.get(row[at])!;
      if (lead > 0) {
        best.delete(key);
        best.set(key, row);
      } else if (lead === 0 && hasCalibrations(search) && keyOf(row, width) !== keyOf(rival!, width)) ties.add(rival!);
    }
  }
  const winners = [...best.values()];
  for (let start = 0; start < winners.length; start += BATCH_SIZE) yield winners.slice(start, start + BATCH_SIZE);
}

function refuseTie(plan: Plan, row: Row): never {
  const keys = plan.cells.slice(0, plan.keyCells).map((cell, at) => [columnName(cell), row[at] as DataIdValue]);
  const dataId = formatDataId(Object.fromEntries([...plan.fixed, ...keys]));
  return fail(
    "AmbiguousCalibration",
    `Cannot find the first "${plan.findFirst!.datasetType}" for ${dataId}: several validity ranges of one collection ` +
      "match; constrain the time, or turn find-first off",
  );
}

/** Turns the candidate rows of a sifted plan into one row for each result. Some batches may be empty. */
export async function* sift(context: RegistryContext, plan: Plan, candidates: Batches): Batches {
  const passed = overlapping(context, plan, candidates);
  const ties = new Set<Row>();
  const results = plan.findFirst === undefined
    ? withoutRepeats(offsetAfter(context, plan, plan.resultCells), passed)
    : firstFound(context, plan, plan.findFirst, passed, ties);
  const end = plan.offset + (plan.limit ?? Infinity);
  let before = 0;
  for await (const rows of results) {
    const kept = rows.slice(Math.max(0, plan.offset - before), end - before);
    for (const row of ties.size > 0 ? kept : []) if (ties.has(row)) refuseTie(plan, row);
    yield kept;
    if ((before += rows.length) >= end) return;
  }
}
