/** Moves a repository's registry from SQLite to PostgreSQL. The files and the configuration stay as they are. */
import { copyRegistry as copyRows } from "../registry/copy.ts";
import { openRegistry } from "../registry/mod.ts";
import { connect } from "../registry/sql/connect.ts";
import { during, fail, type WorkOptions } from "../result/mod.ts";
import { type Butler, registryOf, sessionOf } from "./session.ts";

/** A place on a PostgreSQL server, as the `registry` section of a configuration names it. */
export interface RegistryPlace {
  /** Such as `postgresql://user@host/database`. */
  readonly db: string;
  /** The schema, which is created if it is missing. By default, the user's current one. */
  readonly namespace?: string;
}

/** Copies every row to a place that has no tables, all or none, and gives the number of rows. */
export async function copyRegistry(butler: Butler, place: RegistryPlace, options: WorkOptions): Promise<number> {
  const { context } = registryOf(butler, "copy the registry");
  const { config, storage: { variable } } = sessionOf(butler);
  return await during("Cannot copy the registry", async () => {
    const { db, namespace } = place ?? {};
    if (typeof db !== "string" || !/^postgresql\b/.test(db) || typeof (namespace ?? "") !== "string") {
      fail("InvalidArgument", 'expected { db: "postgresql://...", namespace }');
    }
    if (context.dialect.name !== "sqlite") fail("Unsupported", "it is on PostgreSQL already; use pg_dump");
    const source = await openRegistry({ config, writable: false, variable });
    await using closing = new AsyncDisposableStack();
    closing.defer(source.close);
    const target = await connect({ db, ...namespace && { namespace } }, { writable: true, variable });
    closing.defer(target.connection.close);
    return await copyRows(source.context, target, namespace || undefined, options);
  });
}
