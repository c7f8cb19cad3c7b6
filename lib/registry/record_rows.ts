/** Dimension records as SQL rows. */
import type { DimensionRecord, FieldValue } from "../dimensions/record.ts";
import { type DimensionElement, type Field, recordFields, type Universe } from "../dimensions/universe.ts";
import type { Dialect } from "./sql/dialect.ts";
import { decodeField, decodeTimespan } from "./sql/encoding.ts";
import { identifier, type Sql } from "./sql/fragment.ts";
import type { Row } from "./sql/port.ts";

/** Tells whether a field holds the value of a dimension. Only those can never be null, whatever the universe says. */
export function isLinkField(element: DimensionElement, { name }: Field): boolean {
  return name === element.keys[0]?.name || element.requires.includes(name) || element.implies.includes(name);
}

/** What to select for the records of an element whose table has this alias. A timespan takes two cells. */
export function recordColumns(dialect: Dialect, universe: Universe, element: DimensionElement, alias: string): Sql[] {
  return recordFields(universe, element).flatMap(({ name, type }) => {
    if (type !== "timespan") return [identifier(alias, name)];
    const { begin, end } = dialect.timespan(alias);
    return [begin, end];
  });
}

/** Makes the function that reads a record from the cells of `recordColumns`, starting at `offset`. */
export function recordDecoder(
  universe: Universe,
  element: DimensionElement,
): (row: Row, offset: number) => DimensionRecord {
  const fields = recordFields(universe, element);
  return (row, offset) => {
    const record: Record<string, FieldValue> = {};
    let at = offset;
    for (const { name, type } of fields) {
      record[name] = type === "timespan" ? decodeTimespan(row[at++], row[at++]) : decodeField(type, row[at++]);
    }
    return Object.freeze(record);
  };
}
