/** Results of chosen columns. A row is a bare list, so its order is part of the protocol. */
import { isMapping } from "../../config/value.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import type { DataIdRecords } from "../../dimensions/record.ts";
import { elementOf, type Universe } from "../../dimensions/universe.ts";
import { type Column, dimension } from "../../query/expression.ts";
import { fieldsOf, recordColumn } from "../../query/names.ts";
import type { ResultRow } from "../../query/query.ts";
import { typeOf } from "../../query/typing.ts";
import { columnName } from "../../query/walk.ts";
import { at, type Input, items, members, texts, truth } from "./server_input.ts";
import { datasetColumn, elementColumn } from "./server_predicate.ts";
import type { ResultWriter } from "./server_results.ts";
import { listText, pageText, recordText, valueText } from "./server_values.ts";

/** The records that the reference caches or computes come beside the rows, and all others within them. */
function comesBeside(universe: Universe, name: string): boolean {
  const { kind, governor } = elementOf(universe, name);
  const config = isMapping(universe.config.elements) ? universe.config.elements[name] : undefined;
  if (kind === "skypix" || governor || !isMapping(config)) return true;
  return config.is_cached === true || (isMapping(config.storage) && /\.Caching\w+$/.test(String(config.storage.cls)));
}

function besideText(universe: Universe, elements: readonly string[], records: readonly DataIdRecords[]): string {
  const lists = elements.map((element) => {
    const distinct = [...new Set(records.map((each) => each[element]))].filter((record) => record !== undefined);
    return `${JSON.stringify(element)}:${listText(distinct.map((record) => recordText(universe, element, record)))}`;
  });
  return `,"dimension_records":{${lists.join(",")}}`;
}

/** A row has the data ID, then fields in the universe's order, then fields of datasets by name. */
export function generalResult(spec: Input, universe: Universe): ResultWriter {
  const group = dimensionGroup(universe, texts(at(spec, "dimensions")));
  const withRecords = truth(at(spec, "include_dimension_records", false));
  const ofElements = members(at(spec, "dimension_fields"))
    .flatMap(([element, fields]) => items(fields).map((field) => elementColumn(universe, element, field)));
  const ofDatasets = members(at(spec, "dataset_fields"))
    .flatMap(([type, fields]) => items(fields).map((field) => datasetColumn(type, field)))
    .sort((a, b) => columnName(a) < columnName(b) ? -1 : 1);
  const asked = new Set(ofElements.map(columnName));
  const fields = group.elements.flatMap((name): Column[] =>
    [...fieldsOf(universe, name).keys()].map((field) => recordColumn(elementOf(universe, name), field))
      .filter((column) => column.kind === "field")
      .filter((column) => asked.has(columnName(column)) || (withRecords && !comesBeside(universe, name)))
  );
  const cells = [...[...group.required, ...group.implied].map(dimension), ...fields, ...ofDatasets].map((column) => {
    const [name, type] = [columnName(column), typeOf(universe, column)];
    return (row: ResultRow, records?: DataIdRecords): string =>
      valueText(type, records && column.kind === "field" ? records[column.element]?.[column.field] : row[name]);
  });
  const beside = group.elements.filter((name) => comesBeside(universe, name));
  const columns = [...ofElements, ...ofDatasets];
  return {
    result: { kind: "columns", dimensions: group.names, columns, findFirst: truth(at(spec, "find_first")) },
    group,
    page(batch: readonly ResultRow[], records): string {
      const rows = batch.map((row, index) => listText(cells.map((cell) => cell(row, records?.[index]))));
      return pageText("general", rows, records && besideText(universe, beside, records));
    },
  };
}
