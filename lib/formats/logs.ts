// The reference's log records: one document (a list, or an object that holds one), or one record a line.
import { fail } from "../result/mod.ts";
import { isPlainObject } from "../text/data.ts";
import { formatJson, parseJson } from "../text/json.ts";
import { textCodec } from "./documents.ts";
import type { Codec } from "./format.ts";

/** One message that a task logged, with the names that Python's `logging` gives its parts. */
export interface LogRecord {
  /** The logger's name. */
  readonly name: string;
  /** When it was logged, in ISO 8601. */
  readonly asctime: string;
  /** The message. */
  readonly message: string;
  /** The level as a number: 20 is INFO. */
  readonly levelno: number;
  /** The level's name. */
  readonly levelname: string;
  /** The name of the source file that logged it. */
  readonly filename: string;
  /** That file's path. */
  readonly pathname: string;
  /** The line in that file. */
  readonly lineno: number;
  /** The function that logged it. */
  readonly funcName?: string | null;
  /** The process's ID. */
  readonly process: number;
  /** The process's name. */
  readonly processName: string;
  /** The traceback, if an exception was logged. */
  readonly exc_info?: string | null;
  /** The context, such as the data ID that was being processed. */
  readonly MDC: Readonly<Record<string, string>>;
}

/** A dataset of storage class `ButlerLogRecords`. */
export interface Log {
  /** The messages, in order. */
  readonly records: readonly LogRecord[];
  /** Whatever else the writer stored with them. */
  readonly extra: Readonly<Record<string, unknown>>;
}

const EXTRA_MARK = /^###EXTRA###.*$/m;
const TEXT_FIELDS = ["name", "asctime", "message", "levelname", "filename", "pathname", "processName"];
const NUMBER_FIELDS = ["levelno", "lineno", "process"];

function checkedRecords(records: unknown, kind: "CorruptData" | "InvalidArgument"): LogRecord[] {
  if (!Array.isArray(records)) fail(kind, "a list of log records is expected");
  records.forEach((record, index) => {
    const missing = TEXT_FIELDS.find((name) => typeof record?.[name] !== "string") ??
      NUMBER_FIELDS.find((name) => !Number.isInteger(record[name])) ?? (isPlainObject(record.MDC) ? undefined : "MDC");
    if (missing) fail(kind, `log record ${index + 1} has no valid "${missing}"`);
  });
  return records;
}

function parseLog(text: string): Log {
  if (/^\s*\[/.test(text)) return { records: checkedRecords(parseJson(text), "CorruptData"), extra: {} };
  if (/^\s*\{\s*"extended"/.test(text)) {
    const { extended: _extended, version: _version, records = [], ...extra } = parseJson(text) as Log["extra"];
    return { records: checkedRecords(records, "CorruptData"), extra };
  }
  const [lines, rest = ""] = text.split(EXTRA_MARK, 2);
  const records = lines.split("\n").filter((line) => line.trim() !== "")
    .map((line, index) => parseJson(line, { source: `log record ${index + 1}` }));
  const extra = rest.trim() === "" ? {} : parseJson(rest);
  if (!isPlainObject(extra)) fail("CorruptData", "what follows the log records is not a mapping");
  return { records: checkedRecords(records, "CorruptData"), extra };
}

function formatLog(value: unknown): string {
  const { records, extra } = isPlainObject(value) ? value : { records: value, extra: {} };
  const own = { extended: true, version: 2, records: checkedRecords(records, "InvalidArgument") };
  // The reference knows this layout by its first key, so ours come first as well as win.
  return formatJson({ ...own, ...extra as object, ...own });
}

/** Log records. A put takes a `Log`, or just the list. */
export const LOGS_CODEC: Codec = textCodec(parseLog, formatLog);
