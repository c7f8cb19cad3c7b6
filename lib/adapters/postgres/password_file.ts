/** PostgreSQL's own password file, `~/.pgpass`: lines of `host:port:database:user:password`. */
import { decodeText } from "../../text/decode.ts";

const LARGEST_FILE = 1 << 20;
const FIELD = String.raw`((?:\\.|[^\\:])*)`;
const LINE = new RegExp(`^${Array(5).fill(FIELD).join(":")}`);

function unescape(field: string): string {
  return field.replace(/\\(.)/g, "$1");
}

/** As in libpq, a file that is missing, or that other users can reach, counts as empty. */
function readLines(path: string): string[] {
  try {
    const { isFile, mode, size } = Deno.statSync(path);
    const isPrivate = Deno.build.os === "windows" || ((mode ?? 0) & 0o077) === 0;
    return isFile && isPrivate && size <= LARGEST_FILE ? decodeText(Deno.readFileSync(path)).split(/\r?\n/) : [];
  } catch {
    return [];
  }
}

/** The password of the first line that matches. A field of `*` matches anything. */
export function filedPassword(
  path: string,
  wanted: readonly [host: string, port: string, database: string, user: string],
): string | undefined {
  for (const line of readLines(path)) {
    const fields = line.startsWith("#") ? undefined : LINE.exec(line)?.slice(1);
    const matches = fields && wanted.every((value, at) => fields[at] === "*" || unescape(fields[at]) === value);
    if (matches) return unescape(fields[4]);
  }
  return undefined;
}
