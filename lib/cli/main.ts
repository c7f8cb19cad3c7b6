import { type ErrorKind, toButlerError } from "../result/error.ts";
import { didYouMean } from "../text/suggest.ts";
import { type Context, makeContext, painterFor } from "./context.ts";
import type { Command } from "./definition.ts";
import { COMMAND_OPTIONS, GLOBAL_OPTIONS } from "./definitions/common.ts";
import { BAD_USAGE, FAILURE, INTERRUPTED, OutputClosed, SUCCESS, UsageError } from "./exit.ts";
import type { Io } from "./io.ts";
import { COMMANDS } from "./menu.ts";
import { safeLine } from "./output/text.ts";
import { assignArguments, type Given, scan, toValues } from "./parse.ts";
import { VERSION } from "./version.ts";

/** What to do about a failure, where the library's message cannot know the commands. */
const REMEDIES: Partial<Record<ErrorKind, string>> = {
  MissingCollection: '"butler query-collections REPO" lists the collections.',
  MissingDatasetType: '"butler query-dataset-types REPO" lists the dataset types.',
  MissingRecord: '"butler insert-records" adds dimension records.',
  NoCollections: "Name them with --collections.",
  Unexpected: '"--log-level debug" shows where this happened.',
};

function findCommand(name: string): Command {
  const found = COMMANDS.find((command) => command.name === name);
  if (found !== undefined) return found;
  throw new UsageError(`command "${name}" is unknown${didYouMean(name, COMMANDS.map((command) => command.name))}`);
}

function traceOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return `${error.stack}${error.cause === undefined ? "" : `\nCaused by ${traceOf(error.cause)}`}`;
}

function reportFailure(thrown: unknown, { log }: Context): number {
  if (thrown instanceof OutputClosed) return SUCCESS;
  const { kind, message } = toButlerError(thrown);
  const remedy = /did you mean|\n/.test(message) ? undefined : REMEDIES[kind];
  log.write("ERROR", remedy === undefined ? message : `${message}\n${remedy}`, true);
  log.write("DEBUG", traceOf(thrown));
  return kind === "Aborted" ? INTERRUPTED : FAILURE;
}

async function printHelp(io: Io, command?: Command, channel = io.out): Promise<void> {
  const { commandHelp, overview } = await import("./help.ts");
  const page = { paint: painterFor(io, channel), width: channel.terminalWidth };
  channel.write(command === undefined ? overview(page) : commandHelp(command, page));
}

function printVersion(io: Io): number {
  io.out.write(`butler ${VERSION}\n`);
  return SUCCESS;
}

async function runCommand(command: Command, args: readonly string[], before: Given, io: Io): Promise<number> {
  const { given, words } = scan(args, { ...GLOBAL_OPTIONS, ...COMMAND_OPTIONS, ...command.parameters });
  if (before.has("help") || given.has("help")) return await printHelp(io, command).then(() => SUCCESS);
  if (given.has("version")) return printVersion(io);
  for (const [key, values] of before) given.set(key, [...values, ...given.get(key) ?? []]);

  const context = makeContext(io, toValues(given, GLOBAL_OPTIONS), command.writes ?? false);
  try {
    const { optionsFile } = toValues(given, COMMAND_OPTIONS);
    const stored = optionsFile ? await (await import("./options_file.ts")).read(optionsFile, command, context) : [];
    const all = new Map([...stored, ...given, ...assignArguments(words, command.parameters)]);
    const input = toValues(all, command.parameters);
    const { default: action } = await command.load();
    return await action(input, context) ?? SUCCESS;
  } catch (thrown) {
    if (thrown instanceof UsageError) throw thrown;
    return reportFailure(thrown, context);
  } finally {
    context.finish();
  }
}

/** Runs one command line, and gives its exit status. */
export async function main(args: readonly string[], io: Io): Promise<number> {
  // "butler serve" starts its workers this way.
  if (args[0] === "serve-worker") return await (await import("../server/worker/main.ts")).runWorker();
  let command: Command | undefined;
  try {
    const { given, words: [name, ...rest] } = scan(args, GLOBAL_OPTIONS, true);
    if (given.has("version")) return printVersion(io);
    if (name === undefined || name === "help") {
      const asked = name === "help" || given.has("help");
      await printHelp(io, rest.length > 0 ? findCommand(rest[0]) : undefined, asked ? io.out : io.err);
      return asked ? SUCCESS : BAD_USAGE;
    }
    command = findCommand(name);
    return await runCommand(command, rest, given, io);
  } catch (thrown) {
    if (!(thrown instanceof UsageError)) throw thrown;
    const help = command === undefined ? "butler --help" : `butler ${command.name} --help`;
    io.err.write(`${painterFor(io, io.err)("red", "Error:")} ${safeLine(thrown.message)}\nSee "${help}".\n`);
    return BAD_USAGE;
  }
}
