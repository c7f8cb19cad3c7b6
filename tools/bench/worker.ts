/** Runs rounds of actions.ts for the driver: a line of JSON comes in for each step, and one goes out. */
import process from "node:process";
import { createInterface } from "node:readline";
import { Butler, run } from "../../mod.ts";
import { ACTIONS, type Round } from "./actions.ts";
import { type Answer, answerOf, type Task } from "./task.ts";

const opened: Butler.Butler[] = [];
let round: Round | undefined;

async function open(root: string, options?: Butler.OpenOptions): Promise<Butler.Butler> {
  opened.push(await run(Butler.open(root, options)));
  return opened.at(-1)!;
}

const STEPS = {
  async prepare(task: Required<Task>): Promise<null> {
    round = await ACTIONS[task.action](task, open);
    return null;
  },
  async work(): Promise<{ seconds: number; cpuSeconds: number }> {
    const [start, cpu] = [performance.now(), process.cpuUsage()];
    await round!.work();
    const [seconds, { user, system }] = [(performance.now() - start) / 1e3, process.cpuUsage(cpu)];
    return { seconds, cpuSeconds: (user + system) / 1e6 };
  },
  answer: (): Promise<Answer> => answerOf(round!.lines()),
  async finish(): Promise<null> {
    round = undefined;
    for (const butler of opened.splice(0)) await run(Butler.close(butler));
    return null;
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const { step, task } = JSON.parse(line);
  console.log(JSON.stringify(await STEPS[step as keyof typeof STEPS](task)));
}
