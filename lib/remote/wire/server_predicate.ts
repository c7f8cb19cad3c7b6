/** Reads the protocol's expressions and conditions into our own. The engine checks their types. */
import type { Universe } from "../../dimensions/universe.ts";
import {
  and,
  type Column,
  DATASET_FIELDS,
  type DatasetField,
  dimension,
  type Expression,
  type Literal,
  type LiteralValue,
  or,
  type Predicate,
} from "../../query/expression.ts";
import { literal, uuidLiteral } from "../../query/literals.ts";
import { recordColumn } from "../../query/names.ts";
import { checkTest, isNumeric, typeOf } from "../../query/typing.ts";
import { fail, messageOf } from "../../result/mod.ts";
import { decodeRegion, type Region } from "../../sky/mod.ts";
import { makeTimespan, type Timespan } from "../../time/mod.ts";
import { at, type Input, integer, items, oneOf, optional, refuse, text } from "./server_input.ts";

/** What reading a condition needs. */
export interface Reading {
  readonly universe: Universe;
  /** The values that a column has in another query tree. */
  valuesIn(tree: Input, column: Column): Promise<readonly (LiteralValue | null)[]>;
}

const UNARY = { "-": "-", begin_of: "begin", end_of: "end" } as const;
const BINARY = { "+": "+", "-": "-", "*": "*", "/": "/", "%": "%" } as const;
const COMPARISONS = {
  "==": "=",
  "!=": "!=",
  "<": "<",
  "<=": "<=",
  ">": ">",
  ">=": ">=",
  overlaps: "overlaps",
  glob: "glob",
} as const;
const FIELDS = Object.fromEntries(Object.keys(DATASET_FIELDS).map((name) => [name, name as DatasetField]));

const bigInteger = (input: Input): bigint => BigInt(integer(input));

function bytes(input: Input): Uint8Array {
  try {
    return Uint8Array.fromBase64(text(input));
  } catch {
    refuse(input, "Base64");
  }
}

function region(input: Input): Region {
  const encoded = bytes(input);
  try {
    return decodeRegion(encoded);
  } catch (thrown) {
    fail("InvalidQuery", messageOf(thrown), thrown);
  }
}

function float(input: Input): number {
  const { value } = input;
  return typeof value === "bigint" || (typeof value === "number" && !isNaN(value))
    ? Number(value)
    : refuse(input, "a number");
}

/** A pair of times in nanoseconds. */
export function decodeTimespan(input: Input): Timespan {
  const bounds = items(input).map(bigInteger);
  return bounds.length === 2 ? makeTimespan(bounds[0], bounds[1]) : refuse(input, "a pair of times");
}

export function datasetColumn(datasetType: string, field: Input): Column {
  return { kind: "dataset", datasetType, field: oneOf(field, FIELDS) };
}

export function elementColumn(universe: Universe, name: string, field: Input): Column {
  const element = universe.elements.get(name) ?? fail("InvalidQuery", `"${name}" is not a dimension element`);
  return recordColumn(element, text(field));
}

const LITERALS: Readonly<Record<string, (node: Input) => Literal>> = {
  int: (node) => literal("int", integer(at(node, "value"))),
  float: (node) => literal("float", float(at(node, "value"))),
  string: (node) => literal("string", text(at(node, "value"))),
  uuid: (node) => uuidLiteral(text(at(node, "value"))),
  hash: (node) => literal("hash", bytes(at(node, "encoded"))),
  region: (node) => literal("region", region(at(node, "encoded"))),
  datetime: (node) => literal("time", bigInteger(at(node, "nsec"))),
  timespan: (node) =>
    literal("timespan", makeTimespan(bigInteger(at(node, "begin_nsec")), bigInteger(at(node, "end_nsec")))),
};

const EXPRESSIONS: Readonly<Record<string, (node: Input, universe: Universe) => Expression>> = {
  ...LITERALS,
  dimension_key: (node) => dimension(text(at(node, "dimension"))),
  dimension_field: (node, universe) => elementColumn(universe, text(at(node, "element")), at(node, "field")),
  dataset_field: (node) => datasetColumn(text(at(node, "dataset_type")), at(node, "field")),
  unary: (node, universe) => ({
    kind: "unary",
    operator: oneOf(at(node, "operator"), UNARY),
    operand: decodeExpression(universe, at(node, "operand")),
  }),
  binary: (node, universe) => ({
    kind: "binary",
    operator: oneOf(at(node, "operator"), BINARY),
    a: decodeExpression(universe, at(node, "a")),
    b: decodeExpression(universe, at(node, "b")),
  }),
};

