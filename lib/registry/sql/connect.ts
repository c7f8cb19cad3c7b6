/** Picks the database that a configuration names. */
import { connectSqlite, IN_MEMORY } from "../../adapters/sqlite/mod.ts";
import type { ConfigData } from "../../config/value.ts";
import { fail } from "../../result/mod.ts";
import { osPath, parse } from "../../uri/mod.ts";
import { type Dialect, POSTGRESQL, SQLITE } from "./dialect.ts";
import type { Connection, ConnectOptions } from "./port.ts";

/** An open database, and how to write for it. */
export interface Database {
  readonly connection: Connection;
  readonly dialect: Dialect;
}

function sqlitePath(address: string): string {
  const path = address.replace(/^[^:]*:\/\/\/?/, "");
  if (path.startsWith("file://")) return osPath(parse(path));
  const scheme = /^(\w[\w+.-]*):\/\//.exec(path)?.[1];
  if (scheme === undefined) return path || IN_MEMORY;
  return fail(
    "Unsupported",
    `Cannot keep an SQLite registry on "${scheme}" storage: set registry.db to a local file or to a PostgreSQL server`,
  );
}

/** Opens the database of a configuration's `registry` section. */
export async function connect(section: ConfigData, options: ConnectOptions): Promise<Database> {
  const address = typeof section.db === "string" ? section.db : "";
  // SQLAlchemy names a Python driver after a plus sign.
  const engine = /^(\w+)(?:\+\w+)?:\/\//.exec(address)?.[1];
  if (engine === "sqlite") return { connection: await connectSqlite(sqlitePath(address), options), dialect: SQLITE };
  if (engine === "postgresql") {
    const { connectPostgres } = await import("../../adapters/postgres/mod.ts");
    return { connection: await connectPostgres(section, options), dialect: POSTGRESQL };
  }
  return fail(
    engine === undefined ? "InvalidConfig" : "Unsupported",
    `Cannot open the registry: registry.db must start with "sqlite:///" or "postgresql://"${
      engine === undefined ? "" : `, not "${engine}://"`
    }`,
  );
}
