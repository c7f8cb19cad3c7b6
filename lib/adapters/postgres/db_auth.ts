/** Logins kept outside the repository, in the list that the reference reads: `~/.lsst/db-auth.yaml`. */
import { fail, isButlerError } from "../../result/mod.ts";
import { decodeText } from "../../text/decode.ts";
import { globToRegExp } from "../../text/glob.ts";
import { parseJson } from "../../text/json.ts";
import { parseYaml } from "../../text/yaml.ts";
import type { Address } from "./settings.ts";

/** Looks up an environment variable. */
export type Variables = (name: string) => string | undefined;

const INLINE = "LSST_DB_AUTH_CREDENTIALS";
const PATTERN = /^(\w+):\/\/(?:([^@/]*)@)?(?:\[([0-9a-f:]+)\]|([^:/]+))(?::(\d+))?(?:\/(.*))?$/i;
const LARGEST_FILE = 1 << 20;

function refuse(source: string, reason: string): never {
  return fail("InvalidConfig", `Cannot read database logins from ${source}: ${reason}`);
}

/** A parser's own message could quote a password, so only its line number is kept. */
function parsed(source: string, parse: () => unknown): unknown {
  try {
    return parse();
  } catch (thrown) {
    if (!isButlerError(thrown)) return refuse(source, "it is not readable");
    const line = /\bline \d+/.exec(thrown.message)?.[0];
    const fault = /not valid UTF/.test(thrown.message) ? "not UTF-8 text" : "not well formed";
    return refuse(source, `it is ${fault}${line === undefined ? "" : ` (see ${line})`}`);
  }
}

function readList(variable: Variables): readonly [source: string, entries: unknown] {
  const inline = variable(INLINE);
  if (inline) return [INLINE, parsed(INLINE, () => parseJson(inline))];
  const path = (variable("LSST_DB_AUTH") ?? "~/.lsst/db-auth.yaml").replace(/^~(?=\/)/, () => variable("HOME") ?? "~");
  let file: Deno.FileInfo | undefined;
  try {
    file = Deno.statSync(path);
  } catch {
    // Most people have no such file, and a script may lack the permission to look.
  }
  const source = `"${path}"`;
  if (!file?.isFile) return [source, []];
  if (Deno.build.os !== "windows" && ((file.mode ?? 0) & 0o077) !== 0) {
    refuse(source, "other users can reach it; run chmod 600 on it");
  }
  if (file.size > LARGEST_FILE) refuse(source, "it is larger than 1 MiB");
  const read = (): unknown => parseYaml(decodeText(Deno.readFileSync(path)), { scalarsAsText: true });
  return [source, parsed(source, read) || []];
}

/** The user and password of the first entry whose `url` pattern matches, if there is one. */
export function storedLogin(
  { host, port, database, user }: Address,
  variable: Variables,
): Pick<Address, "user" | "password"> {
  if (host === undefined || database === undefined) return {};
  const [source, entries] = readList(variable);
  if (!Array.isArray(entries)) refuse(source, "it must be a list of entries with url, username and password");
  for (const [index, entry] of entries.entries()) {
    const [, engine, wantedUser, ipv6, hosts, wantedPort, databases] = PATTERN.exec(String(entry?.url)) ??
      refuse(source, `entry ${index + 1} needs a url such as postgresql://host/database`);
    const matches = engine === "postgresql" && (wantedUser === undefined || wantedUser === user) &&
      globToRegExp((ipv6 ?? hosts).toLowerCase()).test(host.toLowerCase()) &&
      (wantedPort === undefined || Number(wantedPort) === port) && globToRegExp(databases || "*").test(database);
    if (!matches) continue;
    const password = entry.password || refuse(source, `entry ${index + 1} has no password`);
    if (typeof password === "object") refuse(source, `entry ${index + 1} needs its password in quotes`);
    return { user: user ?? (entry.username?.toString() || undefined), password: String(password) };
  }
  return {};
}
