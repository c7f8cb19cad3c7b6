/** Turns the text of a `where` expression into a checked predicate. */
import { fail, isButlerError } from "../result/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import { parseTimeLiteral, toTimespan } from "../time/mod.ts";
import {
  and,
  type ArithmeticOperator,
  type ColumnType,
  type ComparisonOperator,
  type Expression,
  type Literal,
  type LiteralValue,
  or,
  type Predicate,
  type Test,
} from "./expression.ts";
import { boundLiteral, construct, CONSTRUCTORS, literal, numberLiteral, textLiteral, toBigInt } from "./literals.ts";
import { resolveName, type Scope } from "./names.ts";
import { parseExpression, type Syntax } from "./parse.ts";
import { failAt } from "./tokens.ts";
import { checkTest, isNumeric, mistyped, typeOf } from "./typing.ts";

interface Context extends Scope {
  readonly text: string;
  readonly bind: Readonly<Record<string, unknown>>;
}

/** Runs a step that knows nothing of the text, and points at the piece that it refuses. */
function at<A>(context: Context, syntax: Syntax, step: () => A): A {
  try {
    return step();
  } catch (thrown) {
    if (!isButlerError(thrown)) throw thrown;
    return failAt(context.text, syntax, thrown.message, thrown.kind === "LimitExceeded" ? thrown.kind : "InvalidQuery");
  }
}

/** The value that is bound to a `:name`, or to a plain name, which it then hides. */
function boundTo(context: Context, syntax: Syntax): { readonly value: unknown } | undefined {
  if (syntax.kind !== "name" && syntax.kind !== "bind") return undefined;
  const name = syntax.kind === "bind" ? syntax.text.slice(1) : syntax.text;
  if (Object.hasOwn(context.bind, name)) return { value: context.bind[name] };
  if (syntax.kind === "name") return undefined;
  return failAt(context.text, syntax, `nothing is bound to "${name}"${didYouMean(name, Object.keys(context.bind))}`);
}

function isNull(syntax: Syntax): boolean {
  return syntax.kind === "name" && syntax.text.toUpperCase() === "NULL";
}

function toLiteral(context: Context, syntax: Syntax, beside?: ColumnType): Literal {
  const value = toValue(context, syntax, beside);
  return value.kind === "literal" ? value : failAt(context.text, syntax, "expected a written or bound value here");
}

function toTimespanLiteral(context: Context, pair: Syntax, bounds: readonly Syntax[]): Literal {
  if (bounds.length !== 2) failAt(context.text, pair, "a timespan is written (begin, end)");
  const [begin, end] = bounds.map((bound) => {
    if (isNull(bound)) return null;
    const { type, value } = toLiteral(context, bound, "time");
    return type === "time"
      ? value as bigint
      : failAt(context.text, bound, "expected NULL or a time like T'2024-03-01'");
  });
  return at(context, pair, () => literal("timespan", toTimespan({ begin, end })));
}

function toSigned(context: Context, syntax: Syntax, sign: string, operand: Syntax): Expression {
  if (operand.kind === "number") return at(context, syntax, () => numberLiteral(sign.replace("+", "") + operand.text));
  const value = toValue(context, operand);
  const negated: Expression = { kind: "unary", operator: "-", operand: value };
  at(context, syntax, () => typeOf(context.universe, negated));
  if (sign === "+") return value;
  return value.kind === "literal" ? at(context, syntax, () => boundLiteral(-(value.value as number))) : negated;
}

function toValue(context: Context, syntax: Syntax, beside?: ColumnType): Expression {
  const bound = boundTo(context, syntax);
  if (bound) return at(context, syntax, () => boundLiteral(bound.value, beside));
  if (isNull(syntax)) failAt(context.text, syntax, 'NULL goes only with "=", "!=", IS, IN and in a timespan');
  switch (syntax.kind) {
    case "name":
    case "bind":
      return at(context, syntax, () => resolveName(context, syntax.text));
    case "number":
      return at(context, syntax, () => numberLiteral(syntax.text));
    case "string":
      return at(context, syntax, () => textLiteral(syntax.text.slice(1, -1).replaceAll("''", "'")));
    case "time":
      return at(context, syntax, () => literal("time", parseTimeLiteral(syntax.text.slice(2, -1))));
    case "range":
      return failAt(context.text, syntax, "a range can only stand inside IN (...)");
    case "call": {
      const name = syntax.name.toUpperCase();
      if (name === "GLOB") break;
      if (!CONSTRUCTORS.includes(name)) {
        failAt(
          context.text,
          syntax,
          `there is no function "${syntax.name}"${didYouMean(name, [...CONSTRUCTORS, "GLOB"])}`,
        );
      }
      const values = syntax.operands.map((operand) => toLiteral(context, operand));
      return at(context, syntax, () => construct(name, values));
    }
    case "operation": {
      const { operator, operands } = syntax;
      if (operator === "PAIR") return toTimespanLiteral(context, syntax, operands);
      if (operator.startsWith("SIGN")) return toSigned(context, syntax, operator.slice(-1), operands[0]);
      if (!"+-*/%".includes(operator)) break;
      const [a, b] = operands.map((operand) => toValue(context, operand));
      const arithmetic: Expression = { kind: "binary", operator: operator as ArithmeticOperator, a, b };
      at(context, syntax, () => typeOf(context.universe, arithmetic));
      return arithmetic;
    }
  }
  return failAt(context.text, syntax, "expected a value here, not a condition");
}

