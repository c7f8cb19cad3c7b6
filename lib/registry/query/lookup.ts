/** Reads values that depend on an element's key alone, once for each key that the rows of a query have. */
import type { DataIdValue } from "../../dimensions/data_id.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import type { FieldValue } from "../../dimensions/record.ts";
import { elementOf, keyDimensions } from "../../dimensions/universe.ts";
import { everything } from "../../query/explain.ts";
import { and, dimension, dimensionEquals } from "../../query/expression.ts";
import { type Lookup, type Plan, planQuery } from "../../query/plan.ts";
import type { RegistryContext } from "../context.ts";
import type { Row } from "../sql/port.ts";
import { cellReader, offsetOf } from "./cells.ts";
import { readFacts } from "./facts.ts";
import { selectStatement } from "./statement.ts";

/** For each row, the values of a lookup's columns. They are missing if the element has no such record. */
export type LookUp = (rows: readonly Row[]) => Promise<FieldValue[][]>;

/** A map for each cell of a key but the last, so that no text need be made to find a row's entry. */
type Tree = Map<unknown, Tree | FieldValue[]>;

const MOST_ENTRIES_KEPT = 150_000;

function leafOf(root: Tree, row: Row, offsets: readonly number[]): Tree {
  let tree = root;
  for (let depth = 0; depth < offsets.length - 1; depth++) {
    let below = tree.get(row[offsets[depth]]) as Tree | undefined;
    if (below === undefined) tree.set(row[offsets[depth]], below = new Map());
    tree = below;
  }
  return tree;
}

export function makeLookUp(context: RegistryContext, plan: Plan, { element, columns }: Lookup): LookUp {
  const { universe } = context;
  const keys = keyDimensions(elementOf(universe, element));
  const { required } = dimensionGroup(universe, keys);
  const varying = keys.filter((name) => !plan.fixed.has(name));
  const offsetsIn = (of: Plan): number[] => varying.map((name) => offsetOf(context, of, dimension(name))!);
  const offsets = offsetsIn(plan);
  const keyReaders = required.map((name) => cellReader(context, plan, dimension(name)));
  const predicate = and(
    keys.flatMap((name) => plan.fixed.has(name) ? [dimensionEquals(name, plan.fixed.get(name)!)] : []),
  );
  let root: Tree = new Map();
  let entries = 0;

  async function fill(missing: readonly Row[]): Promise<void> {
    const rows = missing.map((row) => keyReaders.map((read) => read(row, 0) as DataIdValue));
    const selection = { ...everything(keys), predicate, dataIdLists: [{ dimensions: required, rows }] };
    const result = { kind: "columns", dimensions: keys, columns, findFirst: false } as const;
    const inner = planQuery(universe, { selection, result, orderBy: [] }, []);
    const found = await context.connection.all(selectStatement(await readFacts(context, inner, []), inner));
    const readers = columns.map((column) => cellReader(context, inner, column));
    const at = offsetsIn(inner);
    for (const row of found) {
      (leafOf(root, row, at).get(row[at[at.length - 1]]) as FieldValue[]).push(...readers.map((read) => read(row, 0)));
    }
  }

  return async (rows) => {
    if (entries > MOST_ENTRIES_KEPT) [root, entries] = [new Map(), 0];
    const missing: Row[] = [];
    // With no varying key this is undefined, and so is the cell that every row has there.
    const last = offsets[offsets.length - 1];
    const values = rows.map((row) => {
      const leaf = leafOf(root, row, offsets);
      let entry = leaf.get(row[last]) as FieldValue[] | undefined;
      if (entry === undefined) {
        leaf.set(row[last], entry = []);
        missing.push(row);
      }
      return entry;
    });
    entries += missing.length;
    if (missing.length > 0) await fill(missing);
    return values;
  };
}
