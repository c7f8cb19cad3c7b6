/** The `FROM` and `WHERE` of a plan. */
import { elementOf } from "../../dimensions/universe.ts";
import { restrictionBy } from "../../query/constraints.ts";
import type { Column } from "../../query/expression.ts";
import { orderJoins, type Restriction } from "../../query/join_order.ts";
import { cellFor, type Plan } from "../../query/plan.ts";
import type { TimespanSql } from "../sql/dialect.ts";
import { identifier, join, NOTHING, type Sql, sql } from "../sql/fragment.ts";
import { balanced, type Columns, predicateSql } from "./conditions.ts";
import { datasetVariable, type Facts, type Table, tableFor } from "./tables.ts";

/** A plan's tables, joined. */
export interface Joined extends Columns {
  /** The key of the collection in which a dataset was found. */
  collectionKey(datasetType: string): Sql;
  /** The clauses. Call it last: asking for a column can add a table. */
  clauses(): Sql;
}

function restrictionsOf(plan: Plan, tables: readonly Table[]): Map<string, Restriction> {
  const restrictions = new Map<string, Restriction>();
  for (const { column, ...restriction } of plan.terms.map(restrictionBy).filter((each) => each !== undefined)) {
    const isId = column.kind === "dataset" && column.field === "dataset_id";
    const variable = column.kind === "dimension"
      ? column.name
      : isId
      ? datasetVariable(column.datasetType, "id")
      : undefined;
    if (variable === undefined) continue;
    if (restriction.count <= (restrictions.get(variable)?.count ?? Infinity)) restrictions.set(variable, restriction);
  }
  for (const [variable, { values }] of tables.flatMap(({ held }) => [...held])) {
    restrictions.set(variable, { count: values.length, listed: true });
  }
  return restrictions;
}

/** Puts the tables in order and matches them. Gives the column of each variable in the outermost table that has it. */
function matchTables(facts: Facts, plan: Plan, tables: readonly Table[], from: Sql[], where: Sql[]): Map<string, Sql> {
  const { dialect, universe } = facts;
  const variables = new Map<string, Sql>();
  // A list has no index, so it must be the outer loop.
  const lists = plan.sources.filter(({ kind }) => kind === "list").length;
  for (
    const { table: position, sought, enumerated } of orderJoins(
      tables,
      restrictionsOf(plan, tables),
      Math.min(lists, 1),
    )
  ) {
    const table = tables[position];
    const steered = table.steered && dialect.name === "sqlite";
    from.push(sql`${table.from} ${identifier(`t${position}`)}`);
    for (const [variable, name] of table.columns) {
      const plain = identifier(`t${position}`, name);
      // SQLite uses no index for a column that has a plus in front.
      const column = steered && !sought.includes(variable) ? sql`+${plain}` : plain;
      const [outer, held] = [variables.get(variable), table.held.get(variable)];
      if (outer === undefined) variables.set(variable, column);
      else where.push(sql`${column} = ${outer}`);
      if (held !== undefined) where.push(dialect.isIn(column, held.type, held.values));
      if (steered && enumerated.includes(variable)) {
        const key = identifier(elementOf(universe, variable).keys[0].name);
        where.push(sql`${column} IN (SELECT ${key} FROM ${identifier(variable)})`);
      }
    }
  }
  return variables;
}

export function joinSources(facts: Facts, plan: Plan): Joined {
  const { dialect, layout, universe } = facts;
  const tables = plan.sources.map((source) => tableFor(facts, source, plan.terms));
  const searches = plan.sources.filter((source) => source.kind === "datasets");
  const [from, where]: Sql[][] = [[], []];
  const variables = matchTables(facts, plan, tables, from, where);
  const collectionKey = (datasetType: string): Sql => variables.get(datasetVariable(datasetType, "collection"))!;

  const positionOf = (column: Column): number =>
    plan.sources.findIndex((source) =>
      column.kind === "dataset"
        ? source.kind === "datasets" && source.datasetType === column.datasetType
        : source.kind === "records" && column.kind === "field" && source.element === column.element
    );
  const added = new Set<string>();
  function follow(table: string, alias: string, key: string, value: Sql): string {
    if (!added.has(alias)) {
      added.add(alias);
      from.push(sql`${identifier(table)} ${identifier(alias)}`);
      where.push(sql`${identifier(alias, key)} = ${value}`);
    }
    return alias;
  }

  function scalar(wanted: Column): Sql {
    const column = cellFor(wanted, searches);
    if (column.kind === "dimension") return variables.get(column.name)!;
    const position = positionOf(column);
    if (column.kind === "field") return identifier(`t${position}`, column.field);
    const id = variables.get(datasetVariable(column.datasetType, "id"))!;
    const nameOf = (alias: string, key: Sql): Sql =>
      identifier(follow("collection", alias, layout.collectionKey, key), "name");
    if (column.field === "dataset_id") return id;
    if (column.field === "collection") return nameOf(`c${position}`, collectionKey(column.datasetType));
    const dataset = follow("dataset", `d${position}`, "id", id);
    if (column.field === "run") return nameOf(`r${position}`, identifier(dataset, layout.runColumn));
    const date = identifier(dataset, "ingest_date");
    // SQLite keeps a timestamp as text, with or without its fraction.
    return layout.ingestDate === "timestamp" && dialect.name === "sqlite"
      ? sql`substr(${date} || '.000000', 1, 26)`
      : date;
  }

  function timespan(column: Column): TimespanSql {
    const position = positionOf(column);
    return (tables[position].validity ?? dialect.timespan)(`t${position}`);
  }

  const columns: Columns = { universe, dialect, layout, scalar, timespan };
  const terms = plan.terms.map((term) => predicateSql(columns, term));
  const clauses = (): Sql =>
    sql`${from.length === 0 ? NOTHING : sql`FROM ${join(from, " CROSS JOIN ")}`} WHERE ${
      balanced([...where, ...terms], "AND")
    }`;
  return { ...columns, collectionKey, clauses };
}
