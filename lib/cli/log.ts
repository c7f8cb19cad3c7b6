/** Messages about the work, on standard error and in log files. */
import { messageOf } from "../result/error.ts";
import type { Values } from "./definition.ts";
import type { GLOBAL_OPTIONS } from "./definitions/common.ts";
import { UsageError } from "./exit.ts";
import { type Paint, safeJson, safeText } from "./output/text.ts";

/** Python's numbers, which its log records carry. */
const LEVELS = { TRACE: 5, DEBUG: 10, VERBOSE: 15, INFO: 20, WARNING: 30, ERROR: 40, CRITICAL: 50 } as const;
export type Level = keyof typeof LEVELS;

/** The reference's names for the logger of its commands and for those above it, from the most general. */
const COMPONENTS = [".", "", "lsst", "lsst.daf", "lsst.daf.butler"];
const LOGGER = "butler";

export interface Log {
  /** Tells whether messages of a level are wanted. */
  wants(level: Level): boolean;
  /** Reports a message. One that is `vital` reaches standard error whatever the options say. */
  write(level: Level, message: string, vital?: boolean): void;
}

/** Splits `KEY=VALUE`. */
export function splitPair(pair: string, what: string): [string, string] {
  const at = pair.indexOf("=");
  if (at < 1) throw new UsageError(`${what} takes KEY=VALUE, not "${pair}"`);
  return [pair.slice(0, at), pair.slice(at + 1)];
}

function threshold(settings: readonly string[]): number {
  const levels = new Map(settings.map((setting) => {
    const [component, name] = setting.includes("=") ? splitPair(setting, "--log-level") : ["", setting];
    if (Object.hasOwn(LEVELS, name.toUpperCase())) return [component, LEVELS[name.toUpperCase() as Level]];
    throw new UsageError(`--log-level takes one of ${Object.keys(LEVELS).join(", ")}, not "${name}"`);
  }));
  return COMPONENTS.map((component) => levels.get(component)).findLast(Boolean) ?? LEVELS.INFO;
}

function append(file: string, text: string): void {
  Deno.writeTextFileSync(file, text, { append: true });
}

/** Starts a log, and its files. `show` writes to standard error. */
export function openLog(options: Values<typeof GLOBAL_OPTIONS>, show: (text: string) => void, paint: Paint): Log {
  const lowest = threshold(options.logLevel);
  const pairs = options.logLabel.map((pair) => splitPair(pair, "--log-label"));
  const labels = Object.fromEntries(pairs.map(([key, value]) => [key.toUpperCase(), value]));
  for (const file of options.logFile) {
    try {
      append(file, "");
    } catch (thrown) {
      throw new UsageError(`--log-file cannot write to "${file}": ${messageOf(thrown)}`);
    }
  }

  function line(level: Level, message: string, paint: Paint): string {
    const tags = Object.entries(labels).map(([key, value]) => ` ${key}=${value}`).join("");
    if (options.longLog) return safeText(`${level} ${new Date().toISOString()} ${LOGGER}${tags} - ${message}\n`);
    const prefix = LEVELS[level] >= LEVELS.ERROR ? paint("red", "Error:") + " " : "";
    return `${level === "WARNING" ? paint("yellow", "Warning:") + " " : prefix}${safeText(message)}\n`;
  }

  /** A line that the reference's `ButlerLogRecords` reads. */
  function record(level: Level, message: string): string {
    const origin = { filename: "", pathname: "", lineno: 0, process: Deno.pid, processName: LOGGER };
    const fields = { name: LOGGER, asctime: new Date(), message, levelno: LEVELS[level], levelname: level };
    return safeJson(JSON.stringify({ ...fields, ...origin, MDC: labels })) + "\n";
  }

  const wants = (level: Level): boolean => LEVELS[level] >= lowest;
  return {
    wants,
    write(level: Level, message: string, vital = false): void {
      if (vital || (options.logTty && wants(level))) show(line(level, message, paint));
      for (const file of wants(level) ? options.logFile : []) {
        append(file, file.endsWith(".json") ? record(level, message) : line(level, message, (_, text) => text));
      }
    },
  };
}
