/** The names of files that are still being written. Each says who writes it, so that an abandoned one can be known. */
import { isRunning, machineName, nowMilliseconds, processId, randomUuid } from "../adapters/environment.ts";

const TEMPORARY_NAME = /(?:^|\/)\.butler-tmp-([0-9a-z]+)-([0-9a-z]*)-(\d+)-[0-9a-f]{16}$/;
const LONGEST_WRITE_MILLISECONDS = 24 * 3600 * 1000;

let machine: string | undefined;

/** A short digest of the machine's name; empty if that may not be asked. */
function machineTag(): string {
  const digest = (name: string): number =>
    Array.from(name).reduce((sum, letter) => Math.imul(sum ^ letter.charCodeAt(0), 16777619) >>> 0, 2166136261);
  return machine ??= machineName() === undefined ? "" : digest(machineName()!).toString(36);
}

/** A fresh name for a file that is still being written. */
export function temporaryName(): string {
  const random = randomUuid().replaceAll("-", "").slice(-16);
  return `.butler-tmp-${nowMilliseconds().toString(36)}-${machineTag()}-${processId()}-${random}`;
}

/** Whether a name, or a path's last name, is one that we give to a file that is still being written. */
export function isTemporaryName(path: string): boolean {
  return TEMPORARY_NAME.test(path);
}

/** Whether this is a temporary file of the last day whose writer is not known to have ended. */
export function mayBeInUse(path: string): boolean {
  const [, time, tag, pid] = TEMPORARY_NAME.exec(path) ?? [];
  if (time === undefined || nowMilliseconds() - parseInt(time, 36) > LONGEST_WRITE_MILLISECONDS) return false;
  return tag === "" || tag !== machineTag() || isRunning(Number(pid));
}
