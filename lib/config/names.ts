/** Listing the keys of a configuration. */
import { fail } from "../result/mod.ts";
import { type ConfigPath, startsAlphanumeric } from "./keys.ts";
import { type ConfigData, type ConfigValue, isList, isMapping } from "./value.ts";

const FIRST_DELIMITER = 0x2192; // →

/** The path of every value that `accept` picks by its last step, each before those inside it. */
export function pathsIn(config: ConfigData, accept: (step: string | number) => boolean = () => true): ConfigPath[] {
  const paths: ConfigPath[] = [];
  const trail: (string | number)[] = [];
  function visit(value: ConfigValue): void {
    for (const [step, item] of isList(value) ? value.entries() : isMapping(value) ? Object.entries(value) : []) {
      trail.push(step);
      if (accept(step)) paths.push([...trail]);
      visit(item);
      trail.pop();
    }
  }
  visit(config);
  return paths;
}

function unusedDelimiter(paths: readonly ConfigPath[]): string {
  const used = new Set(paths.flatMap((path) => [...String(path.at(-1))]));
  for (let code = FIRST_DELIMITER;; code++) {
    const delimiter = String.fromCodePoint(code);
    if (!used.has(delimiter) && !startsAlphanumeric(delimiter)) return delimiter;
  }
}

function escaped(name: string, delimiter: string, isLast: boolean): string {
  return name.replace(/(\\*)(.|$)/gsu, (whole, slashes: string, next: string) => {
    if (next === delimiter) return `${slashes}${slashes}\\${next}`;
    return next === "" && !isLast ? slashes + slashes : whole;
  });
}

/** Every key as delimited text. Without a delimiter, one is picked that no name holds. */
export function namesIn(config: ConfigData, given?: string): string[] {
  const paths = pathsIn(config);
  const delimiter = given ?? unusedDelimiter(paths);
  if (typeof delimiter !== "string" || [...delimiter].length !== 1 || /[\p{L}\p{N}\\]/u.test(delimiter)) {
    const rule = "it must be one character, and no letter, digit or backslash";
    fail("InvalidArgument", `Cannot use the delimiter "${delimiter}": ${rule}`);
  }
  return paths.map((path) =>
    path.map((step, at) => delimiter + escaped(String(step), delimiter, at === path.length - 1)).join("")
  );
}
