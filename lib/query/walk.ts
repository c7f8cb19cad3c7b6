/** Looks into expressions and predicates. */
import type { Universe } from "../dimensions/universe.ts";
import { elementOf, keyDimensions } from "../dimensions/universe.ts";
import type { Column, Expression, Predicate, Test } from "./expression.ts";

/** Every test in a predicate, however deep. */
export function testsOf(predicate: Predicate): Test[] {
  if ("operands" in predicate) return predicate.operands.flatMap(testsOf);
  return predicate.kind === "not" ? testsOf(predicate.operand) : [predicate];
}

/** The expressions that a test is about. */
export function operandsOf(test: Test): Expression[] {
  return test.kind === "compare" ? [test.a, test.b] : [test.operand];
}

/** Every column that an expression reads. */
export function columnsOf(expression: Expression): Column[] {
  switch (expression.kind) {
    case "literal":
      return [];
    case "unary":
      return columnsOf(expression.operand);
    case "binary":
      return [...columnsOf(expression.a), ...columnsOf(expression.b)];
    default:
      return [expression];
  }
}

/** Every column that a predicate reads. */
export function columnsIn(predicate: Predicate): Column[] {
  return testsOf(predicate).flatMap(operandsOf).flatMap(columnsOf);
}

/** The dimensions that a query must have to read a column. A dataset's come with its join. */
export function dimensionsOf(universe: Universe, column: Column): readonly string[] {
  if (column.kind === "dataset") return [];
  return column.kind === "dimension" ? [column.name] : keyDimensions(elementOf(universe, column.element));
}

/** The terms that must all hold for a predicate to hold, split as finely as they can be. */
export function conjuncts(predicate: Predicate): Predicate[] {
  if ("operands" in predicate) {
    const splits = predicate.kind === "and" || predicate.operands.length === 1;
    return splits ? predicate.operands.flatMap(conjuncts) : [predicate];
  }
  if (predicate.kind !== "not") return [predicate];
  const { operand } = predicate;
  if (operand.kind === "not") return conjuncts(operand.operand);
  if (operand.kind === "or") return operand.operands.flatMap((each) => conjuncts({ kind: "not", operand: each }));
  return operand.kind === "compare" && operand.operator === "!=" ? [{ ...operand, operator: "=" }] : [predicate];
}

/** A column's name in results and messages. */
export function columnName(column: Column): string {
  if (column.kind === "dimension") return column.name;
  return `${column.kind === "field" ? column.element : column.datasetType}.${column.field}`;
}
