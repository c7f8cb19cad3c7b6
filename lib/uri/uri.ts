import { fail } from "../result/mod.ts";
import { unescapePath } from "./escape.ts";

/** The place of a file or folder: frozen plain data. */
export interface Uri {
  /** Such as `file` or `s3`, in lower case; empty for a relative path. */
  readonly scheme: string;
  /** The host or bucket, with any `user@` and `:port`. */
  readonly netloc: string;
  /** The path: escaped where there is a scheme, and plain in a relative path. */
  readonly path: string;
  /** What follows `;` in the last name of an HTTP path. */
  readonly params: string;
  /** What follows `?`. */
  readonly query: string;
  /** What follows `#`, as it was written. */
  readonly fragment: string;
  /** True for a folder, whose path ends in `/`; false for a file; undefined where that is not known. */
  readonly dirLike: boolean | undefined;
  /** Whether the resource is due to be removed. */
  readonly isTemporary: boolean;
}

/** Freezes the parts into a URI, keeping the final slash and `dirLike` in step. */
export function makeUri(parts: Uri): Uri {
  let { path, dirLike } = parts;
  if (parts.scheme !== "" && path !== "" && !path.startsWith("/")) path = `/${path}`;
  if (path.endsWith("/")) {
    if (dirLike === false) fail("InvalidUri", `Cannot take "${describe(parts)}" as a file: it ends with "/"`);
    dirLike = true;
  } else if (dirLike) path += "/";
  const { scheme, netloc, params, query, fragment, isTemporary } = parts;
  return Object.freeze({ scheme, netloc, path, params, query, fragment, dirLike, isTemporary });
}

/** Whether a value has the shape of a URI. */
export function isUri(value: unknown): value is Uri {
  if (typeof value !== "object" || value === null) return false;
  const { scheme, netloc, path, params, query, fragment } = value as Record<string, unknown>;
  return [scheme, netloc, path, params, query, fragment].every((part) => typeof part === "string");
}

/** The URI as text, in full. Messages use `describe`. */
export function format(uri: Uri): string {
  return (uri.scheme && `${uri.scheme}://${uri.netloc}`) + uri.path + (uri.params && `;${uri.params}`) +
    (uri.query && `?${uri.query}`) + (uri.fragment && `#${uri.fragment}`);
}

/** The URI for a message: a local one as its OS path, any other without its password, parameters and query. */
export function describe(uri: Uri): string {
  if (isLocal(uri)) return plainPath(uri);
  return `${uri.scheme}://${uri.netloc.replace(/:.*@/s, "@")}${uri.path}`;
}

/** Whether the URI has a scheme. */
export function isAbsolute(uri: Uri): boolean {
  return uri.scheme !== "";
}

/** Whether the URI names something in the local file system. */
export function isLocal(uri: Uri): boolean {
  return uri.scheme === "file" || uri.scheme === "";
}

/** Whether the URI is the top of its host, bucket or file system. */
export function isRoot(uri: Uri): boolean {
  return relativeToPathRoot(uri) === "./";
}

/** The path without escapes. */
export function plainPath(uri: Uri): string {
  return uri.scheme === "" ? uri.path : unescapePath(uri.path);
}

/** The path that the operating system knows a local URI by. */
export function osPath(uri: Uri): string {
  if (!isLocal(uri)) fail("InvalidUri", `Cannot give an OS path for "${describe(uri)}": it is not a local file`);
  return plainPath(uri);
}

/** The path without escapes or leading slashes (an S3 key); `./` for the top. */
export function relativeToPathRoot(uri: Uri): string {
  return plainPath(uri).replace(/^\/+/, "") || "./";
}

/** Whether two URIs have the same text. */
export function equals(a: Uri, b: Uri): boolean {
  return format(a) === format(b);
}
