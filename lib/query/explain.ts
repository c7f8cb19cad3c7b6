/** Finds out why a selection has no rows. */
import { dimensionGroup } from "../dimensions/group.ts";
import { elementOf, hasTable, type Universe } from "../dimensions/universe.ts";
import { and, type Predicate } from "./expression.ts";
import { formatPredicate } from "./format.ts";
import { isOverlapJoin } from "./overlaps.ts";
import type { QueryDriver, Selection } from "./query.ts";
import { columnsIn, conjuncts, dimensionsOf, testsOf } from "./walk.ts";

/** The selection of every data ID of some dimensions. */
export function everything(dimensions: readonly string[]): Selection {
  return { dimensions, datasets: [], dataIdLists: [], subselections: [], predicate: and([]) };
}

async function explainJoins(
  universe: Universe,
  selection: Selection,
  any: (selection: Selection) => Promise<boolean>,
): Promise<string> {
  for (const join of selection.datasets) {
    if (await any({ ...everything([]), datasets: [join] })) continue;
    return `There is no "${join.datasetType}" dataset in ${join.collections.map((name) => `"${name}"`).join(", ")}`;
  }
  if (selection.dataIdLists.some(({ rows }) => rows.length === 0)) return "The joined list of data IDs is empty";
  const { names, required } = dimensionGroup(universe, selection.dimensions);
  for (const name of names.filter((each) => hasTable(elementOf(universe, each)))) {
    if (!await any(everything([name]))) return `The repository has no "${name}" records`;
  }
  const parts = [
    ...required,
    ...selection.datasets.map(({ datasetType }) => `the "${datasetType}" datasets`),
    ...(selection.dataIdLists.length + selection.subselections.length > 0 ? ["the joined data IDs"] : []),
  ];
  return `Even before any condition, nothing matches or overlaps across ${parts.join(", ")}`;
}

/** Why a selection is empty, or nothing if it is not. It takes about log2(terms) + 2 searches for one row. */
export async function explainSelection(
  universe: Universe,
  driver: QueryDriver,
  selection: Selection,
  signal?: AbortSignal,
): Promise<string[]> {
  const evident = await driver.explain(selection, signal);
  if (evident.length > 0 || await driver.any(selection, signal)) return evident;

  // Leaving terms out must not change what is joined.
  const used = columnsIn(selection.predicate).flatMap((column) => dimensionsOf(universe, column));
  const dimensions = [...new Set([...selection.dimensions, ...used])];
  const isJoin = (term: Predicate): boolean => testsOf(term).some(isOverlapJoin);
  const joins = conjuncts(selection.predicate).filter(isJoin);
  const terms = conjuncts(selection.predicate).filter((term) => !isJoin(term));
  const keeping = (kept: readonly Predicate[]): Selection => ({
    ...selection,
    dimensions,
    predicate: and([...joins, ...kept]),
  });
  const any = (each: Selection): Promise<boolean> => driver.any(each, signal);

  if (terms.length === 0 || !await any(keeping([]))) return [await explainJoins(universe, keeping([]), any)];
  let [withRows, withNone] = [0, terms.length];
  while (withNone - withRows > 1) {
    const middle = (withRows + withNone) >> 1;
    if (await any(keeping(terms.slice(0, middle)))) withRows = middle;
    else withNone = middle;
  }
  const culprit = formatPredicate(terms[withRows]);
  if (withRows === 0 || !await any(keeping([terms[withRows]]))) return [`No row satisfies ${culprit}`];
  return [
    `Some rows satisfy ${formatPredicate(and(terms.slice(0, withRows)))}, but ${culprit} removes the last of them`,
  ];
}
