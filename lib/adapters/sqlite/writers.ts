/** Looks for another connection's write transaction, without changing a byte. */
import { isBusy } from "./errors.ts";
import { openHandle } from "./handle.ts";

// Loaded on first use: importing it takes longer than Deno takes to start.
const fileSystem = (): typeof import("node:fs") => globalThis.process.getBuiltinModule("node:fs");

function mayWrite(path: string): boolean {
  if (Deno.permissions.querySync({ name: "write", path }).state !== "granted") return false;
  try {
    fileSystem().accessSync(path, fileSystem().constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Whether a write transaction is open on a file. */
export function isBeingWritten(path: string): boolean {
  // Who may not write cannot try the lock, but a writer has a journal from its first change on.
  if (!mayWrite(path)) return fileSystem().existsSync(`${path}-journal`);
  const { database } = openHandle(path, false);
  try {
    database.exec("BEGIN IMMEDIATE; ROLLBACK");
    return false;
  } catch (thrown) {
    if (isBusy(thrown)) return true;
    throw thrown;
  } finally {
    database.close();
  }
}
