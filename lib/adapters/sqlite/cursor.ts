/**
 * A query that is read in batches. While it runs it holds a lock that keeps every writer from committing, so when this
 * process wants to write, or the reader pauses, the rest of its rows go to a temporary file and the lock is given up.
 */
import { DatabaseSync } from "node:sqlite";
import type { SqlValue } from "../../registry/sql/fragment.ts";
import type { Row } from "../../registry/sql/port.ts";
import { BATCH_ROWS } from "./handle.ts";

const LONGEST_PAUSE_MILLISECONDS = 1000;

/** The batches of one query. */
export interface Cursor {
  /** The next rows; none at the end. */
  next(): Row[];
  close(): void;
}

// Shared by all connections of the process, because a reader on one blocks a writer on another.
const holdingLocks = new Map<() => void, string>();

/** Makes every cursor on a file give up its lock. */
export function releaseCursors(file: string): void {
  for (const [setAside, lockedFile] of holdingLocks) if (lockedFile === file) setAside();
}

// JSON holds neither bigints nor infinities, and no cell is a list.
function pack(_key: string, cell: unknown): unknown {
  if (typeof cell === "bigint") return { integer: String(cell) };
  return typeof cell === "number" && !Number.isFinite(cell) ? { float: String(cell) } : cell;
}

function unpack(cell: SqlValue | { integer?: string; float?: string }): SqlValue {
  if (typeof cell !== "object" || cell === null) return cell;
  return cell.integer === undefined ? Number(cell.float) : BigInt(cell.integer);
}

/** Starts a query by reading its first batch, which throws if the file is locked. */
export function openCursor(file: string, batches: Iterator<Row[]>): Cursor {
  let spill: DatabaseSync | undefined;
  let spilledRead = 0;
  let failure: { readonly thrown: unknown } | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function unlock(): void {
    clearTimeout(timer);
    if (holdingLocks.delete(setAside)) batches.return?.();
  }

  function read(): Row[] {
    let batch: Row[] = [];
    try {
      if (holdingLocks.has(setAside)) batch = batches.next().value ?? [];
      return batch;
    } finally {
      if (batch.length < BATCH_ROWS) unlock();
    }
  }

  function setAside(): void {
    try {
      // A database with no name is a temporary file that SQLite itself removes.
      spill = new DatabaseSync("");
      spill.exec("PRAGMA journal_mode = OFF; CREATE TABLE batch (rows TEXT)");
      const insert = spill.prepare("INSERT INTO batch VALUES (?)");
      for (let batch = read(); batch.length > 0; batch = read()) insert.run(JSON.stringify(batch, pack));
    } catch (thrown) {
      failure = { thrown };
      unlock();
    }
  }

  function readSpilled(from: DatabaseSync): Row[] {
    const found = from.prepare("SELECT rows FROM batch WHERE rowid = ?").get(++spilledRead);
    return found === undefined ? [] : (JSON.parse(found.rows as string) as SqlValue[][]).map((row) => row.map(unpack));
  }

  holdingLocks.set(setAside, file);
  let first: Row[] | undefined = read();
  return {
    next(): Row[] {
      if (failure !== undefined) throw failure.thrown;
      const batch = first ?? (spill === undefined ? read() : readSpilled(spill));
      first = undefined;
      clearTimeout(timer);
      if (holdingLocks.has(setAside)) Deno.unrefTimer(Number(timer = setTimeout(setAside, LONGEST_PAUSE_MILLISECONDS)));
      return batch;
    },
    close(): void {
      unlock();
      if (spill?.isOpen) spill.close();
      failure ??= { thrown: new Error("it was closed while a query was being read") };
    },
  };
}
