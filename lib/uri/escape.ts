import { fail } from "../result/mod.ts";

const NEEDS_NO_ESCAPE = /^[\w.~/-]*$/;
const UTF8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** Escapes a path for a URI: everything but letters, digits, `_.-~` and `/` becomes upper-case `%XX`. */
export function escapePath(path: string): string {
  if (NEEDS_NO_ESCAPE.test(path)) return path;
  if (!path.isWellFormed()) fail("InvalidUri", `Cannot use the name ${JSON.stringify(path)}: it is not valid Unicode`);
  return encodeURIComponent(path).replace(
    /%2F|[!'()*]/g,
    (found) => found === "%2F" ? "/" : `%${found.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** Reverses `%XX` escapes. A `%` that starts no escape stays, and bytes that are not UTF-8 become U+FFFD. */
export function unescapePath(path: string): string {
  if (!path.includes("%")) return path;
  return path.replace(
    /(?:%[0-9a-f]{2})+/gi,
    (run) => UTF8.decode(Uint8Array.from(run.slice(1).split("%"), (hex) => parseInt(hex, 16))),
  );
}

/** Whether a plain path is taken as already escaped. Only upper-case hex counts. */
export function looksEscaped(path: string): boolean {
  return /%[0-9A-F]{2}/.test(path);
}
