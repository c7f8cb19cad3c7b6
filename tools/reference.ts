/** Where the Python reference lives, and how it gets there. */
import { execute, PROJECT_ROOT } from "./project.ts";

export { PROJECT_ROOT };

const VIRTUAL_ENVIRONMENT = `${PROJECT_ROOT}.venv`;
const REQUIREMENTS = `${PROJECT_ROOT}tests/reference/requirements.txt`;
// A copy of the lock file, written last, marks an installation as whole and current.
const STAMP = `${VIRTUAL_ENVIRONMENT}/installed.txt`;

/** The path of a program in the reference's virtual environment, such as `python` or `butler`. */
export function referenceProgram(name: string): string {
  return `${VIRTUAL_ENVIRONMENT}/bin/${name}`;
}

/** Tells whether the pinned reference is installed. */
export function isReferenceInstalled(): boolean {
  try {
    return Deno.readTextFileSync(STAMP) === Deno.readTextFileSync(REQUIREMENTS);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}

/** Installs the pinned reference unless it is there. It needs Python 3.11 or later, as `python3` or in `PYTHON`. */
export async function installReference(): Promise<void> {
  if (isReferenceInstalled()) return;
  console.error("Installing the Python reference into .venv (once)");
  await execute(Deno.env.get("PYTHON") ?? "python3", ["-m", "venv", "--clear", VIRTUAL_ENVIRONMENT]);
  await execute(referenceProgram("pip"), ["install", "--quiet", "--no-deps", "--requirement", REQUIREMENTS]);
  await Deno.copyFile(REQUIREMENTS, STAMP);
}
