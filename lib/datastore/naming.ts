/** Fills in file templates. */
import type { DatasetRef, DatasetType } from "../datasets/dataset.ts";
import { dimensionGroup } from "../dimensions/group.ts";
import type { DataIdRecords } from "../dimensions/record.ts";
import { elementOf, recordFields, type Universe } from "../dimensions/universe.ts";
import { fail } from "../result/mod.ts";
import { floatText } from "../text/data.ts";
import { normalizePath } from "../uri/mod.ts";
import { applyFormatSpec } from "./format_spec.ts";
import { type Placeholder, SPECIAL_NAMES, type Template, type TemplateName } from "./template.ts";

/** A dataset with all that decides where and how it is stored. */
export interface Subject {
  readonly ref: DatasetRef;
  readonly type: DatasetType;
  readonly records: DataIdRecords;
}

/** Gives the path of a dataset's file below the root, without an extension. */
export type Namer = (subject: Subject) => string;

/** A placeholder whose choice has been made for one dataset type. */
interface Slot extends Placeholder {
  readonly dimension?: string;
  readonly isFloat?: boolean;
  readonly read?: (subject: Subject) => unknown;
}

const UNSAFE = /[ <>:"\\|?*]/g;
const UNSAFE_OR_SLASH = /[ <>:"\\|?*/]/g;
// A folder with such a name, beside a SQLite registry, would stop every later write.
const DATABASE_JOURNAL = /^[^/]*\.sqlite3?-(?:journal|wal|shm)(?:\/|$)/;

function bind(universe: Universe, type: DatasetType, component: string | undefined, placeholder: Placeholder): Slot {
  const pixels = type.dimensions.filter((name) => elementOf(universe, name).kind === "skypix");
  const unalias = (name: string): string => name === "skypix" && pixels.length === 1 ? pixels[0] : name;
  const isPresent = ({ name }: TemplateName): boolean =>
    name === "component" ? component !== undefined : [...SPECIAL_NAMES, ...type.dimensions].includes(unalias(name));
  const choice = placeholder.choices.find(isPresent);
  if (choice === undefined) return placeholder;
  const { field } = choice;
  const name = unalias(choice.name);
  if (SPECIAL_NAMES.includes(name)) {
    const fixed = name === "component" ? component : type.name;
    return { ...placeholder, read: ({ ref }) => name === "run" || name === "id" ? ref[name] : fixed };
  }
  if (field === undefined) return { ...placeholder, dimension: name, read: ({ ref }) => ref.dataId[name] };
  const kind = recordFields(universe, elementOf(universe, name)).find((known) => known.name === field)?.type;
  const read = kind && (({ records }: Subject): unknown => records[name]?.[field]);
  return { ...placeholder, dimension: name, isFloat: kind === "float", read };
}

function textOf(value: unknown, { keepsSlashes, spec, isFloat = false }: Slot): string {
  if (typeof value === "string") value = value.replace(keepsSlashes ? UNSAFE : UNSAFE_OR_SLASH, "_");
  else if (typeof value === "boolean") value = value ? "True" : "False";
  else if (typeof value !== "number" && typeof value !== "bigint") return "None";
  if (spec !== undefined) return applyFormatSpec(value as string | number | bigint, isFloat, spec);
  return isFloat ? floatText(value as number) : String(value);
}

/** A file's path in normal form. One that leads out of the root is refused. */
export function confined(given: string): string {
  const path = normalizePath(given).replace(/^\/+/, "");
  if (/(?:^|\/)\.{0,2}$/.test(given) || path.startsWith("../") || path.includes("\0") || DATABASE_JOURNAL.test(path)) {
    fail("InvalidArgument", `it would get the path "${path}", which the datastore may not use`);
  }
  return path;
}

function finish(filled: string): string {
  const cut = filled.lastIndexOf("/") + 1;
  return confined(filled.slice(0, cut) + filled.slice(cut).replaceAll(".", "_").replaceAll("#", "HASH"));
}

function problemOf(
  template: Template,
  slots: Slot[],
  required: readonly string[],
  component?: string,
): string | undefined {
  const unfilled = slots.find((slot) => !slot.optional && slot.read === undefined)?.choices[0];
  if (unfilled) return `needs {${[unfilled.name, unfilled.field].filter(Boolean).join(".")}}`;
  const uses = (name: string): boolean =>
    template.placeholders.some(({ choices }) => choices.some((at) => at.name === name));
  if (component !== undefined && !uses("component")) return "has no {component}";
  const unused = uses("id") ? [] : required.filter((name) => !slots.some((slot) => slot.dimension === name));
  return unused.length > 0 ? `leaves out ${unused.join(", ")}` : undefined;
}

/** Prepares a template for the datasets of a type, or for one component of them. One that does not suit is refused. */
export function makeNamer(universe: Universe, template: Template, type: DatasetType, component?: string): Namer {
  const slots = template.placeholders.map((placeholder) => bind(universe, type, component, placeholder));
  const problem = problemOf(template, slots, dimensionGroup(universe, type.dimensions).required, component);
  if (problem !== undefined) {
    fail("InvalidConfig", `the file template "${template.text}" does not suit "${type.name}": it ${problem}`);
  }
  // An absent value takes the text before it along, unless that text makes a folder.
  const kept = slots.filter((slot) => slot.read !== undefined || /[/{}]/.test(slot.literal));
  return (subject) => {
    let filled = "";
    for (const slot of kept) filled += slot.read ? slot.literal + textOf(slot.read(subject), slot) : slot.literal;
    return finish(filled + template.ending);
  };
}
