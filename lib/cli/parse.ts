/**
 * Reads a command line by the conventions of Python's click: options and arguments mix freely, an option takes the
 * next word even if it starts with a dash, short options group, and `--` ends the options.
 */
import { didYouMean } from "../text/suggest.ts";
import {
  argumentsOf,
  optionsOf,
  type Parameter,
  type Parameters,
  shownName,
  spellings,
  typedName,
  type Values,
} from "./definition.ts";
import { UsageError } from "./exit.ts";

/** What was given for each parameter, in order and still as text. */
export type Given = Map<string, string[]>;

/** A command line taken apart. */
export interface Scanned {
  readonly given: Given;
  /** The words that are neither options nor their values. */
  readonly words: string[];
}

/** Separates options from other words. With `stopAtWord`, the first such word ends the options. */
export function scan(args: readonly string[], parameters: Parameters, stopAtWord = false): Scanned {
  const keys = new Map(optionsOf(parameters).flatMap(([key, option]) => spellings(key, option).map((s) => [s, key])));
  const given: Given = new Map();
  const words: string[] = [];
  let at = 0;

  /** Records one option. Tells whether it took a value, which is `attached` or else the next word. */
  function take(spelling: string, attached: string | undefined): boolean {
    const key = keys.get(spelling);
    if (key === undefined) throw unknownOption(spelling, keys.keys());
    const takesValue = parameters[key].type !== "flag";
    const value = takesValue ? attached ?? args[at++] : String(spelling !== `--no-${typedName(key)}`);
    if (value === undefined) throw new UsageError(`option ${spelling} needs a value`);
    if (given.has(key)) given.get(key)!.push(value);
    else given.set(key, [value]);
    return takesValue;
  }

  while (at < args.length && !(stopAtWord && words.length > 0)) {
    const word = args[at++];
    if (word === "--") break;
    if (word.startsWith("--")) {
      const [, name, attached] = /^([^=]*)(?:=(.*))?$/s.exec(word)!;
      if (!take(name, attached) && attached !== undefined) throw new UsageError(`option ${name} takes no value`);
    } else if (word.startsWith("-") && word !== "-") {
      for (let letter = 1; letter < word.length; letter++) {
        if (take(`-${word[letter]}`, word.slice(letter + 1) || undefined)) break;
      }
    } else words.push(word);
  }
  return { given, words: words.concat(args.slice(at)) };
}

function unknownOption(spelling: string, known: Iterable<string>): UsageError {
  const hint = /^-\d/.test(spelling)
    ? '; put "--" before an argument that is a negative number'
    : spelling.startsWith("--")
    ? didYouMean(spelling, known)
    : "";
  return new UsageError(`option ${spelling} is unknown${hint}`);
}

/** Hands words to arguments in order. A list takes those that the others leave. */
export function assignArguments(words: readonly string[], parameters: Parameters): Given {
  const given: Given = new Map();
  const positions = argumentsOf(parameters);
  let at = 0;
  for (const [index, [key, { many, required }]] of positions.entries()) {
    const count = many ? Math.max(required ? 1 : 0, words.length - at - (positions.length - index - 1)) : 1;
    const taken = words.slice(at, at += count);
    if (taken.length > 0) given.set(key, taken);
  }
  if (at < words.length) throw new UsageError(`"${words[at]}" is one argument too many`);
  return given;
}

/** Splits at commas, except those between brackets, where they belong to a glob. */
export function splitCommas(list: string): string[] {
  const items = [""];
  let bracketed = false;
  for (const character of list) {
    if (character === "[" || character === "]") bracketed = character === "[";
    if (character === "," && !bracketed) items.push("");
    else items[items.length - 1] += character;
  }
  return items;
}

function toValue(word: string, name: string, { type, choices }: Parameter): string | number | boolean {
  if (type === "flag") {
    if (/^(true|t|yes|y|on|1)$/i.test(word)) return true;
    if (/^(false|f|no|n|off|0)$/i.test(word)) return false;
    throw new UsageError(`${name} is true or false, not "${word}"`);
  }
  if (type === "integer") {
    const number = /^\s*[+-]?\d+(_\d+)*\s*$/.test(word) ? Number(word.replaceAll("_", "")) : NaN;
    if (!Number.isSafeInteger(number)) throw new UsageError(`${name} takes a whole number, not "${word}"`);
    return number;
  }
  const chosen = choices === undefined ? word : choices.find((known) => known.toLowerCase() === word.toLowerCase());
  if (chosen === undefined) throw new UsageError(`${name} takes one of ${choices!.join(", ")}, not "${word}"`);
  return chosen;
}

/** Checks what was given, and fills in the rest. Of an option that takes one value, the last one counts. */
export function toValues<P extends Parameters>(given: Given, parameters: P): Values<P> {
  const entries = Object.entries(parameters).map(([key, parameter]) => {
    const name = shownName(key, parameter);
    const words = given.get(key);
    if (words === undefined && parameter.required) throw new UsageError(`the argument ${name} is missing`);
    if (words === undefined) return [key, parameter.fallback];
    const values = (parameter.commas ? words.flatMap(splitCommas) : words).map((w) => toValue(w, name, parameter));
    return [key, parameter.many ? values : values.at(-1)];
  });
  return Object.fromEntries(entries);
}
