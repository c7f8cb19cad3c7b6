/** Reads the entries of a dimension configuration, checking each as it goes. */
import { fail } from "../result/mod.ts";
import type { DimensionElement, Field } from "./universe.ts";

type Section = Readonly<Record<string, unknown>>;

const FIELD_TYPES: readonly unknown[] = ["int", "float", "string", "bool", "hash"];
const IDENTIFIER = /^[A-Za-z_][A-Za-z0-9_]*$/;

/** Refuses a dimension configuration. */
export function invalidUniverse(reason: string): never {
  return fail("InvalidConfig", `Cannot build the dimension universe: ${reason}`);
}

/** A mapping of the configuration; one that is left out is empty. */
export function sectionOf(value: unknown, where: string): Section {
  if (value === undefined || value === null) return {};
  if (typeof value !== "object" || Array.isArray(value)) invalidUniverse(`${where} must be a mapping`);
  return value as Section;
}

function listOf(value: unknown, where: string): readonly unknown[] {
  if (value === undefined || value === null) return [];
  return Array.isArray(value) ? value : invalidUniverse(`${where} must be a list`);
}

function nameOf(value: unknown, where: string): string {
  if (typeof value === "string" && IDENTIFIER.test(value)) return value;
  return invalidUniverse(`${where} has the name "${value}"; use letters, digits and underscores`);
}

/** A list of element names. */
export function namesOf(value: unknown, where: string): string[] {
  return listOf(value, where).map((name) => nameOf(name, where));
}

function readField(value: unknown, where: string, isKey: boolean): Field {
  const entry = sectionOf(value, `each of ${where}`);
  const name = nameOf(entry.name, `one of ${where}`);
  if (!FIELD_TYPES.includes(entry.type)) {
    invalidUniverse(`"${name}" in ${where} has the type "${entry.type}"; use one of ${FIELD_TYPES.join(", ")}`);
  }
  const type = entry.type as Field["type"];
  const lengthKey = type === "string" ? "length" : type === "hash" ? "nbytes" : undefined;
  const length = lengthKey && entry[lengthKey];
  if (lengthKey && !(Number.isInteger(length) && Number(length) > 0)) {
    invalidUniverse(`"${name}" in ${where} needs a positive "${lengthKey}"`);
  }
  const nullable = !isKey && entry.nullable !== false;
  return { name, type, ...(lengthKey && { length: Number(length) }), nullable, doc: String(entry.doc ?? "") };
}

/** Older universes say that an element is a view inside its `storage` entry, which may be nested once. */
function viewTarget(entry: Section, where: string): string | undefined {
  const storage = sectionOf(entry.storage, where);
  const target = sectionOf(storage.nested, where).view_of ?? storage.view_of ?? entry.implied_union_target;
  return target === undefined || target === null ? undefined : nameOf(target, where);
}

/** One entry of `elements`, with only its direct dependencies and no family yet. */
export function readElement(name: string, value: unknown): DimensionElement {
  const where = `element "${nameOf(name, "an element")}"`;
  const entry = sectionOf(value, where);
  const fields = (key: string): Field[] =>
    listOf(entry[key], `the ${key} of ${where}`).map((item) =>
      readField(item, `the ${key} of ${where}`, key === "keys")
    );
  const keys = fields("keys");
  const element: DimensionElement = {
    name,
    doc: String(entry.doc ?? ""),
    kind: keys.length > 0 ? "dimension" : "join",
    governor: entry.governor === true,
    keys,
    requires: namesOf(entry.requires, `"requires" of ${where}`),
    implies: namesOf(entry.implies, `"implies" of ${where}`),
    metadata: fields("metadata"),
    viewOf: viewTarget(entry, `the storage of ${where}`),
    alwaysJoin: entry.always_join === true,
    populatedBy: entry.populated_by ? nameOf(entry.populated_by, `"populated_by" of ${where}`) : undefined,
  };
  const problem = shapeProblem(element);
  return problem === undefined ? element : invalidUniverse(`${where} ${problem}`);
}

function shapeProblem(element: DimensionElement): string | undefined {
  const dependencies = element.requires.length + element.implies.length;
  if (element.kind === "join") return element.requires.length === 0 ? 'needs "keys" or "requires"' : undefined;
  if (!["int", "string"].includes(element.keys[0].type)) return "needs an int or a string as its first key";
  if (element.alwaysJoin || element.populatedBy) return 'has keys, so it cannot use "always_join" or "populated_by"';
  if (element.governor && element.keys[0].type !== "string") return "is a governor, so its first key must be a string";
  if (element.governor && dependencies > 0) return "is a governor, so it cannot depend on other dimensions";
  if (element.viewOf && dependencies + element.metadata.length + element.keys.length > 1) {
    return "is a view, so it can have one key and nothing else";
  }
  return undefined;
}

const DEEPEST_LEVELS: Readonly<Record<string, number>> = {
  "lsst.sphgeom.HtmPixelization": 24,
  "lsst.sphgeom.HealpixPixelization": 17,
  "lsst.sphgeom.Q3cPixelization": 30,
  "lsst.sphgeom.Mq3cPixelization": 30,
};

/** The dimensions of one sky pixel system, coarsest first. */
export function readSkypixSystem(system: string, value: unknown): DimensionElement[] {
  const where = `sky pixel system "${nameOf(system, "a sky pixel system")}"`;
  const entry = sectionOf(value, where);
  const pixelization = typeof entry.class === "string" ? entry.class : invalidUniverse(`${where} needs a "class"`);
  const first = Number(entry.min_level ?? 1);
  const last = Number(entry.max_level ?? DEEPEST_LEVELS[pixelization]);
  if (!(Number.isInteger(first) && Number.isInteger(last) && 0 <= first && first <= last && last <= 30)) {
    invalidUniverse(`${where} needs a "max_level" from its "min_level" to 30`);
  }
  return Array.from({ length: last - first + 1 }, (_, index) => ({
    name: `${system}${first + index}`,
    doc: `A pixel of the ${system} system at level ${first + index}.`,
    kind: "skypix",
    governor: false,
    keys: [{ name: "id", type: "int", nullable: false, doc: "The pixel's index." }],
    requires: [],
    implies: [],
    metadata: [],
    spatialFamily: system,
    alwaysJoin: false,
    skypix: { pixelization, level: first + index },
  }));
}
