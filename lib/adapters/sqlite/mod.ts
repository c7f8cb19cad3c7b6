/** The SQL port on an SQLite file, with the locks that the reference takes and the file's own journal mode. */
import { raw, type Sql } from "../../registry/sql/fragment.ts";
import { type Connection, type ConnectOptions, LOCK_WAIT_MILLISECONDS, type Row } from "../../registry/sql/port.ts";
import { fail } from "../../result/mod.ts";
import { refuseOutsideTransaction, runBody, type Session } from "../database/transaction.ts";
import { makeTurns } from "../database/turns.ts";
import { sleep } from "../environment.ts";
import { type Cursor, openCursor, releaseCursors } from "./cursor.ts";
import { isBusy, needsRecovery, sqliteError } from "./errors.ts";
import { type Handle, openHandle } from "./handle.ts";
import { isBeingWritten } from "./writers.ts";

/** The path of a database that lives only as long as its connection. */
export const IN_MEMORY = ":memory:";

// A writer that spills its pages locks readers out until it commits, so it keeps up to 256 MB of them.
const SETTINGS = "PRAGMA cache_size = -32000; PRAGMA cache_spill = 64000";

/** The file's real path, by which connections know that they share it. */
function locate(path: string, create: boolean): string {
  if (path === IN_MEMORY) return `${IN_MEMORY}${crypto.randomUUID()}`;
  try {
    if (create) {
      Deno.mkdirSync(path.slice(0, path.lastIndexOf("/") + 1) || ".", { recursive: true });
      openHandle(path, false).database.close();
    }
    return Deno.realPathSync(path);
  } catch (thrown) {
    if (!(thrown instanceof Deno.errors.NotFound)) throw sqliteError(path, thrown);
    return fail("MissingRepository", `Cannot open the registry: its database "${path}" does not exist`, thrown);
  }
}

/** Lets SQLite undo the half-made commit of a killed writer, which only a writable connection may do. */
function recover(path: string): void {
  const { database } = openHandle(path, false);
  try {
    database.exec("PRAGMA schema_version");
  } finally {
    database.close();
  }
}

/** Makes a call, again and again while another connection holds the lock, leaving the event loop free meanwhile. */
async function patiently<A>(path: string, writable: boolean, call: () => A): Promise<A> {
  let waited = 0;
  for (let recovering = false;;) {
    try {
      if (recovering) recover(path);
      return call();
    } catch (thrown) {
      if (!writable && !recovering && needsRecovery(thrown)) recovering = true;
      else if (!isBusy(thrown)) throw sqliteError(path, thrown);
    }
    if (waited > LOCK_WAIT_MILLISECONDS) {
      fail("Database", `Cannot use the database "${path}": another process has kept it locked for five minutes`);
    }
    const pause = 1 + Math.random() * Math.min(waited, 20);
    waited += pause;
    await sleep(pause);
  }
}

/** Opens an SQLite database. */
export async function connectSqlite(path: string, { writable, create = false }: ConnectOptions): Promise<Connection> {
  const file = locate(path, create);
  const perform = <A>(call: () => A): Promise<A> => patiently(path, writable, call);
  const main = await perform(() => openHandle(path, !writable));
  const turns = makeTurns(1);
  const cursors = new Set<Cursor>();
  let second: Handle | undefined;
  let writing = false;

  /** Reads from outside a transaction must not see what it has not committed. */
  function reader(): Handle {
    if (!main.database.isOpen) fail("Database", `Cannot use the database "${path}": the butler is closed`);
    return writing && path !== IN_MEMORY ? second ??= openHandle(path, true) : main;
  }

  async function* stream(handle: () => Handle, query: Sql): AsyncGenerator<Row[]> {
    const cursor = await perform(() => openCursor(file, handle().batches(query)));
    cursors.add(cursor);
    try {
      for (let rows = cursor.next(); rows.length > 0; rows = cursor.next()) yield rows;
    } catch (thrown) {
      throw sqliteError(path, thrown);
    } finally {
      cursors.delete(cursor);
      cursor.close();
    }
  }

  const change = <A>(call: () => A): Promise<A> => perform(() => (releaseCursors(file), call()));
  const command = (text: string): Promise<void> => change(() => void main.run(text));

  async function undo(...commands: string[]): Promise<void> {
    main.forget();
    try {
      for (const text of commands) await command(text);
    } catch {
      // After a full disk or an I/O error, SQLite has rolled everything back by itself.
    }
  }

  const session: Session = {
    all: (query) => perform(() => main.all(query)),
    stream: (query) => stream(() => main, query),
    run: ({ text, values }) => change(() => main.run(text, values)),
    runScript: (script) => change(() => main.database.exec(script)),
    runEach: (text, rows) => change(() => rows.reduce((count, row) => count + main.run(text, row), 0)),
    savepoint: (name) => command(`SAVEPOINT ${name}`),
    release: (name) => command(`RELEASE ${name}`),
    rollbackTo: (name) => undo(`ROLLBACK TO ${name}`, `RELEASE ${name}`),
    inTransaction: () => main.database.isOpen && main.database.isTransaction,
    cache: () => perform(main.cache),
    forget: main.forget,
  };

  async function transaction<A>(body: (connection: Connection) => Promise<A>): Promise<A> {
    await change(() => {
      reader().run("BEGIN IMMEDIATE");
      writing = true;
    });
    try {
      const value = await runBody(session, body);
      await command("COMMIT");
      return value;
    } catch (thrown) {
      await undo("ROLLBACK");
      throw thrown;
    } finally {
      writing = false;
    }
  }

  /** Only one is open at a time, and any commit, which changes the version, shows that it has ended. */
  function openWrites(): string[] {
    if (path === IN_MEMORY || !isBeingWritten(file)) return [];
    return [`${(second ??= openHandle(path, true)).all(raw("PRAGMA data_version"))}`];
  }

  function close(): Promise<void> {
    for (const cursor of cursors) cursor.close();
    for (const handle of [second, main]) if (handle?.database.isOpen) handle.database.close();
    return Promise.resolve();
  }

  try {
    await perform(() => main.database.exec(SETTINGS));
  } catch (thrown) {
    await close();
    throw thrown;
  }
  return {
    all: (query) => perform(() => reader().all(query)),
    stream: (query) => stream(reader, query),
    run: refuseOutsideTransaction,
    runScript: refuseOutsideTransaction,
    transaction: (body) => turns(() => transaction(body)),
    inTransaction: () => false,
    openWrites: () => perform(openWrites),
    cache: () => perform(() => reader().cache()),
    forget: main.forget,
    close: () => turns(close),
  };
}