export function decodeLiteral(node: Input): Literal {
  return oneOf(at(node, "expression_type"), LITERALS)(node);
}

export function decodeExpression(universe: Universe, node: Input): Expression {
  return oneOf(at(node, "expression_type"), EXPRESSIONS)(node, universe);
}

/** Our `in` lists only literals of the operand's type. Any other item becomes a comparison. */
function membership(universe: Universe, operand: Expression, candidates: readonly Expression[]): Predicate {
  const type = typeOf(universe, operand);
  const values: LiteralValue[] = [];
  const others: Predicate[] = [];
  for (const b of candidates) {
    if (b.kind === "literal" && (b.type === type || (type === "float" && isNumeric(b.type)))) values.push(b.value);
    else others.push({ kind: "compare", operator: "=", a: operand, b });
  }
  return or(values.length === 0 && others.length > 0 ? others : [{ kind: "in", operand, values }, ...others]);
}

async function inQuery(node: Input, { universe, valuesIn }: Reading, isNegated: boolean): Promise<Predicate> {
  const [a, b] = ["member", "column"].map((key) => decodeExpression(universe, at(node, key)));
  checkTest(universe, { kind: "compare", operator: "=", a, b });
  if (b.kind === "literal" || b.kind === "unary" || b.kind === "binary") {
    fail("Unsupported", "Cannot query: a subquery must select a column, not a computed value");
  }
  const values = await valuesIn(at(node, "query_tree"), b);
  // As in SQL, nothing is known to be outside a list that holds a null.
  if (isNegated && values.includes(null)) return and([]);
  const type = typeOf(universe, b) as Literal["type"];
  return membership(universe, a, values.flatMap((value) => value === null ? [] : [literal(type, value)]));
}

type TestReader = (node: Input, reading: Reading, isNegated: boolean) => Predicate | Promise<Predicate>;

const TESTS: Readonly<Record<string, TestReader>> = {
  comparison: (node, { universe }) => ({
    kind: "compare",
    operator: oneOf(at(node, "operator"), COMPARISONS),
    a: decodeExpression(universe, at(node, "a")),
    b: decodeExpression(universe, at(node, "b")),
  }),
  is_null: (node, { universe }) => ({ kind: "isNull", operand: decodeExpression(universe, at(node, "operand")) }),
  boolean_wrapper: (node, { universe }) => ({
    kind: "isTrue",
    operand: decodeExpression(universe, at(node, "operand")),
  }),
  in_container: (node, { universe }) =>
    membership(
      universe,
      decodeExpression(universe, at(node, "member")),
      items(at(node, "container")).map((item) => decodeExpression(universe, item)),
    ),
  in_range: (node, { universe }) => ({
    kind: "range",
    operand: decodeExpression(universe, at(node, "member")),
    first: bigInteger(at(node, "start", 0)),
    last: optional(at(node, "stop"), (stop) => bigInteger(stop) - 1n),
    step: bigInteger(at(node, "step", 1)),
  }),
  in_query: inQuery,
};

async function decodeLeaf(node: Input, reading: Reading): Promise<Predicate> {
  const isNegated = at(node, "predicate_type").value === "not";
  const test = isNegated ? at(node, "operand") : node;
  const operand = await oneOf(at(test, "predicate_type"), TESTS)(test, reading, isNegated);
  return isNegated ? { kind: "not", operand } : operand;
}

/** A condition, which comes as an AND of ORs. */
export async function decodePredicate(predicate: Input, reading: Reading): Promise<Predicate> {
  const clauses: Predicate[] = [];
  for (const clause of items(at(predicate, "operands"))) {
    const leaves: Predicate[] = [];
    for (const leaf of items(clause)) leaves.push(await decodeLeaf(leaf, reading));
    clauses.push(or(leaves));
  }
  return and(clauses);
}
