import { INTERRUPTED } from "./exit.ts";
import type { Channel, Io } from "./io.ts";

const ENCODER = new TextEncoder();
const NEWLINE = 10;
const USUAL_WIDTH = 80;

function terminalWidth(): number {
  try {
    return Deno.consoleSize().columns || USUAL_WIDTH;
  } catch {
    return USUAL_WIDTH;
  }
}

function channelOf(stream: typeof Deno.stdout): Channel {
  return {
    terminalWidth: stream.isTerminal() ? terminalWidth() : undefined,
    write(data: string | Uint8Array): boolean {
      let rest = typeof data === "string" ? ENCODER.encode(data) : data;
      while (rest.length > 0) {
        try {
          rest = rest.subarray(stream.writeSync(rest));
        } catch (thrown) {
          if (thrown instanceof Deno.errors.BrokenPipe) return false;
          if (!(thrown instanceof Deno.errors.WouldBlock)) throw thrown;
          // Another program made the pipe non-blocking, and it is full.
          Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
        }
      }
      return true;
    },
  };
}

/** Reads a byte at a time, so that the rest of the input is left for the next command of a script. */
async function readLine(): Promise<string | undefined> {
  const line: number[] = [];
  const byte = new Uint8Array(1);
  while (await Deno.stdin.read(byte) !== null) {
    if (byte[0] === NEWLINE) return new TextDecoder().decode(new Uint8Array(line));
    line.push(byte[0]);
  }
  return line.length === 0 ? undefined : new TextDecoder().decode(new Uint8Array(line));
}

/** The first signal asks the work to stop and undo itself; a second one does not wait for that. */
function listenForInterrupts(): AbortSignal {
  const controller = new AbortController();
  const stop = (): void => controller.signal.aborted ? Deno.exit(INTERRUPTED) : controller.abort();
  Deno.addSignalListener("SIGINT", stop);
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGTERM", stop);
  return controller.signal;
}

/** The streams and signals of this process. */
export function processIo(): Io {
  let signal: AbortSignal | undefined;
  return {
    out: channelOf(Deno.stdout),
    err: channelOf(Deno.stderr),
    readLine,
    catchInterrupts: () => signal ??= listenForInterrupts(),
  };
}
