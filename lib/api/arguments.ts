/** Checks what the types already say, because `deno run` checks no types and a slip must not pass in silence. */
import type { DatasetRef } from "../datasets/dataset.ts";
import { toUuid } from "../datasets/ids.ts";
import { fail, type WorkOptions } from "../result/mod.ts";
import { describeType } from "../text/data.ts";
import { didYouMean } from "../text/suggest.ts";

type KindOf<Value> = [Value] extends [boolean] ? "flag"
  : [Value] extends [string] ? "text"
  : [Value] extends [readonly unknown[]] ? "list"
  : string extends keyof Value ? "mapping"
  : "other";

/** Every option of an interface with its kind. The compiler keeps the two in step. */
export type Shape<Options> = {
  readonly [Name in Exclude<keyof Options, keyof WorkOptions>]: KindOf<NonNullable<Options[Name]>>;
};

// Quick operations let these pass too, so that a caller can hand one signal to everything.
const WORK_OPTIONS: readonly string[] = ["signal", "onProgress"] satisfies (keyof WorkOptions)[];

function isRecord(value: unknown): value is object {
  return typeof value === "object" && value !== null && !(Symbol.iterator in value);
}

const TESTS: Readonly<Record<string, [isValid: (value: unknown) => boolean, expected: string] | undefined>> = {
  flag: [(value) => typeof value === "boolean", "true or false"],
  text: [(value) => typeof value === "string", "text"],
  mapping: [isRecord, "a plain object"],
};

/** A list, which may be given as any iterable, or as its only item. `what` names the items for a message. */
export function toList<A>(given: readonly A[], what: string): readonly A[] {
  const isMany = typeof given === "object" && given !== null && Symbol.iterator in given;
  const items: readonly A[] = Array.isArray(given) ? given : isMany ? [...given as Iterable<A>] : [given as A];
  const bad = items.findIndex((item) => item === undefined || item === null || item instanceof Promise);
  if (bad < 0) return items;
  const place = isMany ? ` (item ${bad + 1} of ${items.length})` : "";
  return fail("InvalidArgument", `Expected ${what}, not ${describeType(items[bad])}${place}`);
}

/** A reference with its UUID in the registry's spelling. */
export function toRef(ref: DatasetRef): DatasetRef {
  if (typeof ref?.id !== "string" || typeof ref.type !== "string") {
    fail(
      "InvalidArgument",
      `Expected a dataset reference, as a put, a find or a query gives, not ${describeType(ref)}`,
    );
  }
  const id = toUuid(ref.id);
  return id === ref.id ? ref : { ...ref, id };
}

/** A list of references. */
export function toRefs(given: readonly DatasetRef[]): DatasetRef[] {
  return toList(given, "a dataset reference").map(toRef);
}

/** The options, if the shape knows them all: a misspelt `dryRun` or `collections` would do harm if it were ignored. */
export function checked<Options extends object>(given: Options | undefined, shape: Shape<NoInfer<Options>>): Options {
  if (given === undefined) return {} as Options;
  const kinds: Readonly<Record<string, string>> = shape;
  const known = (): string => Object.keys(kinds).join(", ");
  if (!isRecord(given)) {
    fail("InvalidArgument", `Expected an object with some of ${known()}, not ${describeType(given)}`);
  }
  let options = given;
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || WORK_OPTIONS.includes(name)) continue;
    if (!Object.hasOwn(kinds, name)) {
      const hint = didYouMean(name, Object.keys(kinds)) || (known() && `; the options are ${known()}`);
      fail("InvalidArgument", `There is no option "${name}" here${hint}`);
    }
    const [isValid, expected] = TESTS[kinds[name]] ?? [];
    if (isValid?.(value) === false) {
      fail("InvalidArgument", `The option "${name}" takes ${expected}, not ${describeType(value)}`);
    }
    if (kinds[name] === "list") options = { ...options, [name]: toList(value, `a value for "${name}"`) };
  }
  return options;
}
