/** Expressions as messages show them. */
import { formatTime, formatTimespan, type Timespan } from "../time/mod.ts";
import type { Expression, LiteralValue, Predicate } from "./expression.ts";
import { columnName } from "./walk.ts";

const MOST_ITEMS_SHOWN = 8;

/** A string or a number as an expression writes it. */
export function formatPlainValue(value: LiteralValue): string {
  return typeof value === "string" ? `'${value.replaceAll("'", "''")}'` : String(value);
}

function shortened<A>(items: readonly A[], format: (item: A) => string, separator: string): string {
  const rest = items.length > MOST_ITEMS_SHOWN ? [`... (${items.length - MOST_ITEMS_SHOWN} more)`] : [];
  return [...items.slice(0, MOST_ITEMS_SHOWN).map(format), ...rest].join(separator);
}

export function formatExpression(expression: Expression): string {
  const inner = (operand: Expression): string =>
    operand.kind === "binary" ? `(${formatExpression(operand)})` : formatExpression(operand);
  switch (expression.kind) {
    case "literal":
      if (expression.type === "time") return `T'${formatTime(expression.value as bigint)}/tai'`;
      if (expression.type === "timespan") return formatTimespan(expression.value as Timespan);
      if (expression.type === "region" || expression.type === "hash") return `<${expression.type}>`;
      return formatPlainValue(expression.value);
    case "unary":
      return expression.operator === "-"
        ? `-${inner(expression.operand)}`
        : `${inner(expression.operand)}.${expression.operator}`;
    case "binary":
      return `${inner(expression.a)} ${expression.operator} ${inner(expression.b)}`;
    default:
      return columnName(expression);
  }
}

export function formatPredicate(predicate: Predicate): string {
  const inner = (operand: Predicate): string =>
    "operands" in operand ? `(${formatPredicate(operand)})` : formatPredicate(operand);
  switch (predicate.kind) {
    case "and":
    case "or":
      if (predicate.operands.length === 0) return predicate.kind === "and" ? "TRUE" : "FALSE";
      return shortened(predicate.operands, inner, ` ${predicate.kind.toUpperCase()} `);
    case "not":
      return `NOT ${inner(predicate.operand)}`;
    case "compare": {
      const [a, b] = [predicate.a, predicate.b].map(formatExpression);
      return predicate.operator === "glob" ? `GLOB(${a}, ${b})` : `${a} ${predicate.operator.toUpperCase()} ${b}`;
    }
    case "isNull":
      return `${formatExpression(predicate.operand)} IS NULL`;
    case "isTrue":
      return formatExpression(predicate.operand);
    case "in":
      return `${formatExpression(predicate.operand)} IN (${shortened(predicate.values, formatPlainValue, ", ")})`;
    case "range": {
      const { first, last, step } = predicate;
      return `${formatExpression(predicate.operand)} IN (${first}..${last ?? ""}${step === 1n ? "" : `:${step}`})`;
    }
  }
}
