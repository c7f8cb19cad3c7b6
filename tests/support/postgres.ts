// A PostgreSQL server of our own for each test file that asks: on loopback, in a temporary folder, flushing nothing.
import { existsSync, readdirSync } from "node:fs";
import type { Need } from "./needs.ts";

function findPrograms() {
  const debian = "/usr/lib/postgresql";
  const versions = existsSync(debian) ? readdirSync(debian).sort((a, b) => Number(b) - Number(a)) : [];
  const folders = [...versions.map((version) => `${debian}/${version}/bin`), ...Deno.env.get("PATH")?.split(":") ?? []];
  return folders.find((folder) => existsSync(`${folder}/initdb`) && existsSync(`${folder}/psql`));
}

const PROGRAMS = findPrograms();

export const POSTGRES: Need = { name: "PostgreSQL's server programs", met: PROGRAMS !== undefined };

// PostgreSQL refuses to run as root.
const OWNER = Deno.uid() === 0 ? { uid: 65534, gid: 65534 } : undefined;

// The superuser needs no password; every other role does. The server ends when its standard input closes, so it
// cannot outlive a test run that is killed.
const SERVE = `
programs=$1; folder=$2; shift 2
trap 'rm -rf "$folder"' EXIT
"$programs/initdb" -D "$folder/data" -U butler -A trust -E UTF8 --locale=C --no-sync >/dev/null || exit
printf 'host all butler 127.0.0.1/32 trust\\nhost all all 127.0.0.1/32 scram-sha-256\\n' >"$folder/data/pg_hba.conf"
while read -r port; do
  "$programs/postgres" -D "$folder/data" -p "$port" -h 127.0.0.1 -k '' "$@" >"$folder/log" 2>&1 </dev/null &
  server=$!
  until grep -qs ready "$folder/data/postmaster.pid" || ! kill -0 $server 2>/dev/null; do sleep 0.02; done
  if kill -0 $server 2>/dev/null; then echo up; else echo down; fi
done
kill -QUIT $server; wait
`;

const NO_FLUSHING = ["fsync=off", "synchronous_commit=off", "full_page_writes=off"];

function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** Runs SQL, and gives what it printed: a line for each row, with `|` between cells. */
export async function psql(url: string, script: string) {
  const args = ["-XqAt", "-v", "ON_ERROR_STOP=1", "-c", script, url];
  const { success, stdout, stderr } = await new Deno.Command(`${PROGRAMS}/psql`, { args }).output();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout).trim();
}

/** Starts a server. Most tests want `postgresServer` or `freshPostgres`; a benchmark passes `durable`. */
export async function startPostgres({ durable = false } = {}) {
  const folder = await Deno.makeTempDir({ prefix: "butler-postgres-" });
  if (OWNER) await Deno.chown(folder, OWNER.uid, OWNER.gid);
  const settings = ["max_connections=200", ...(durable ? [] : NO_FLUSHING)].flatMap((setting) => ["-c", setting]);
  const args = ["-c", SERVE, "sh", PROGRAMS!, folder, ...settings];
  const child = new Deno.Command("sh", { args, cwd: folder, stdin: "piped", stdout: "piped", ...OWNER }).spawn();
  const [input, output] = [child.stdin.getWriter(), child.stdout.getReader()];
  let port = 0;
  // Another process may take the port before the server does.
  for (let attempt = 0, state = ""; !state.startsWith("up"); attempt++) {
    await input.write(new TextEncoder().encode(`${port = freePort()}\n`));
    const { done, value } = await output.read();
    if (done || attempt === 5) throw new Error(`PostgreSQL did not start; see ${folder}/log`);
    state = new TextDecoder().decode(value);
  }
  const url = `postgresql://butler@127.0.0.1:${port}/postgres`;
  await psql(url, "CREATE EXTENSION btree_gist");
  return {
    port,
    url,
    psql: (script: string) => psql(url, script),
    async [Symbol.asyncDispose]() {
      await input.close();
      await child.status;
      await output.cancel();
    },
  };
}

let shared: ReturnType<typeof startPostgres> | undefined;

/** This test file's server, which starts on first use and stops after the last test. */
export function postgresServer() {
  return shared ??= startPostgres();
}

/** The `registry` section of a configuration for a new repository, in a namespace of its own. */
export async function freshPostgres() {
  return { db: (await postgresServer()).url, namespace: `test_${crypto.randomUUID().slice(0, 8)}` };
}

Deno.test.afterAll(async () => {
  await (await shared)?.[Symbol.asyncDispose]();
  shared = undefined;
});
