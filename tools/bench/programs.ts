/** The two programs, as processes that run rounds. */
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { referenceProgram } from "../reference.ts";
import { benchFile, execute } from "./inputs.ts";
import { type Answer, answerOf, type Task } from "./task.ts";

/** Which program. */
export type Side = "ours" | "reference";

/** What one round took, and what it gave. */
export interface Sample {
  readonly seconds: number;
  readonly cpuSeconds: number;
  /** The most resident memory that the process has had, up to the end of the timed work. */
  readonly peakBytes: number;
  /** Left out unless it was asked for. */
  readonly answer?: Answer;
}

/** What a round does besides its work. */
export interface RoundOptions {
  readonly withAnswer?: boolean;
  /** Called just before the timed work, and just after it. */
  readonly mark?: () => void;
}

/** A program that is ready for rounds. */
export interface Program extends AsyncDisposable {
  round(task: Task, options?: RoundOptions): Promise<Sample>;
}

/** Only Linux tells a process's own peak; elsewhere it is NaN. */
function peakBytesOf(pid: number): number {
  if (Deno.build.os !== "linux") return NaN;
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync(`/proc/${pid}/status`))![1]);
}

/** Starts a process that runs the actions of one side. */
export function startWorker(side: Side, env: Record<string, string> = {}): Program {
  const [program, ...args] = side === "ours"
    ? [Deno.execPath(), "run", "--allow-all", benchFile("worker.ts")]
    : [referenceProgram("python"), "-B", benchFile("worker.py")];
  const child = new Deno.Command(program, { args, env, stdin: "piped", stdout: "piped" }).spawn();
  const input = child.stdin.getWriter();
  const replies = createInterface({ input: Readable.from(child.stdout) })[Symbol.asyncIterator]();

  async function ask<A>(step: string, task: Task): Promise<A> {
    await input.write(new TextEncoder().encode(`${JSON.stringify({ step, task })}\n`));
    const { done, value } = await replies.next();
    if (done) throw new Error(`The step "${step}" of "${task.action}" failed in ${side}; its error is above`);
    return JSON.parse(value);
  }

  return {
    async round(task, { withAnswer, mark } = {}): Promise<Sample> {
      await ask("prepare", task);
      mark?.();
      const times = await ask<{ seconds: number; cpuSeconds: number }>("work", task);
      mark?.();
      const peakBytes = peakBytesOf(child.pid);
      const answer = withAnswer ? await ask<Answer>("answer", task) : undefined;
      await ask("finish", task);
      return { ...times, peakBytes, answer };
    },
    async [Symbol.asyncDispose](): Promise<void> {
      await input.close().catch(() => {});
      await child.status;
    },
  };
}

/** Runs `query-datasets` as a whole process for each round. Its answer is the rows that it prints. */
export function commandProgram(command: readonly string[], env: Record<string, string> = {}): Program {
  return {
    async round({ path, variant }): Promise<Sample> {
      const args = ["-S", benchFile("time_command.py"), ...command, "query-datasets", path, variant!];
      const printed = await execute(referenceProgram("python"), [...args, "--collections", "*"], env);
      const lines = printed.trimEnd().split("\n");
      const rows = lines.filter((line) => /[0-9a-f-]{36}/.test(line) && /\d/.test(line));
      return {
        ...JSON.parse(lines.at(-1)!),
        answer: await answerOf(rows.map((row) => row.trim().split(/\s+/).join())),
      };
    },
    [Symbol.asyncDispose]: () => Promise.resolve(),
  };
}