function checked(context: Context, syntax: Syntax, test: Test): Test {
  at(context, syntax, () => checkTest(context.universe, test));
  return test;
}

function toComparison(context: Context, syntax: Syntax, operator: string, sides: readonly Syntax[]): Predicate {
  const [left, right] = sides;
  if ((operator === "=" || operator === "!=") && sides.some(isNull)) {
    const test: Test = { kind: "isNull", operand: toValue(context, isNull(right) ? left : right) };
    return operator === "=" ? test : { kind: "not", operand: test };
  }
  const b = toValue(context, right, typeOf(context.universe, toValue(context, left)));
  const a = toValue(context, left, typeOf(context.universe, b));
  return checked(context, syntax, { kind: "compare", operator: operator as ComparisonOperator, a, b });
}

function toRange(context: Context, syntax: Syntax, text: string, operand: Expression): Test {
  const [first, last, step = 1n] = at(context, syntax, () => text.split(/\.\.|:/).map((part) => toBigInt(part.trim())));
  return checked(context, syntax, { kind: "range", operand, first, last, step });
}

function toMembership(context: Context, [member, ...items]: readonly Syntax[]): Predicate {
  const { universe } = context;
  const operand = toValue(context, member);
  const type = typeOf(universe, operand);
  const values: LiteralValue[] = [];
  const others: Predicate[] = [];
  const fits = (value: Literal): boolean => value.type === type || (type === "float" && isNumeric(value.type));
  for (const item of items) {
    const list = boundTo(context, item)?.value;
    if (Array.isArray(list) || list instanceof Set) {
      at(context, item, () => {
        for (const each of list) {
          const value = boundLiteral(each, type);
          values.push(fits(value) ? value.value : mistyped(universe, "IN needs values of one type", operand, value));
        }
      });
    } else if (item.kind === "range") others.push(toRange(context, item, item.text, operand));
    else if (isNull(item)) others.push({ kind: "isNull", operand });
    else {
      const value = toValue(context, item, type);
      if (value.kind === "literal" && fits(value)) values.push(value.value);
      else others.push(checked(context, item, { kind: "compare", operator: "=", a: operand, b: value }));
    }
  }
  if (values.length === 0 && others.length > 0) return or(others);
  return or([checked(context, member, { kind: "in", operand, values }), ...others]);
}

function toPredicate(context: Context, syntax: Syntax): Predicate {
  if (syntax.kind === "call" && syntax.name.toUpperCase() === "GLOB") {
    if (syntax.operands.length !== 2) failAt(context.text, syntax, "GLOB takes (column, pattern)");
    return toComparison(context, syntax, "glob", syntax.operands);
  }
  if (syntax.kind === "operation") {
    const { operator, operands } = syntax;
    if (operator === "AND") return and(operands.map((operand) => toPredicate(context, operand)));
    if (operator === "OR") return or(operands.map((operand) => toPredicate(context, operand)));
    if (operator === "NOT") return { kind: "not", operand: toPredicate(context, operands[0]) };
    if (operator === "IN") return toMembership(context, operands);
    if (operator === "IS NULL") return { kind: "isNull", operand: toValue(context, operands[0]) };
    if (/[=<>]|OVERLAPS/.test(operator)) return toComparison(context, syntax, operator.toLowerCase(), operands);
  }
  return checked(context, syntax, { kind: "isTrue", operand: toValue(context, syntax) });
}

/** Parses and checks an expression. Blank text always holds. A mistake's message has carets under it. */
export function readWhere(scope: Scope, text: string, bind: Readonly<Record<string, unknown>> = {}): Predicate {
  if (typeof text !== "string") fail("InvalidArgument", "Cannot use the expression: it must be text");
  const syntax = parseExpression(text);
  return syntax === undefined ? and([]) : toPredicate({ ...scope, text, bind }, syntax);
}
