/** Starts a worker: this same program, with a hidden argument. */
import { fail } from "../../result/mod.ts";
import { encodeFrame, type Frame, frameReader, type FromWorker, type Setup, type ToWorker } from "../messages.ts";

/** The front's end of one worker. */
export interface WorkerProcess {
  /** Settles once it has opened the repository, or failed to. */
  readonly ready: Promise<void>;
  /** Resolves once the process is gone. */
  readonly ended: Promise<unknown>;
  send(message: ToWorker, payload?: Uint8Array): void;
  /** Its next frame; undefined if it is gone. */
  read(): Promise<Frame<FromWorker> | undefined>;
  kill(): void;
}

/** What Deno was given up to the script's name, where the system tells. */
function ownArguments(): string[] | undefined {
  try {
    const own = Deno.readTextFileSync("/proc/self/cmdline").split("\0").slice(1, -1);
    return own.slice(0, own.length - Deno.args.length);
  } catch {
    return undefined;
  }
}

/** What makes Deno run the command again. With the same flags as the front, a worker finds the same cached packages. */
function runtimeArguments(): string[] {
  if (Deno.build.standalone) return [];
  // In source form the main module may be another program, such as a test that calls the command as a function.
  const script = import.meta.url.endsWith(".ts") ? new URL("../../../cli.ts", import.meta.url).href : Deno.mainModule;
  const flags = /^file:.*\.ts$/.test(script) ? [] : ["--no-config", "--no-lock"];
  return (script === Deno.mainModule ? ownArguments() : undefined) ?? ["run", "--allow-all", ...flags, script];
}

export function startWorker(setup: Setup): WorkerProcess {
  const args = [...runtimeArguments(), "serve-worker"];
  const child = new Deno.Command(Deno.execPath(), { args, stdin: "piped", stdout: "piped" }).spawn();
  const writer = child.stdin.getWriter();
  const nextFrame = frameReader<FromWorker>(child.stdout);
  const read = (): Promise<Frame<FromWorker> | undefined> => nextFrame().catch(() => undefined);
  // A worker that is gone shows in `read`.
  const send = (message: ToWorker, payload?: Uint8Array): void =>
    void writer.write(encodeFrame(message, payload)).catch(() => {});
  send(setup);
  return {
    ready: read().then((frame) => {
      if (frame === undefined) fail("Unexpected", "Cannot start a worker process: it ended at once");
      if (frame.message.type === "failure") fail(frame.message.error.kind, frame.message.error.detail);
    }),
    ended: child.status.then(() => writer.abort().catch(() => {})),
    send,
    read,
    kill(): void {
      try {
        child.kill("SIGKILL");
      } catch {
        // It has ended already.
      }
    },
  };
}
