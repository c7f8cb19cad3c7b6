/** Runs a workload in both programs, round by round, and checks that their answers are equal. */
import { PROJECT_ROOT, referenceProgram } from "../reference.ts";
import { type Bench, QUICK } from "./bench.ts";
import { execute } from "./inputs.ts";
import { commandProgram, type Program, type Sample, type Side, startWorker } from "./programs.ts";
import type { Answer, Task } from "./task.ts";
import type { Workload } from "./workloads.ts";

/** The rounds of one program. Times are for one call or dataset, where the task counts those. */
export interface Measurement {
  /** The median of the rounds; of an even number, the lower one. */
  readonly seconds: number;
  readonly cpuSeconds: number;
  /** The first round, which pays for loading and compiling. */
  readonly firstSeconds: number;
  /** The peak of the process at the end of its first round. */
  readonly peakBytes: number;
  readonly rounds: number;
  readonly answer: Answer;
}

/** One workload in both programs. */
export interface Comparison extends Pick<Workload, "name" | "title" | "target"> {
  readonly ours: Measurement;
  readonly reference: Measurement;
}

/** A program, and the task of each of its rounds. */
export interface Contender {
  readonly program: Program;
  task(): Promise<Task>;
}

const ENOUGH_SECONDS = 8;

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];
}

/** Lets contenders take turns, so that a slow spell of the machine meets them all, until each has had enough rounds. */
export async function measure(contenders: readonly Contender[], rounds: number): Promise<Measurement[]> {
  const samples = contenders.map((): Sample[] => []);
  const counts: number[] = [];
  for (let round = 0; round < rounds; round++) {
    for (const [index, { program, task }] of contenders.entries()) {
      if (samples[index].reduce((sum, { seconds }) => sum + seconds, 0) > ENOUGH_SECONDS) continue;
      const next = await task();
      counts[index] = next.count ?? 1;
      // Otherwise the program that flushes would pay for what the other, or the set-up, left unwritten.
      if (rounds > 1) await execute("sync", []);
      samples[index].push(await program.round(next, { withAnswer: round === 0 }));
    }
  }
  return samples.map((some, index) => ({
    seconds: median(some.map(({ seconds }) => seconds)) / counts[index],
    cpuSeconds: median(some.map(({ cpuSeconds }) => cpuSeconds)) / counts[index],
    firstSeconds: some[0].seconds / counts[index],
    peakBytes: some[0].peakBytes,
    rounds: some.length,
    answer: some[0].answer!,
  }));
}

/** Throws unless two answers are the same, and not empty. */
export function checkAnswers(what: string, a: Answer, b: Answer): void {
  if (a.rows > 0 && a.rows === b.rows && a.checksum === b.checksum) return;
  throw new Error(`The answers to ${what} differ, or are empty: ${JSON.stringify(a)} and ${JSON.stringify(b)}`);
}

/** The command as users get it: one executable, which has been run once. A quick run takes the source instead. */
async function ourCommand(bench: Bench): Promise<Program> {
  const script = (path: string): string[] => ["run", "--allow-all", PROJECT_ROOT + path];
  if (bench.sizes === QUICK) return commandProgram([Deno.execPath(), ...script("cli.ts")]);
  const [executable, env] = [bench.scratch(), { XDG_CACHE_HOME: bench.scratch() }];
  await execute(Deno.execPath(), [...script("tools/compile_offline.ts"), executable]);
  await execute(executable, ["--version"], env);
  return commandProgram([executable], env);
}

/** Starts the process in which one side runs a workload. */
export async function programFor(bench: Bench, workload: Workload, side: Side): Promise<Program> {
  if (workload.name !== "command") return startWorker(side, workload.served ? (await bench.servers()).direct.env : {});
  return side === "ours" ? await ourCommand(bench) : commandProgram([referenceProgram("butler")]);
}

/** Compares two programs that are running. */
export async function compareIn(
  bench: Bench,
  workload: Workload,
  programs: Record<Side, Program>,
): Promise<Comparison> {
  const contenders = (["ours", "reference"] as const)
    .map((side) => ({ program: programs[side], task: () => workload.task(bench, side) }));
  const [ours, reference] = await measure(contenders, bench.sizes.rounds);
  const { name, title, target } = workload;
  checkAnswers(name, ours.answer, reference.answer);
  return { name, title, target, ours, reference };
}

/** Compares two new processes, so that their peak memory is this workload's. */
export async function compare(bench: Bench, workload: Workload): Promise<Comparison> {
  await using ours = await programFor(bench, workload, "ours");
  await using reference = await programFor(bench, workload, "reference");
  return await compareIn(bench, workload, { ours, reference });
}
