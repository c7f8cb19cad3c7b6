// Runs the `butler` command of either program inside a process that is already up.
import assert from "node:assert/strict";
import type { Channel, Io } from "../../lib/cli/io.ts";
import { main } from "../../lib/cli/main.ts";
import { python } from "../support/reference.ts";

export interface Outcome {
  readonly status: number;
  readonly out: string;
  readonly err: string;
}

export interface Surroundings {
  readonly stdin?: string;
  readonly env?: Record<string, string>;
  /** Makes both outputs terminals. */
  readonly terminal?: boolean;
  /** The reader of standard output goes away after this many writes. */
  readonly closeAfter?: number;
  readonly signal?: AbortSignal;
}

function recorder(terminal?: boolean, closeAfter = Infinity) {
  const pieces: string[] = [];
  const channel: Channel = {
    terminalWidth: terminal ? 100 : undefined,
    write: (data) =>
      pieces.length < closeAfter && pieces.push(typeof data === "string" ? data : new TextDecoder().decode(data)) > 0,
  };
  return { channel, text: () => pieces.join("") };
}

/** Runs our command. */
export async function butler(args: readonly string[], surroundings: Surroundings = {}): Promise<Outcome> {
  const { stdin = "", env, terminal, closeAfter, signal = new AbortController().signal } = surroundings;
  const [out, err] = [recorder(terminal, closeAfter), recorder(terminal)];
  const lines = stdin.split("\n").slice(0, -1);
  const io: Io = {
    out: out.channel,
    err: err.channel,
    readLine: () => Promise.resolve(lines.shift()),
    env: { TERM: "xterm", NO_COLOR: "", ...env },
    catchInterrupts: () => signal,
  };
  return { status: await main(args, io), out: out.text(), err: err.text() };
}

/** Runs our command, which must succeed, and gives its standard output. */
export async function succeed(...args: string[]) {
  const { status, out, err } = await butler(args);
  assert.equal(status, 0, `butler ${args.join(" ")}\n${err}`);
  return out;
}

/** The rows that a listing gives as JSON. */
export async function rowsOf(...args: string[]): Promise<Record<string, string | number | boolean | null>[]> {
  return JSON.parse(await succeed(...args, "--format", "json"));
}

/** Runs our command, which must end with this status and a short message, and print nothing. */
export async function refuse(args: readonly string[], expectedStatus: number, message: RegExp) {
  const { status, out, err } = await butler(args);
  assert.deepEqual({ status, out }, { status: expectedStatus, out: "" }, `butler ${args.join(" ")}\n${err}`);
  assert.match(err, message);
  assert.doesNotMatch(err, /\n\s+at /);
}

/** Runs the reference's command. */
export function reference(args: readonly string[], { stdin, env }: Surroundings = {}): Promise<Outcome> {
  return python("command.run", args, stdin ?? null, env ?? null);
}

/** Splits a command line at spaces, except inside double quotes. */
export function words(line: string) {
  return Array.from(line.matchAll(/"([^"]*)"|(\S+)/g), ([, quoted, bare]) => quoted ?? bare);
}
