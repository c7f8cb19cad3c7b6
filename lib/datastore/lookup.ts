/** Sections of a datastore's configuration that hold one value per dataset type, dimensions or storage class. */
import { type ConfigValue, isMapping } from "../config/value.ts";
import { dimensionGroup } from "../dimensions/group.ts";
import { isDimension, type Universe } from "../dimensions/universe.ts";

/** One entry of such a section. */
export interface LookupEntry {
  /** A dataset type's or storage class's name, or all the dimensions of a group, each followed by `+`. */
  readonly name: string;
  /** Set inside an `instrument<...>` section. */
  readonly instrument?: string;
  readonly value: ConfigValue;
}

/** The entries, by name and instrument. */
export type LookupTable = ReadonlyMap<string, LookupEntry>;

/** What a look-up is for. */
export interface LookupSubject {
  /** The names to try, the most specific first. */
  readonly names: readonly string[];
  readonly instrument?: string;
}

const INSTRUMENT_SECTION = /^instrument<(.*)>$/s;

function keyOf(name: string, instrument: string | undefined): string {
  return instrument === undefined ? name : `${name}\0${instrument}`;
}

/** The name under which a group of dimensions is looked up. */
export function dimensionsName(dimensions: readonly string[]): string {
  return `${dimensions.join("+")}+`;
}

function normalName(universe: Universe, name: string): string {
  const parts = name.split("+").filter((part) => part !== "");
  const isGroup = name.includes("+") && parts.every((part) => isDimension(universe, part));
  return isGroup ? dimensionsName(dimensionGroup(universe, parts).names) : name;
}

/** Reads a section. One that is absent is empty. */
export function lookupTable(universe: Universe, section: ConfigValue | undefined): LookupTable {
  const table = new Map<string, LookupEntry>();
  function add(entries: ConfigValue | undefined, instrument?: string): void {
    for (const [key, value] of Object.entries(isMapping(entries) ? entries : {})) {
      const inner = INSTRUMENT_SECTION.exec(key)?.[1];
      if (inner !== undefined) add(value, inner);
      else {
        const name = normalName(universe, key);
        table.set(keyOf(name, instrument), { name, instrument, value });
      }
    }
  }
  add(section);
  return table;
}

/** The value for the first name that has one. Entries for the subject's instrument come before all others. */
export function lookUp(table: LookupTable, { names, instrument }: LookupSubject): ConfigValue | undefined {
  for (const section of instrument === undefined ? [undefined] : [instrument, undefined]) {
    for (const name of names) {
      const entry = table.get(keyOf(name, section));
      if (entry !== undefined) return entry.value;
    }
  }
  return undefined;
}
