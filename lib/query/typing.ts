/** The types of expressions, and which of them go together. */
import { elementOf, isDimension, type Universe } from "../dimensions/universe.ts";
import { fail } from "../result/mod.ts";
import {
  type ColumnType,
  type Comparison,
  DATASET_FIELDS,
  type Expression,
  HIDDEN_PIXEL,
  type Test,
} from "./expression.ts";
import { formatExpression } from "./format.ts";
import { fieldsOf, recordColumn } from "./names.ts";

const TYPE_NAMES: Readonly<Record<ColumnType, string>> = {
  int: "an integer",
  float: "a number",
  string: "text",
  bool: "a boolean",
  hash: "a hash",
  uuid: "a UUID",
  time: "a time",
  timespan: "a timespan",
  region: "a region",
};

export function isNumeric(type: ColumnType): boolean {
  return type === "int" || type === "float";
}

/** Whether values of a type can be sorted. */
export function isOrdered(type: ColumnType): boolean {
  return isNumeric(type) || type === "string" || type === "time";
}

/** Refuses a use of some expressions, naming the type of each. */
export function mistyped(universe: Universe, rule: string, ...operands: readonly Expression[]): never {
  const facts = operands.map((operand) => `${formatExpression(operand)} is ${TYPE_NAMES[typeOf(universe, operand)]}`);
  return fail("InvalidQuery", `${rule}, but ${facts.join(" and ")}`);
}

/** The type of an expression, which it checks throughout. Dividing integers keeps the fraction, but not the type. */
export function typeOf(universe: Universe, expression: Expression): ColumnType {
  switch (expression.kind) {
    case "literal":
      return expression.type;
    case "dimension":
      if (expression.name.startsWith(HIDDEN_PIXEL)) return "int";
      if (!isDimension(universe, expression.name)) fail("InvalidQuery", `"${expression.name}" is not a dimension`);
      return elementOf(universe, expression.name).keys[0].type;
    case "field": {
      const element = universe.elements.get(expression.element);
      const isField = element !== undefined && recordColumn(element, expression.field).kind === "field";
      return (isField ? fieldsOf(universe, element.name).get(expression.field)?.type : undefined) ??
        fail("InvalidQuery", `"${formatExpression(expression)}" is not a field`);
    }
    case "dataset":
      if (Object.hasOwn(DATASET_FIELDS, expression.field)) return DATASET_FIELDS[expression.field];
      return fail("InvalidQuery", `"${expression.field}" is not a field of datasets`);
    case "unary": {
      const { operator, operand } = expression;
      const type = typeOf(universe, operand);
      if (operator === "-") return isNumeric(type) ? type : mistyped(universe, "a sign needs a number", operand);
      return type === "timespan" ? "time" : mistyped(universe, `"${operator}" needs a timespan`, operand);
    }
    case "binary": {
      const { operator, a, b } = expression;
      const types = [typeOf(universe, a), typeOf(universe, b)];
      if (types.every((type) => type === "int")) return "int";
      if (operator !== "%" && types.every(isNumeric)) return "float";
      return mistyped(universe, `"${operator}" needs ${operator === "%" ? "integers" : "numbers"}`, a, b);
    }
  }
}

function checkComparison(universe: Universe, { operator, a, b }: Comparison): void {
  const types = [typeOf(universe, a), typeOf(universe, b)];
  const refuse = (rule: string): never => mistyped(universe, rule, a, b);
  if (operator === "glob") {
    if (types.some((type) => type !== "string") || b.kind !== "literal") {
      refuse("GLOB needs a text column and a pattern");
    }
  } else if (operator === "overlaps") {
    const temporal = types.includes("timespan") && types.every((type) => type === "timespan" || type === "time");
    const spatial = types.every((type) => type === "region") && (a.kind === "field" || b.kind === "field");
    if (!temporal && !spatial) {
      refuse("OVERLAPS needs a region column and a region, or a timespan and a time or timespan");
    }
  } else if (types.includes("timespan") || types.includes("region")) {
    refuse(`"${operator}" does not do the work of OVERLAPS`);
  } else if (types[0] !== types[1] && !types.every(isNumeric)) {
    const advice = types.includes("time") ? " (a time is written T'2024-03-01 12:00')" : "";
    refuse(`"${operator}" needs two values of one type${advice}`);
  } else if (operator !== "=" && operator !== "!=" && !isOrdered(types[0])) {
    refuse(`"${operator}" needs values that have an order`);
  }
}

/** Refuses a test whose operands do not suit it. */
export function checkTest(universe: Universe, test: Test): void {
  if (test.kind === "compare") return checkComparison(universe, test);
  const type = typeOf(universe, test.operand);
  const refuse = (rule: string): never => mistyped(universe, rule, test.operand);
  if (test.kind === "isTrue" && type !== "bool") refuse("a condition is needed here");
  if (test.kind === "in" && ["timespan", "region", "bool"].includes(type)) refuse("IN needs plain values");
  if (test.kind === "range") {
    if (type !== "int") refuse("a range needs an integer");
    if (test.step < 1n) fail("InvalidQuery", "the stride of a range must be 1 or more");
    // A range that ends just before it starts is the empty one.
    if (test.last !== undefined && test.last + 1n < test.first) fail("InvalidQuery", "the range runs backwards");
    if ([test.first, test.last ?? 0n, test.step].some((bound) => BigInt.asIntN(64, bound) !== bound)) {
      fail("InvalidQuery", "the range does not fit in 64 bits");
    }
  }
}
