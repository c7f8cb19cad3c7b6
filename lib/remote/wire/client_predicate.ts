/** Writes expressions and conditions as the protocol has them. Its conditions are ANDs of ORs. */
import type { Universe } from "../../dimensions/universe.ts";
import type { Expression, Literal, Predicate, Test } from "../../query/expression.ts";
import { typeOf } from "../../query/typing.ts";
import { fail } from "../../result/mod.ts";
import { encodeRegion, type Region } from "../../sky/mod.ts";
import type { Timespan } from "../../time/mod.ts";
import type { Fields } from "./client_values.ts";

/** The most tests that multiplying out one OR may give. */
export const MOST_TESTS = 20_000;

const UNARY = { "-": "-", begin: "begin_of", end: "end_of" } as const;

function encodeLiteral({ type, value }: Omit<Literal, "kind">): Fields {
  switch (type) {
    case "time":
      return { expression_type: "datetime", nsec: value };
    case "timespan":
      return { expression_type: type, begin_nsec: (value as Timespan).begin, end_nsec: (value as Timespan).end };
    case "hash":
      return { expression_type: type, encoded: (value as Uint8Array).toBase64() };
    case "region":
      return { expression_type: type, encoded: encodeRegion(value as Region).toBase64() };
    default:
      return { expression_type: type, value };
  }
}

/** The reference does no arithmetic on an integer and a float, so a written integer beside a float becomes one. */
function asFloat(expression: Expression): Expression {
  if (expression.kind === "literal") return { kind: "literal", type: "float", value: Number(expression.value) };
  return expression.kind === "unary" ? { ...expression, operand: asFloat(expression.operand) } : expression;
}

/** An expression. */
export function encodeExpression(universe: Universe, expression: Expression): Fields {
  switch (expression.kind) {
    case "literal":
      return encodeLiteral(expression);
    case "dimension":
      return { expression_type: "dimension_key", dimension: expression.name };
    case "field":
      return { expression_type: "dimension_field", element: expression.element, field: expression.field };
    case "dataset":
      return { expression_type: "dataset_field", dataset_type: expression.datasetType, field: expression.field };
    case "unary": {
      const operand = encodeExpression(universe, expression.operand);
      return { expression_type: "unary", operator: UNARY[expression.operator], operand };
    }
    case "binary": {
      const isFloat = typeOf(universe, expression) === "float";
      const [a, b] = [expression.a, expression.b].map((side) =>
        encodeExpression(universe, isFloat ? asFloat(side) : side)
      );
      return { expression_type: "binary", operator: expression.operator, a, b };
    }
  }
}

function encodeTest(universe: Universe, test: Test): Fields {
  if (test.kind === "compare") {
    const [a, b] = [test.a, test.b].map((side) => encodeExpression(universe, side));
    return { predicate_type: "comparison", operator: test.operator === "=" ? "==" : test.operator, a, b };
  }
  const operand = encodeExpression(universe, test.operand);
  switch (test.kind) {
    case "isNull":
      return { predicate_type: "is_null", operand };
    case "isTrue":
      return { predicate_type: "boolean_wrapper", operand };
    case "in": {
      const type = typeOf(universe, test.operand) as Literal["type"];
      const container = test.values.map((value) => encodeLiteral({ type, value }));
      return { predicate_type: "in_container", member: operand, container };
    }
    case "range": {
      const stop = test.last === undefined ? null : test.last + 1n;
      return { predicate_type: "in_range", member: operand, start: test.first, stop, step: test.step };
    }
  }
}

/** Groups that must all hold, of tests of which one must. */
type Clauses = readonly (readonly Fields[])[];

function anyOf(alternatives: readonly Clauses[]): Clauses {
  if (alternatives.some((clauses) => clauses.length === 0)) return [];
  // Those with one group do not multiply, so a long plain OR is joined in one pass.
  const { plain = [], branching = [] } = Object.groupBy(alternatives, (a) => a.length === 1 ? "plain" : "branching");
  const testsIn = (clauses: Clauses): number => clauses.reduce((sum, { length }) => sum + length, 0);
  return branching.reduce((a, b) => {
    if (testsIn(a) * b.length + testsIn(b) * a.length > MOST_TESTS) {
      const reason = `the protocol takes only ANDs of ORs, and as such it has more than ${MOST_TESTS} tests`;
      fail("LimitExceeded", `Cannot send the condition to a server: ${reason}; use IN, or join a list of data IDs`);
    }
    return a.flatMap((first) => b.map((second) => [...first, ...second]));
  }, [plain.flatMap(([group]) => group)]);
}

/** De Morgan's laws and distribution hold with nulls too. */
function clausesOf(universe: Universe, predicate: Predicate, isNegated: boolean): Clauses {
  if (predicate.kind === "not") return clausesOf(universe, predicate.operand, !isNegated);
  if ("operands" in predicate) {
    const parts = predicate.operands.map((operand) => clausesOf(universe, operand, isNegated));
    return parts.length === 1 || (predicate.kind === "and") !== isNegated ? parts.flat() : anyOf(parts);
  }
  const test = encodeTest(universe, predicate);
  return [[isNegated ? { predicate_type: "not", operand: test } : test]];
}

/** A checked condition. */
export function encodePredicate(universe: Universe, predicate: Predicate): { readonly operands: Clauses } {
  return { operands: clausesOf(universe, predicate, false) };
}
