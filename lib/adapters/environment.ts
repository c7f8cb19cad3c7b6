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

/** This process's ID. */
export function processId(): number {
  return Deno.pid;
}

/** Text that is equal for processes that see each other's IDs; undefined without the permissions to find out. */
export function machineName(): string | undefined {
  const needed = ["sys", "run", "read", "write", "net", "env", "ffi"] as const;
  if (needed.some((name) => Deno.permissions.querySync({ name }).state !== "granted")) return undefined;
  try {
    // Containers may share a host name, and still number their processes apart.
    return Deno.hostname() + (Deno.build.os === "linux" ? Deno.readLinkSync("/proc/self/ns/pid") : "");
  } catch {
    return undefined;
  }
}

/** False if this machine is known to have no such process. */
export function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks.
    Deno.kill(pid, 0);
    return true;
  } catch (thrown) {
    return !(thrown instanceof Deno.errors.NotFound);
  }
}
