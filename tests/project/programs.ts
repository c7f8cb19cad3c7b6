import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { PROJECT_ROOT } from "../../tools/project.ts";
import type { Need } from "../support/needs.ts";

/** Runs a program that must succeed, and gives its standard output. */
export async function succeed(program: string, args: string[], options: Deno.CommandOptions = {}) {
  const env = { NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1", ...options.env };
  const { success, stdout, stderr } = await new Deno.Command(program, { ...options, args, env }).output();
  const [output, messages] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  assert.ok(success, `${program} ${args.join(" ")} failed:\n${output}\n${messages}`);
  return output;
}

/** The same, for the Deno that runs the tests. */
export const deno = (args: string[], options?: Deno.CommandOptions) => succeed(Deno.execPath(), args, options);

/** The need for a program on the PATH. */
export const program = (name: string): Need => ({
  name,
  met: (Deno.env.get("PATH") ?? "").split(":").some((folder) => existsSync(`${folder}/${name}`)),
});

/** Runs lines of shell that must all succeed, in which `deno` and `butler` are this Deno and this checkout. */
export function shell(script: string, cwd: string) {
  const programs = `deno() { "$DENO" "$@"; }; butler() { "$DENO" run --allow-all "$CLI" "$@"; }`;
  const env = { DENO: Deno.execPath(), CLI: `${PROJECT_ROOT}cli.ts` };
  return succeed("sh", ["-ec", `${programs}\n${script}`], { cwd, env });
}
