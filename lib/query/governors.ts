/** A visit number means nothing without its instrument: supplies such governors, or insists on them. */
import type { DataId } from "../dimensions/data_id.ts";
import { dimensionGroup } from "../dimensions/group.ts";
import { elementOf, type Universe } from "../dimensions/universe.ts";
import { fail } from "../result/mod.ts";
import { and, type Column, dimensionEquals, type Predicate } from "./expression.ts";
import type { Selection } from "./query.ts";
import { columnName, columnsIn, dimensionsOf } from "./walk.ts";

/** The dimension that a column identifies, as its value or as an alternate key. */
function identified(universe: Universe, column: Column): string | undefined {
  if (column.kind !== "field") return column.kind === "dimension" ? column.name : undefined;
  return elementOf(universe, column.element).keys.some((key) => key.name === column.field) ? column.element : undefined;
}

/** The governors among a selection's dimensions, or those of its predicate, of which the predicate says nothing. */
export function openGovernors(universe: Universe, { dimensions, predicate }: Selection): string[] {
  const columns = columnsIn(predicate);
  const named = new Set(columns.map((column) => identified(universe, column)));
  const all = new Set([...dimensions, ...columns.flatMap((column) => dimensionsOf(universe, column))]);
  return dimensionGroup(universe, [...all]).governors.filter((governor) => !named.has(governor));
}

/**
 * Holds each open governor to its default value. If `strict`, a predicate that identifies something under a governor
 * that has no default is refused. The selection's dimensions must include those of its joins and of the result.
 */
export function withGovernors(universe: Universe, selection: Selection, defaults: DataId, strict: boolean): Selection {
  const added: Predicate[] = [];
  for (const governor of openGovernors(universe, selection)) {
    if (Object.hasOwn(defaults, governor)) added.push(dimensionEquals(governor, defaults[governor]));
    else if (strict) {
      const dependent = columnsIn(selection.predicate).find((column) => {
        const name = identified(universe, column);
        return name !== undefined && elementOf(universe, name).requires.includes(governor);
      });
      if (dependent === undefined) continue;
      const remedy = `add "${governor} = '...'", or open the butler with a default`;
      fail("InvalidQuery", `Cannot query by "${columnName(dependent)}" without its ${governor}: ${remedy}`);
    }
  }
  return added.length === 0 ? selection : { ...selection, predicate: and([...added, selection.predicate]) };
}
