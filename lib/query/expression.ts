/** Checked expressions: plain data in which every name is resolved and every bound value is in place. */
import type { Region } from "../sky/mod.ts";
import type { Timespan } from "../time/mod.ts";

/** What an expression gives. */
export type ColumnType = "int" | "float" | "string" | "bool" | "hash" | "uuid" | "time" | "timespan" | "region";

/** An `int` is a number or a bigint, a `time` is TAI nanoseconds, and a `uuid` is lower-case text with hyphens. */
export type LiteralValue = string | number | bigint | Uint8Array | Timespan | Region;

export interface Literal {
  readonly kind: "literal";
  readonly type: Exclude<ColumnType, "bool">;
  readonly value: LiteralValue;
}

/** What can be asked of a dataset. `timespan` is its validity range, unbounded outside calibration collections. */
export const DATASET_FIELDS = {
  dataset_id: "uuid",
  ingest_date: "time",
  run: "string",
  collection: "string",
  timespan: "timespan",
} as const;

export type DatasetField = keyof typeof DATASET_FIELDS;

/** The value of a dimension, a field of a record that is not such a value, or a field of a joined dataset. */
export type Column =
  | { readonly kind: "dimension"; readonly name: string }
  | { readonly kind: "field"; readonly element: string; readonly field: string }
  | { readonly kind: "dataset"; readonly datasetType: string; readonly field: DatasetField };

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%";

export type Expression =
  | Literal
  | Column
  /** `begin` and `end` take a timespan. */
  | { readonly kind: "unary"; readonly operator: "-" | "begin" | "end"; readonly operand: Expression }
  | { readonly kind: "binary"; readonly operator: ArithmeticOperator; readonly a: Expression; readonly b: Expression };

/** The second operand of `glob` is a literal pattern. */
export type ComparisonOperator = "=" | "!=" | "<" | "<=" | ">" | ">=" | "overlaps" | "glob";

export interface Comparison {
  readonly kind: "compare";
  readonly operator: ComparisonOperator;
  readonly a: Expression;
  readonly b: Expression;
}

/** A condition with no other inside it. */
export type Test =
  | Comparison
  | { readonly kind: "isNull"; readonly operand: Expression }
  /** A boolean column. */
  | { readonly kind: "isTrue"; readonly operand: Expression }
  /** The values are of the operand's type. */
  | { readonly kind: "in"; readonly operand: Expression; readonly values: readonly LiteralValue[] }
  /** Every `step`-th integer from `first` up to and with `last`, or without end. */
  | {
    readonly kind: "range";
    readonly operand: Expression;
    readonly first: bigint;
    readonly last?: bigint;
    readonly step: bigint;
  };

/** A condition, in SQL's logic of true, false and null. An empty `and` is true, and an empty `or` is false. */
export type Predicate =
  | Test
  | { readonly kind: "and" | "or"; readonly operands: readonly Predicate[] }
  | { readonly kind: "not"; readonly operand: Predicate };

/** Starts the name of a sky pixel through which a plan matches regions, and which is no dimension of the query. */
export const HIDDEN_PIXEL = "#pixel";

/** Holds when all of the operands do. */
export function and(operands: readonly Predicate[]): Predicate {
  return operands.length === 1 ? operands[0] : { kind: "and", operands };
}

/** Holds when any of the operands does. */
export function or(operands: readonly Predicate[]): Predicate {
  return operands.length === 1 ? operands[0] : { kind: "or", operands };
}

/** The value of a dimension. */
export function dimension(name: string): Column {
  return { kind: "dimension", name };
}

/** Holds when a dimension has a value. */
export function dimensionEquals(name: string, value: string | number | bigint): Predicate {
  const type = typeof value === "string" ? "string" : "int";
  return { kind: "compare", operator: "=", a: dimension(name), b: { kind: "literal", type, value } };
}
