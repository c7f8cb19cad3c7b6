/** What the process knows of its surroundings. It asks for no permission that the user has not given. */

function mayRead(name: string): boolean {
  return Deno.permissions.querySync({ name: "env", variable: name }).state === "granted";
}

/** An environment variable. One that the program may not read counts as unset. */
export function variable(name: string): string | undefined {
  return /^[^=\0]+$/.test(name) && mayRead(name) ? Deno.env.get(name) : undefined;
}

/** The working directory, as an absolute path. */
export function workingDirectory(): string {
  return Deno.cwd();
}

/** Milliseconds since 1970 in UTC. */
export function nowMilliseconds(): number {
  return Date.now();
}

/** Resolves after a pause. */
export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** A random (version 4) UUID. */
export function randomUuid(): string {
  return crypto.randomUUID();
}
