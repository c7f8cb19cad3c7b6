/** Commands as data. The parser, the help, the shell completion and the reference page all read this. */
import type { Context } from "./context.ts";

/** An argument or an option whose value has the type `Value`. */
export interface Parameter<Value = unknown> {
  readonly help: string;
  readonly type: "text" | "integer" | "flag";
  /** The value when none is given. */
  readonly fallback: Value;
  /** Given by position, not by name. */
  readonly positional?: boolean;
  readonly required?: boolean;
  /** Takes any number of values. */
  readonly many?: boolean;
  /** Each of its values may be a comma-separated list. */
  readonly commas?: boolean;
  /** The letter of its short form. */
  readonly short?: string;
  /** A flag that also has a `--no-` form. */
  readonly negatable?: boolean;
  /** The only values, which may be typed in any case. */
  readonly choices?: readonly string[];
  /** What stands for its value in the help. */
  readonly placeholder?: string;
}

/** Parameters by name. The option `findFirst` is typed `--find-first`; arguments come in the order of their keys. */
export type Parameters = Readonly<Record<string, Parameter>>;

/** What a command is called, and what it takes. */
export interface Definition {
  readonly name: string;
  /** One sentence. */
  readonly summary: string;
  /** Further paragraphs. */
  readonly details?: readonly string[];
  /** Command lines, without `butler` and the command's name. */
  readonly examples: readonly string[];
  readonly parameters: Parameters;
  /** Set if its job is to change something: it then finishes even if nobody reads its output. */
  readonly writes?: boolean;
}

/** The values of some parameters. */
export type Values<P extends Parameters> = { readonly [Name in keyof P]: P[Name]["fallback"] };

/** What a command's code is given. */
export type Input<D extends Definition> = Values<D["parameters"]>;

/** A command's code. It throws to fail, or gives an exit status other than 0. */
export type Action<D extends Definition> = (input: Input<D>, context: Context) => Promise<number | void> | void;

/** A definition, with a way to load its code. */
export interface Command extends Definition {
  load(): Promise<{ readonly default: Action<Definition> }>;
}

/** Joins a definition to the module that carries it out, which is loaded only if the command runs. */
export function command<D extends Definition>(definition: D, load: () => Promise<{ default: Action<D> }>): Command {
  return { ...definition, load: load as Command["load"] };
}

type Extras = Pick<Parameter, "short" | "negatable" | "choices" | "commas">;

/** One required argument. */
export function argument(help: string, extras: Extras = {}): Parameter<string> {
  return { help, type: "text", fallback: "", positional: true, required: true, ...extras };
}

/** Any number of arguments, each of which may be a comma-separated list. */
export function argumentList(help: string, extras: Extras & { required?: boolean } = {}): Parameter<readonly string[]> {
  return { help, type: "text", fallback: [], positional: true, many: true, commas: true, ...extras };
}

/** An option without a value. */
export function flag(help: string, extras: Extras & { fallback?: boolean } = {}): Parameter<boolean> {
  return { help, type: "flag", fallback: false, ...extras };
}

/** An option with one value. */
export function text(placeholder: string, help: string, extras: Extras = {}): Parameter<string | undefined> {
  return { help, type: "text", fallback: undefined, placeholder, ...extras };
}

/** An option with a whole number. */
export function integer(fallback: number, help: string): Parameter<number> {
  return { help, type: "integer", fallback, placeholder: "N" };
}

/** An option with one of a few words. The first is the default. */
export function choice<const Word extends string>(
  placeholder: string,
  choices: readonly Word[],
  help: string,
  extras: Extras = {},
): Parameter<Word> {
  return { help, type: "text", fallback: choices[0], placeholder, choices, ...extras };
}

/** An option that may be repeated, each time with a comma-separated list. */
export function list<const Word extends string = string>(
  placeholder: string,
  help: string,
  extras: Extras & { choices?: readonly Word[]; fallback?: readonly NoInfer<Word>[] } = {},
): Parameter<readonly NoInfer<Word>[]> {
  return { help, type: "text", fallback: [], placeholder, many: true, commas: true, ...extras };
}

/** A parameter's name as it is typed, without dashes in front. */
export function typedName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** A parameter as messages name it: `--find-first` or `TABLE_FILE`. */
export function shownName(key: string, parameter: Parameter): string {
  return parameter.positional ? typedName(key).replaceAll("-", "_").toUpperCase() : `--${typedName(key)}`;
}

/** Every way to type an option. */
export function spellings(key: string, { short, negatable }: Parameter): string[] {
  const name = typedName(key);
  return [...(short ? [`-${short}`] : []), `--${name}`, ...(negatable ? [`--no-${name}`] : [])];
}

/** The arguments among some parameters, in order. */
export function argumentsOf(parameters: Parameters): [string, Parameter][] {
  return Object.entries(parameters).filter(([, parameter]) => parameter.positional);
}

/** The options among some parameters. */
export function optionsOf(parameters: Parameters): [string, Parameter][] {
  return Object.entries(parameters).filter(([, parameter]) => !parameter.positional);
}
