/** Which datasets a datastore takes. */
import { type ConfigValue, isList, isMapping } from "../config/value.ts";
import type { Universe } from "../dimensions/universe.ts";
import { lookUp, type LookupSubject, type LookupTable, lookupTable } from "./lookup.ts";

/** The `accept` and `reject` lists of one `constraints` section. */
export interface Constraints {
  readonly accept: LookupTable;
  readonly reject: LookupTable;
}

/** A list of names, and of `instrument<...>` lists, as a mapping. */
function asSection(list: ConfigValue | undefined): ConfigValue {
  const entries = (isList(list) ? list : []).flatMap((item) =>
    isMapping(item) ? Object.entries(item).map(([key, inner]) => [key, asSection(inner)]) : [[String(item), true]]
  );
  return Object.fromEntries(entries);
}

/** Reads a `constraints` section. One that is absent accepts everything. */
export function readConstraints(universe: Universe, section: ConfigValue | undefined): Constraints {
  const { accept, reject } = isMapping(section) ? section : { accept: undefined, reject: undefined };
  return { accept: lookupTable(universe, asSection(accept)), reject: lookupTable(universe, asSection(reject)) };
}

/** An explicit acceptance beats an explicit rejection, and both beat `all`. With no `accept` list, the rest is taken. */
export function permits({ accept, reject }: Constraints, subject: LookupSubject): boolean {
  if (lookUp(accept, subject) !== undefined) return true;
  if (lookUp(reject, subject) !== undefined || reject.has("all")) return false;
  return accept.size === 0 || accept.has("all");
}
