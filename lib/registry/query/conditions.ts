/** Expressions and predicates as SQL. */
import type { Universe } from "../../dimensions/universe.ts";
import type { Column, Comparison, Expression, Literal, LiteralValue, Predicate, Test } from "../../query/expression.ts";
import { typeOf } from "../../query/typing.ts";
import { operandsOf } from "../../query/walk.ts";
import { fail } from "../../result/mod.ts";
import { formatTime, type Timespan } from "../../time/mod.ts";
import type { Layout } from "../context.ts";
import { type Dialect, overlaps, type TimespanSql } from "../sql/dialect.ts";
import type { ValueType } from "../sql/encoding.ts";
import { join, raw, type Sql, sql, type SqlValue } from "../sql/fragment.ts";

/** All that writing SQL takes; no connection is needed. */
export interface Schema {
  readonly universe: Universe;
  readonly dialect: Dialect;
  readonly layout: Layout;
}

/** Where the columns of one statement are. */
export interface Columns extends Schema {
  scalar(column: Column): Sql;
  timespan(column: Column): TimespanSql;
  /** Set within a test of an `ingest_date` that is stored as a UTC timestamp. */
  readonly timestamps?: boolean;
}

function storedType(type: string): ValueType {
  return type === "time" ? "int" : type === "hash" ? "string" : type as ValueType;
}

function storedValue(value: LiteralValue): SqlValue {
  return value instanceof Uint8Array ? value.toBase64() : value as SqlValue;
}

function literalSql({ dialect, timestamps }: Columns, { type, value }: Omit<Literal, "kind">): Sql {
  if (type !== "time" || !timestamps) {
    // As a bigint it is sure to be bound as an integer, which arithmetic depends on.
    return dialect.value(storedType(type), type === "int" ? BigInt(value as number) : storedValue(value));
  }
  const text = dialect.value("string", formatTime(value as bigint, { format: "iso", scale: "utc", digits: 6 }));
  return dialect.name === "sqlite" ? text : sql`${text}::timestamp`;
}

function timespanSql(columns: Columns, expression: Expression): TimespanSql {
  if (expression.kind !== "literal") return columns.timespan(expression as Column);
  const { begin, end } = expression.value as Timespan;
  const bound = (value: bigint): Sql => literalSql(columns, { type: "time", value });
  return { begin: bound(begin), end: bound(end) };
}

function divides(expression: Expression): boolean {
  if (expression.kind === "unary") return divides(expression.operand);
  return expression.kind === "binary" &&
    (expression.operator === "/" || divides(expression.a) || divides(expression.b));
}

/** An operand of `%`, from which SQLite drops any fraction by itself. */
function wholeSql(columns: Columns, expression: Expression): Sql {
  const value = expressionSql(columns, expression);
  return columns.dialect.name === "postgresql" && divides(expression) ? sql`trunc(${value})::bigint` : value;
}

/** An expression that is not a timespan. Dividing by zero gives null on both databases. */
export function expressionSql(columns: Columns, expression: Expression): Sql {
  if (expression.kind === "literal") return literalSql(columns, expression);
  if (expression.kind === "unary") {
    if (expression.operator === "-") return sql`(- ${expressionSql(columns, expression.operand)})`;
    return sql`COALESCE(${timespanSql(columns, expression.operand)[expression.operator]}, 0)`;
  }
  if (expression.kind !== "binary") return columns.scalar(expression);
  const { operator } = expression;
  const [a, b] = [expression.a, expression.b].map((side) =>
    (operator === "%" ? wholeSql : expressionSql)(columns, side)
  );
  if (operator === "/") return sql`(CAST(${a} AS DOUBLE PRECISION) / NULLIF(${b}, 0))`;
  return operator === "%" ? sql`(${a} % NULLIF(${b}, 0))` : sql`(${a} ${operatorSql(operator)} ${b})`;
}

const OPERATORS: ReadonlySet<string> = new Set(["+", "-", "*", "=", "!=", "<", "<=", ">", ">="]);

// Query values also arrive from other programs, so not even an operator reaches SQL unchecked.
function operatorSql(operator: string): Sql {
  return OPERATORS.has(operator) ? raw(operator) : fail("InvalidQuery", `Cannot query: "${operator}" is no operator`);
}

