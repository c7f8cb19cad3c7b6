import { fileURLToPath } from "node:url";

/** The top of the checkout, with a final slash. */
export const PROJECT_ROOT: string = fileURLToPath(new URL("../", import.meta.url));

/** Runs a program on this terminal, and throws if it fails. */
export async function execute(program: string, args: string[]): Promise<void> {
  const { success } = await new Deno.Command(program, { args }).spawn().status;
  if (!success) throw new Error(`"${program} ${args.join(" ")}" failed`);
}
