/** Finds the column that a name in a query stands for. */
import type { DimensionGroup } from "../dimensions/group.ts";
import {
  type DimensionElement,
  elementOf,
  type Field,
  isDimension,
  recordFields,
  type Universe,
} from "../dimensions/universe.ts";
import { fail } from "../result/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import { type Column, DATASET_FIELDS, type DatasetField, dimension, type Expression } from "./expression.ts";
import { columnName } from "./walk.ts";

/** What a name with no prefix may refer to. */
export interface Scope {
  readonly universe: Universe;
  readonly group: DimensionGroup;
  readonly datasetTypes: readonly string[];
}

const knownFields = new WeakMap<DimensionElement, ReadonlyMap<string, Field>>();

/** The fields of an element's records, by name. */
export function fieldsOf(universe: Universe, name: string): ReadonlyMap<string, Field> {
  const element = elementOf(universe, name);
  let fields = knownFields.get(element);
  if (fields === undefined) {
    knownFields.set(element, fields = new Map(recordFields(universe, element).map((field) => [field.name, field])));
  }
  return fields;
}

/** The column behind a field of an element's records: `visit.id` is the dimension `visit`. */
export function recordColumn(element: DimensionElement, field: string): Column {
  if (field === element.keys[0]?.name) return dimension(element.name);
  const isLink = element.requires.includes(field) || element.implies.includes(field);
  return isLink ? dimension(field) : { kind: "field", element: element.name, field };
}

function isDatasetField(name: string): name is DatasetField {
  return Object.hasOwn(DATASET_FIELDS, name);
}

function unknown(scope: Scope, name: string): never {
  const { universe, group, datasetTypes } = scope;
  const prefixed = (owner: string, fields: Iterable<string>): string[] => [...fields].map((each) => `${owner}.${each}`);
  const stored = [...universe.elements.values()].filter(({ kind }) => kind !== "skypix").map((each) => each.name);
  const qualified = [
    ...datasetTypes.flatMap((type) => prefixed(type, Object.keys(DATASET_FIELDS))),
    ...[...group.elements, ...stored].flatMap((element) => prefixed(element, fieldsOf(universe, element).keys())),
  ];
  const bare = [
    ...[...universe.elements.keys()].filter((each) => isDimension(universe, each)),
    ...group.elements.flatMap((element) => [...fieldsOf(universe, element).keys()]),
    ...(datasetTypes.length > 0 ? Object.keys(DATASET_FIELDS) : []),
  ];
  const elsewhere = qualified.find((each) => each.endsWith(`.${name}`));
  const hint = elsewhere ? `; did you mean "${elsewhere}"?` : didYouMean(name, name.includes(".") ? qualified : bare);
  return fail("InvalidQuery", `"${name}" is not a dimension or a field${hint}`);
}

function bareColumn(scope: Scope, name: string): Column {
  const { universe, group, datasetTypes } = scope;
  if (isDimension(universe, name)) return dimension(name);
  const matches: Column[] = group.elements.filter((element) => fieldsOf(universe, element).has(name))
    .map((element) => recordColumn(elementOf(universe, element), name));
  if (isDatasetField(name)) {
    for (const datasetType of datasetTypes) matches.push({ kind: "dataset", datasetType, field: name });
  }
  if (matches.length > 1) {
    const choices = matches.map((match) => `"${columnName(match)}"`).join(", ");
    fail("InvalidQuery", `"${name}" is ambiguous; write one of ${choices}`);
  }
  return matches[0] ?? unknown(scope, name);
}

function qualifiedColumn(scope: Scope, owner: string, field: string): Column {
  const element = scope.universe.elements.get(owner);
  if (element !== undefined) {
    if (field === owner && element.kind !== "join") return dimension(owner);
    if (fieldsOf(scope.universe, owner).has(field)) return recordColumn(element, field);
  } else if (isDatasetField(field) && scope.datasetTypes.includes(owner)) {
    return { kind: "dataset", datasetType: owner, field };
  } else if (isDatasetField(field) && field !== "timespan") {
    const hint = didYouMean(owner, scope.datasetTypes);
    fail("InvalidQuery", `dataset type "${owner}" is not joined to this query${hint}`);
  }
  return unknown(scope, `${owner}.${field}`);
}

/** The column of a name such as `band`, `exposure_time`, `visit.region` or `calexp.run`. */
export function resolveColumn(scope: Scope, name: string): Column {
  const [first, second, ...rest] = name.split(".");
  if (rest.length > 0) return unknown(scope, name);
  return second === undefined ? bareColumn(scope, first) : qualifiedColumn(scope, first, second);
}

/** A column, or a bound of a timespan such as `visit.timespan.begin`. */
export function resolveName(scope: Scope, name: string): Expression {
  const bound = /^((?:\w+\.)?timespan)\.(begin|end)$/.exec(name);
  if (bound === null) return resolveColumn(scope, name);
  return { kind: "unary", operator: bound[2] as "begin" | "end", operand: resolveColumn(scope, bound[1]) };
}
