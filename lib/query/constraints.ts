/** What the terms of a predicate say about single columns. */
import type { DataIdValue } from "../dimensions/data_id.ts";
import type { Column, Expression, Predicate } from "./expression.ts";
import { formatPlainValue } from "./format.ts";
import type { Restriction } from "./join_order.ts";

function isColumn(expression: Expression): expression is Column {
  return expression.kind === "dimension" || expression.kind === "field" || expression.kind === "dataset";
}

/** The column that a term restricts in a way that an index can serve, and to how many values. */
export function restrictionBy(term: Predicate): (Restriction & { readonly column: Column }) | undefined {
  if (term.kind === "compare") {
    const column = term.b.kind === "literal" ? term.a : term.a.kind === "literal" ? term.b : undefined;
    if (column === undefined || !isColumn(column)) return undefined;
    if (term.operator === "=") return { column, count: 1, listed: true };
    return /[<>]/.test(term.operator) ? { column, count: Infinity, listed: false } : undefined;
  }
  if ((term.kind !== "in" && term.kind !== "range") || !isColumn(term.operand)) return undefined;
  if (term.kind === "in") return { column: term.operand, count: term.values.length, listed: true };
  const count = term.last === undefined ? Infinity : Number(term.last - term.first) + 1;
  return { column: term.operand, count, listed: false };
}

function fixedValue(term: Predicate): readonly [string, DataIdValue] | undefined {
  const restriction = restrictionBy(term);
  if (restriction?.count !== 1 || restriction.column.kind !== "dimension") return undefined;
  const { name } = restriction.column;
  if (term.kind === "in") return [name, term.values[0] as DataIdValue];
  const value = term.kind === "compare" ? [term.a, term.b].find((side) => side.kind === "literal") : undefined;
  return value === undefined || value.type === "float" ? undefined : [name, value.value as DataIdValue];
}

/** The one value that some terms allow for each dimension that they fix, and where they contradict each other. */
export function fixedDimensions(
  terms: readonly Predicate[],
): { readonly values: Map<string, DataIdValue>; readonly contradictions: string[] } {
  const values = new Map<string, DataIdValue>();
  const contradictions: string[] = [];
  for (const [name, value] of terms.map(fixedValue).filter((fixed) => fixed !== undefined)) {
    const earlier = values.get(name);
    if (earlier === undefined) values.set(name, value);
    else if (String(earlier) !== String(value)) {
      contradictions.push(
        `The query needs ${name} to be both ${formatPlainValue(earlier)} and ${formatPlainValue(value)}`,
      );
    }
  }
  return { values, contradictions };
}
