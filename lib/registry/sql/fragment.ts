/** Pieces of SQL in which every value is a bound parameter and every name is quoted. */
import { fail } from "../../result/mod.ts";

/** What a parameter or a cell can hold. An integer is read as a `bigint` only where a `number` cannot hold it. */
export type SqlValue = string | number | bigint | boolean | null;

/** SQL text and its parameters. */
export interface Sql {
  /** Has one `PARAMETER` for each value. */
  readonly text: string;
  readonly values: readonly SqlValue[];
}

/** Stands for a parameter until an adapter spells it its own way. No name or keyword can hold this character. */
export const PARAMETER = "\0";

/** A template whose holes are other fragments, or values to bind. */
export function sql(strings: TemplateStringsArray, ...holes: readonly (Sql | SqlValue)[]): Sql {
  let text = strings[0];
  const values: SqlValue[] = [];
  for (let index = 0; index < holes.length; index++) {
    const hole = holes[index];
    if (typeof hole === "object" && hole !== null) {
      text += hole.text;
      for (const value of hole.values) values.push(value);
    } else {
      text += PARAMETER;
      values.push(hole);
    }
    text += strings[index + 1];
  }
  return { text, values };
}

/** Keywords and numbers of our own. Never pass it a user's text. */
export function raw(text: string): Sql {
  return { text, values: [] };
}

/** No SQL at all. */
export const NOTHING: Sql = raw("");

/** A name in double quotes. */
export function quote(name: string): string {
  if (name.includes(PARAMETER)) fail("InvalidArgument", `The SQL name ${JSON.stringify(name)} holds a NUL character`);
  return `"${name.replaceAll('"', '""')}"`;
}

/** A quoted name: `identifier("visit", "id")` is `"visit"."id"`. */
export function identifier(...path: readonly string[]): Sql {
  return raw(path.map(quote).join("."));
}

/** Fragments one after another. */
export function join(fragments: readonly Sql[], separator: string = ", "): Sql {
  return {
    text: fragments.map((fragment) => fragment.text).join(separator),
    values: fragments.flatMap((fragment) => fragment.values),
  };
}

/** The conjunction of conditions, true if there are none. */
export function allOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? raw("1 = 1") : sql`(${join(conditions, ") AND (")})`;
}

/** The disjunction of conditions, false if there are none. */
export function anyOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? raw("1 = 0") : sql`((${join(conditions, ") OR (")}))`;
}
