import { variable } from "../adapters/environment.ts";
import { fail } from "../result/error.ts";
import type { WorkOptions } from "../result/work.ts";
import type { Values } from "./definition.ts";
import type { GLOBAL_OPTIONS } from "./definitions/common.ts";
import { OutputClosed } from "./exit.ts";
import type { Channel, Io } from "./io.ts";
import { type Log, openLog } from "./log.ts";
import { progressBar } from "./output/progress.ts";
import { type Paint, painter, safeText } from "./output/text.ts";

/** What a running command talks to its user with. Data goes to standard output, and all else to standard error. */
export interface Context {
  readonly io: Io;
  readonly log: Log;
  /** Styles text for standard output. */
  readonly paint: Paint;
  /** Options for every call of the library that reaches a repository or a URI. */
  readonly access: { readonly env?: Io["env"] };
  /** Writes data as it is: names in it must have been through `safeLine`. */
  print(data: string | Uint8Array): void;
  /** Says what happened. */
  say(message: string): void;
  /** Says something that the user must not miss, at any log level. */
  warn(message: string): void;
  /** Says what is about to happen, and asks whether to go on. `show` prints the details in between. */
  confirm(announcement: string, show: () => unknown): Promise<boolean>;
  /** Options for long work: a progress bar with this label, and a signal that Ctrl-C fires from now on. */
  work(label: string): Required<WorkOptions>;
  /** Takes the progress bar off the screen. */
  finish(): void;
}

function understandsEscapes(io: Io, channel: Channel): boolean {
  return channel.terminalWidth !== undefined && (io.env?.TERM ?? variable("TERM")) !== "dumb";
}

/** Styles text for one of the process's channels: on a terminal, unless `NO_COLOR` is set. */
export function painterFor(io: Io, channel: Channel): Paint {
  return painter(understandsEscapes(io, channel) && !(io.env?.NO_COLOR ?? variable("NO_COLOR")));
}

async function ask(io: Io): Promise<boolean> {
  for (;;) {
    io.err.write("Continue? [y/N]: ");
    const answer = (await io.readLine())?.trim();
    if (answer === undefined || io.err.terminalWidth === undefined) io.err.write("\n");
    if (answer === undefined) fail("InvalidArgument", "Nothing was changed: no answer came; scripts pass --no-confirm");
    if (/^(y|yes|n|no|)$/i.test(answer)) return /^y/i.test(answer);
  }
}

/** The context of one run. A command that `writes` goes on when its output is closed; any other ends there. */
export function makeContext(io: Io, options: Values<typeof GLOBAL_OPTIONS>, writes: boolean): Context {
  const bar = progressBar(io.err);
  const show = (text: string): void => {
    bar.clear();
    io.err.write(text);
  };
  const log = openLog(options, show, painterFor(io, io.err));
  return {
    io,
    log,
    paint: painterFor(io, io.out),
    access: io.env === undefined ? {} : { env: io.env },
    print(data: string | Uint8Array): void {
      bar.clear();
      if (!io.out.write(data) && !writes) throw new OutputClosed();
    },
    say: (message) => log.write("INFO", message),
    warn: (message) => log.write("WARNING", message, true),
    async confirm(announcement: string, showDetails: () => unknown): Promise<boolean> {
      show(safeText(announcement) + "\n");
      await showDetails();
      const agreed = await ask(io);
      if (!agreed) show("Nothing was changed.\n");
      return agreed;
    },
    work: (label) => ({
      onProgress: options.progress && understandsEscapes(io, io.err) ? bar.track(label) : () => {},
      signal: io.catchInterrupts(),
    }),
    finish: bar.clear,
  };
}