/** Only `*` and `?` are special, and a backslash makes them, a bracket or itself plain. */
function globSql({ dialect }: Columns, operand: Sql, pattern: string): Sql {
  if (pattern === "*") return raw("1 = 1");
  const onSqlite = dialect.name === "sqlite";
  const translated = pattern.replace(/\\([*?[\]\\])|[^]/g, (match: string, escaped: string | undefined) => {
    if (match === "*" || match === "?") return onSqlite ? match : match === "*" ? "%" : "_";
    const plain = escaped ?? match;
    return onSqlite ? plain.replace(/[*?[]/, "[$&]") : plain.replace(/[%_\\]/, "\\$&");
  });
  return sql`${operand} ${raw(onSqlite ? "GLOB" : "LIKE")} ${dialect.value("string", translated)}`;
}

function comparisonSql(columns: Columns, { operator, a, b }: Comparison): Sql {
  if (operator === "glob") return globSql(columns, expressionSql(columns, a), (b as Literal).value as string);
  if (operator !== "overlaps") {
    return sql`${expressionSql(columns, a)} ${operatorSql(operator)} ${expressionSql(columns, b)}`;
  }
  const instant = [a, b].find((side) => typeOf(columns.universe, side) === "time");
  if (instant === undefined) return overlaps(timespanSql(columns, a), timespanSql(columns, b));
  const [time, span] = [expressionSql(columns, instant), timespanSql(columns, instant === a ? b : a)];
  return sql`${span.begin} <= ${time} AND ${span.end} > ${time}`;
}

function rangeSql(columns: Columns, { operand, first, last, step }: Test & { readonly kind: "range" }): Sql {
  const value = expressionSql(columns, operand);
  const bound = (integer: bigint): Sql => columns.dialect.value("int", integer);
  return join([
    sql`${value} >= ${bound(first)}`,
    ...(last === undefined ? [] : [sql`${value} <= ${bound(last)}`]),
    ...(step === 1n ? [] : [sql`(${wholeSql(columns, operand)} - ${bound(first)}) % ${bound(step)} = 0`]),
  ], " AND ");
}

function testSql(columns: Columns, test: Test): Sql {
  if (test.kind === "compare") return comparisonSql(columns, test);
  if (test.kind === "range") return rangeSql(columns, test);
  const { operand } = test;
  const type = typeOf(columns.universe, operand);
  const value = type === "timespan" ? timespanSql(columns, operand).begin : expressionSql(columns, operand);
  if (test.kind !== "in") return test.kind === "isNull" ? sql`${value} IS NULL` : value;
  if (test.values.length === 0) return raw("1 = 0");
  if (!columns.timestamps) {
    return columns.dialect.isIn(value, storedType(type), test.values.map(storedValue));
  }
  return sql`${value} IN (${join(test.values.map((time) => literalSql(columns, { type: "time", value: time })))})`;
}

function readsTimestamp(columns: Columns, test: Test): boolean {
  const isIngestDate = (side: Expression): boolean => side.kind === "dataset" && side.field === "ingest_date";
  const operands = operandsOf(test);
  if (columns.layout.ingestDate !== "timestamp" || !operands.some(isIngestDate)) return false;
  if (operands.every((side) => isIngestDate(side) || side.kind === "literal")) return true;
  return fail("InvalidQuery", "Cannot compare ingest_date with a column: this repository stores it in another scale");
}

/** Joins conditions as a balanced tree, since SQLite limits the depth of an expression. */
export function balanced(conditions: readonly Sql[], keyword: "AND" | "OR"): Sql {
  if (conditions.length === 0) return raw(keyword === "AND" ? "1 = 1" : "1 = 0");
  const half = conditions.length >> 1;
  const parts = conditions.length <= 4
    ? conditions
    : [balanced(conditions.slice(0, half), keyword), balanced(conditions.slice(half), keyword)];
  return sql`(${join(parts, `) ${keyword} (`)})`;
}

export function predicateSql(columns: Columns, predicate: Predicate): Sql {
  if ("operands" in predicate) {
    const conditions = predicate.operands.map((operand) => predicateSql(columns, operand));
    return balanced(conditions, predicate.kind === "and" ? "AND" : "OR");
  }
  if (predicate.kind === "not") return sql`NOT (${predicateSql(columns, predicate.operand)})`;
  return testSql(readsTimestamp(columns, predicate) ? { ...columns, timestamps: true } : columns, predicate);
}
