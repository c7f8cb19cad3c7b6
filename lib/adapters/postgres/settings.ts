/** Works out where a PostgreSQL server is and how to log in, from the configuration and the environment. */
import { userInfo } from "node:os";
import type { ConfigData } from "../../config/value.ts";
import { fail } from "../../result/mod.ts";
import { unescapePath } from "../../uri/mod.ts";
import { storedLogin, type Variables } from "./db_auth.ts";
import { filedPassword } from "./password_file.ts";

/** Whom to connect to, and as whom. */
export interface Address {
  readonly host?: string;
  readonly port?: number;
  readonly database?: string;
  readonly user?: string;
  readonly password?: string;
}

/** Everything that it takes to connect. */
export interface Settings extends Address {
  readonly host: string;
  readonly port: number;
  readonly namespace: string | undefined;
  /** A setting of libpq's, such as `sslmode`: from the address's query, or else from its `PG` variable. */
  option(name: keyof typeof VARIABLES): string | undefined;
}

const VARIABLES = {
  host: "PGHOST",
  port: "PGPORT",
  dbname: "PGDATABASE",
  user: "PGUSER",
  password: "PGPASSWORD",
  passfile: "PGPASSFILE",
  service: "PGSERVICE",
  options: "PGOPTIONS",
  application_name: "PGAPPNAME",
  connect_timeout: "PGCONNECT_TIMEOUT",
  sslmode: "PGSSLMODE",
  sslrootcert: "PGSSLROOTCERT",
  sslcert: "PGSSLCERT",
  sslkey: "PGSSLKEY",
} as const;

// A password may hold any character, so the login ends at the last @ before the query.
const ADDRESS =
  /^[^:]+:\/\/(?:([^:/@]*)(?::(.*))?@(?=[^@?]*(?:\?|$)))?(?:\[([^\]]*)\]|([^:/?]*))(?::(\d*))?(?:\/([^?]*))?(?:\?(.*))?$/s;
const LONGEST_ADDRESS = 4096;
const USUAL_SOCKET = "/var/run/postgresql";

function toPort(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d{1,5}$/.test(text) && Number(text) > 0 && Number(text) < 65_536) return Number(text);
  return fail("InvalidConfig", "Cannot open the registry: the port of its server must be a number from 1 to 65535");
}

function systemUser(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    return undefined;
  }
}

function withFiledPassword(settings: Settings, variable: Variables): Settings {
  const { host, port, user = "", database = user, password, option } = settings;
  if (password !== undefined) return settings;
  const path = option("passfile") ?? `${variable("HOME") ?? "~"}/.pgpass`;
  const place = host === USUAL_SOCKET ? "localhost" : host;
  return { ...settings, password: filedPassword(path, [place, String(port), database, user]) };
}

/** Reads `registry.db`, the keys beside it, the stored logins, the `PG` variables, and last the password file. */
export function readSettings(section: ConfigData, variable: Variables): Settings {
  const text = String(section.db);
  // The message leaves the address out, since it may hold a password.
  const parts = (text.length <= LONGEST_ADDRESS ? ADDRESS.exec(text) : null) ??
    fail(
      "InvalidConfig",
      "Cannot open the registry: registry.db is not of the form postgresql://user@host:port/database",
    );
  const [user, password, ipv6, host, port, database] = parts.slice(1, 7).map((part) =>
    part ? unescapePath(part) : undefined
  );
  const query = new URLSearchParams(parts[7]);
  const option: Settings["option"] = (name) => query.get(name) ?? (variable(VARIABLES[name]) || undefined);
  const given = (key: string, parameter = key): string | undefined => query.get(parameter) ?? section[key]?.toString();
  const address: Address = {
    host: ipv6 ?? host ?? given("host"),
    port: toPort(port ?? given("port")),
    database: database ?? given("database", "dbname"),
    user: user ?? given("username", "user"),
    password: password ?? given("password"),
  };
  // A service could name another server, so passing over it is safe only if the address leaves it nothing to say.
  if (option("service") !== undefined && (address.host === undefined || address.database === undefined)) {
    fail("Unsupported", "Cannot open the registry: service files (PGSERVICE) are not read; name the host and database");
  }
  const login = { ...address, ...storedLogin(address, variable) };
  return withFiledPassword({
    host: login.host ?? option("host") ?? USUAL_SOCKET,
    port: login.port ?? toPort(option("port")) ?? 5432,
    database: login.database ?? option("dbname"),
    user: login.user ?? option("user") ?? systemUser(),
    password: login.password ?? option("password"),
    namespace: section.namespace?.toString(),
    option,
  }, variable);
}

/** The database as messages name it, with no password. */
export function describeServer({ user, host, port, database }: Settings): string {
  return `postgresql://${user === undefined ? "" : `${user}@`}${host}:${port}/${database ?? ""}`;
}
