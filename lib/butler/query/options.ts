/** Reads the options of a request that need nothing from the repository. */
import {
  type DataId,
  formatDataId,
  formatValue,
  standardizeDataId,
  toInteger,
  toKeyValue,
} from "../../dimensions/data_id.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import { elementOf, type Universe } from "../../dimensions/universe.ts";
import { checkWindow } from "../../query/check.ts";
import { type Column, dimensionEquals, type Predicate, type Test } from "../../query/expression.ts";
import { boundLiteral } from "../../query/literals.ts";
import { recordColumn, resolveColumn, resolveName, type Scope } from "../../query/names.ts";
import type { DataIdList, OrderTerm } from "../../query/query.ts";
import { checkTest, typeOf } from "../../query/typing.ts";
import { fail, withContext } from "../../result/mod.ts";
import { didYouMean } from "../../text/suggest.ts";
import type { QueryRequest } from "./request.ts";

const SHARED = "kind where bind dataId joinDataIds datasets collections orderBy limit offset signal onProgress".split(
  " ",
);
const KEYS: Readonly<Record<QueryRequest["kind"], readonly string[]>> = {
  datasets: [...SHARED, "types", "withRecords", "findFirst"],
  dataIds: [...SHARED, "dimensions", "withRecords"],
  records: [...SHARED, "element"],
  rows: [...SHARED, "columns", "findFirst"],
};

function isPlainObject(value: unknown): boolean {
  return typeof value === "object" && value !== null && !(Symbol.iterator in value);
}

/** Refuses what a request does not have. A misspelt option would otherwise widen the search without a word. */
export function checkRequest(request: QueryRequest): void {
  if (!isPlainObject(request) || !Object.hasOwn(KEYS, request.kind)) {
    fail("InvalidArgument", `Cannot query: a request's "kind" must be one of ${Object.keys(KEYS).join(", ")}`);
  }
  const known = KEYS[request.kind];
  for (const [key, value] of Object.entries(request)) {
    if (value === undefined) continue;
    if (!known.includes(key)) {
      fail("InvalidArgument", `Cannot query: there is no option "${key}"${didYouMean(key, known)}`);
    }
    if ((key === "findFirst" || key === "withRecords") && typeof value !== "boolean") {
      fail("InvalidArgument", `Cannot query: "${key}" must be true or false`);
    }
    if ((key === "bind" || key === "dataId") && !isPlainObject(value)) {
      fail("InvalidArgument", `Cannot query: "${key}" must be a plain object`);
    }
  }
  checkWindow(request);
}

/** Runs a step, and puts the action in front of its failure. */
export function during<A>(action: string, step: () => A): A {
  try {
    return step();
  } catch (thrown) {
    throw withContext(action, thrown);
  }
}

/** One name or a list of them, as a list. */
export function toNames(given: string | readonly string[] | undefined, what: string): readonly string[] {
  const names = typeof given === "string" ? [given] : given ?? [];
  if (Array.isArray(names) && names.every((name) => typeof name === "string")) return names;
  return fail("InvalidArgument", `Cannot query: ${what} must be a name or a list of names`);
}

/** Text for a numbered dimension stands for its alternate key, as in `detector: "R22_S11"`. */
function columnFor(universe: Universe, column: Column, value: unknown): Column {
  if (column.kind !== "dimension" || typeof value !== "string" || toInteger(value) !== undefined) return column;
  const element = elementOf(universe, column.name);
  const key = element.keys.find(({ type }) => type === "string");
  return key === undefined ? column : recordColumn(element, key.name);
}

/** A term for each value of a data ID. */
export function dataIdTerms(scope: Scope, dataId: DataId): Predicate[] {
  const { universe } = scope;
  return Object.entries(dataId).filter(([, value]) => value !== undefined).map(([name, value]) =>
    during(`Cannot query with ${name}: ${formatValue(value)}`, () => {
      const a = columnFor(universe, resolveColumn(scope, name), value);
      if (a.kind === "dimension") return dimensionEquals(a.name, toKeyValue(universe, a.name, value));
      const test: Test = { kind: "compare", operator: "=", a, b: boundLiteral(value, typeOf(universe, a)) };
      checkTest(universe, test);
      return test;
    })
  );
}

/** Data IDs to join, which take the required values that they all leave out from `known`. */
export function toDataIdList(universe: Universe, dataIds: readonly DataId[], known: DataId): DataIdList {
  return during("Cannot join the data IDs", () => {
    if (!Array.isArray(dataIds) || !dataIds.every(isPlainObject)) {
      fail("InvalidArgument", "they must be a list of objects");
    }
    const group = dimensionGroup(universe, Object.keys(dataIds[0] ?? {}));
    const rows = dataIds.map((dataId) => {
      if (!Object.keys(dataId).every((name) => group.names.includes(name))) {
        fail("InvalidDataId", `${formatDataId(dataId)} has dimensions that ${formatDataId(dataIds[0])} lacks`);
      }
      const values = standardizeDataId(universe, group, { ...known, ...dataId });
      return group.required.map((name) => values[name]);
    });
    return { dimensions: group.required, rows };
  });
}

export function toOrderTerms(scope: Scope, orderBy: string | readonly string[] | undefined): OrderTerm[] {
  return toNames(orderBy, '"orderBy"').map((term) => ({
    expression: during(`Cannot order by "${term}"`, () => resolveName(scope, term.replace(/^-/, ""))),
    descending: term.startsWith("-"),
  }));
}
