/** What the driver and both programs' workers agree on. */
import { crc32 } from "node:zlib";

/** One round of one action. */
export interface Task {
  /** A name in actions.ts and in actions.py. */
  readonly action: string;
  /** The repository or file that it works on. */
  readonly path: string;
  /** How many datasets or calls it takes. */
  readonly count?: number;
  /** The survey's number of visits, over which look-ups are spread. */
  readonly visits?: number;
  /** The repository or folder that it takes datasets from, or the folder that it exports to. */
  readonly other?: string;
  /** A variant of the action, such as a transfer mode. */
  readonly variant?: string;
}

/** The results of a round, whatever their order: how many lines of text describe them, and the sum of their CRC-32s. */
export interface Answer {
  readonly rows: number;
  readonly checksum: number;
}

/** Sums up lines of text. */
export async function answerOf(lines: Iterable<string> | AsyncIterable<string>): Promise<Answer> {
  let [rows, checksum] = [0, 0];
  for await (const line of lines) [rows, checksum] = [rows + 1, (checksum + crc32(line)) % 2 ** 32];
  return { rows, checksum };
}

/** Detectors in each visit. */
export const DETECTORS = 200;

/** The data ID of the nth dataset that is written. */
export function dataIdOf(n: number): { instrument: string; visit: number; detector: number } {
  return { instrument: "Cam", visit: Math.floor(n / DETECTORS), detector: n % DETECTORS };
}

/** The small dictionary that it holds. */
export function valueOf(n: number): Record<string, unknown> {
  return { index: n, seeing: 0.5 + n % 7 / 8, label: `item ${n}`, flags: [1, 2, 3] };
}
