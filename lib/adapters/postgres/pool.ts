/** Physical connections to a PostgreSQL server. This is the one module that knows the driver. */
// @ts-types="npm:@types/pg@8.23.1"
import pg from "npm:pg@8.23.1";
import { PARAMETER, quote, type Sql, type SqlValue } from "../../registry/sql/fragment.ts";
import { LOCK_WAIT_MILLISECONDS, type Row } from "../../registry/sql/port.ts";
import { fail, messageOf } from "../../result/mod.ts";
import type { Settings } from "./settings.ts";

/** What a statement gave. */
export interface Reply {
  readonly rows: Row[];
  readonly rowCount: number | null;
  /** The first word of what the server did, such as `COMMIT`. */
  readonly command: string;
}

/** One borrowed connection. Statements go out at once, without waiting for the replies to earlier ones. */
export interface Link {
  /** Text is sent as it is, and of several statements the last replies. It rejects with the driver's own errors. */
  send(statement: Sql | string): Promise<Reply>;
  /** Gives the connection back, or closes it if it is broken. */
  release(broken: boolean): void;
}

/** The connections of one registry. */
export interface Pool {
  borrow(): Promise<Link>;
  close(): Promise<void>;
}

/** The most connections that one registry opens. */
export const MOST_CONNECTIONS = 40;

const MOST_STATEMENTS_KEPT = 200;
// A statement with longer lists than this is planned afresh for their size.
const LONGEST_KEPT_PARAMETER = 1000;

function parseInteger(text: string): SqlValue {
  const value = Number(text);
  return Number.isSafeInteger(value) ? value : BigInt(text);
}

const { BOOL, INT2, INT4, INT8, FLOAT4, FLOAT8, NUMERIC } = pg.types.builtins;
const PARSERS = new Map<number, (text: string) => SqlValue>([
  [BOOL, (text) => text === "t"],
  [INT2, Number],
  [INT4, Number],
  [INT8, parseInteger],
  [FLOAT4, Number],
  [FLOAT8, Number],
  [NUMERIC, (text) => /^-?\d+$/.test(text) ? parseInteger(text) : Number(text)],
]);

/** As in libpq, the server's certificate is checked only when that is asked for, or a root certificate is given. */
function tlsOptions({ option }: Settings, mode: string): pg.PoolConfig["ssl"] {
  const [ca, cert, key] = (["sslrootcert", "sslcert", "sslkey"] as const).map((name) => {
    const path = option(name);
    try {
      return path === undefined || path === "system" ? undefined : Deno.readTextFileSync(path);
    } catch (thrown) {
      return fail("InvalidConfig", `Cannot read the ${name} file "${path}": ${messageOf(thrown)}`, thrown);
    }
  });
  const rejectUnauthorized = mode.startsWith("verify") || ca !== undefined;
  return { ca, cert, key, rejectUnauthorized, ...(mode !== "verify-full" && { checkServerIdentity: () => undefined }) };
}

function sessionSettings({ namespace }: Settings, writable: boolean): string {
  return [
    ...(namespace === undefined ? [] : [`search_path = ${quote(namespace)}`]),
    `default_transaction_read_only = ${!writable}`,
    "default_transaction_isolation = 'read committed'",
    `lock_timeout = ${LOCK_WAIT_MILLISECONDS}`,
    "TimeZone = 'UTC'",
    "DateStyle = ISO",
    "extra_float_digits = 3",
    "cursor_tuple_fraction = 1",
    "jit = off",
  ].map((setting) => `SET ${setting}`).join("; ");
}

function makeLink(client: pg.PoolClient, names: Map<string, string>): Link {
  function nameOf({ text, values }: Sql): string | undefined {
    const isSmall = values.every((value) => typeof value !== "string" || value.length <= LONGEST_KEPT_PARAMETER);
    if (!isSmall || text.startsWith("DECLARE")) return undefined;
    if (!names.has(text) && names.size < MOST_STATEMENTS_KEPT) names.set(text, `s${names.size}`);
    return names.get(text);
  }
  return {
    async send(statement): Promise<Reply> {
      if (typeof statement === "string") {
        return [await client.query({ text: statement, rowMode: "array" })].flat().at(-1)!;
      }
      const text = statement.text.split(PARAMETER).reduce((start, rest, index) => `${start}$${index}${rest}`);
      return client.query({ text, values: [...statement.values], name: nameOf(statement), rowMode: "array" });
    },
    release: (broken) => client.release(broken),
  };
}

function makePool(settings: Settings, writable: boolean, ssl: pg.PoolConfig["ssl"]): Pool {
  const { host, port, database, user, password, option } = settings;
  const config = {
    ...{ host, port, database, user, ssl },
    // Given no function, the driver would go looking for a password by rules of its own.
    password: () => password,
    options: option("options"),
    application_name: option("application_name") ?? "deno-butler",
    connectionTimeoutMillis: 1000 * (Number(option("connect_timeout")) || 60),
    types: { getTypeParser: (type: number) => PARSERS.get(type) ?? String },
    max: MOST_CONNECTIONS,
    pipeline: true,
    keepAlive: true,
    allowExitOnIdle: true,
  };
  // A broken connection also fails its statements, which is where it is reported.
  const ignore = (): void => {};
  const pool = new pg.Pool(config as pg.PoolConfig).on("error", ignore);
  const statementNames = new WeakMap<pg.PoolClient, Map<string, string>>();
  const endings = new Map<pg.PoolClient, Promise<unknown>>();
  return {
    async borrow(): Promise<Link> {
      const client = await pool.connect();
      if (!statementNames.has(client)) {
        statementNames.set(client.on("error", ignore), new Map());
        endings.set(client, new Promise((resolve) => client.once("end", () => resolve(endings.delete(client)))));
        await client.query(sessionSettings(settings, writable)).catch((thrown) => {
          client.release(true);
          throw thrown;
        });
      }
      return makeLink(client, statementNames.get(client)!);
    },
    async close(): Promise<void> {
      await pool.end();
      // Idle connections do not keep the process alive, and it would end in the middle of this wait.
      for (const client of endings.keys()) (client as unknown as { ref(): void }).ref();
      await Promise.all(endings.values());
    },
  };
}

const SSL_MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];

/** Connects once, to find out whether the login works and, unless `sslmode` decides it, whether to use TLS. */
export async function openPool(settings: Settings, writable: boolean): Promise<Pool> {
  const mode = settings.option("sslmode") ?? "prefer";
  if (!SSL_MODES.includes(mode)) {
    fail("InvalidConfig", `Cannot open the registry: sslmode is "${mode}"; use one of ${SSL_MODES.join(", ")}`);
  }
  async function attempt(ssl: pg.PoolConfig["ssl"]): Promise<Pool> {
    const pool = makePool(settings, writable, ssl);
    try {
      (await pool.borrow()).release(false);
      return pool;
    } catch (thrown) {
      await pool.close();
      throw thrown;
    }
  }
  if (mode === "disable" || settings.host.startsWith("/")) return attempt(false);
  return await attempt(tlsOptions(settings, mode)).catch((thrown) => {
    const mayGoPlain = (mode === "prefer" || mode === "allow") && /does not support SSL/.test(messageOf(thrown));
    return mayGoPlain ? attempt(false) : Promise.reject(thrown);
  });
}
