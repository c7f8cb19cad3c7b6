import { fail } from "../result/mod.ts";
import { escapePath, unescapePath } from "./escape.ts";
import { parse, type ParseOptions } from "./parse.ts";
import { namesIn, normalizePath, pathFrom, withSlash } from "./posix.ts";
import { describe, isAbsolute, makeUri, plainPath, type Uri } from "./uri.ts";

/** What `join` is told about its result. */
export type JoinOptions = Pick<ParseOptions, "forceDirectory" | "isTemporary">;

/** What `replace` may change. The path is given as the URI holds it, with its escapes. */
export interface Replacements extends JoinOptions {
  /** A new host or bucket. */
  readonly netloc?: string;
  /** A new path. */
  readonly path?: string;
  /** New parameters. */
  readonly params?: string;
  /** A new query. */
  readonly query?: string;
  /** A new fragment. */
  readonly fragment?: string;
}

const BARE = { params: "", query: "", fragment: "" };
const COMPRESSION_SUFFIXES = ["gz", "bz2", "xz", "fz"];
const LOCAL_HOSTS = ["", "localhost", "localhost.localdomain", "127.0.0.1"];

function spelledFor(uri: Uri, plain: string): string {
  return isAbsolute(uri) ? escapePath(plain) : plain;
}

/** Appends a relative path to a folder. An absolute path or URI is returned as it is. */
export function join(folder: Uri, path: Uri | string, options: JoinOptions = {}): Uri {
  if (folder.dirLike === false) {
    fail(
      "InvalidUri",
      `Cannot join a path to "${describe(folder)}": it is a file; use "updatedFile" to replace its name`,
    );
  }
  if (folder.isTemporary && options.isTemporary === false) {
    fail("InvalidUri", `Cannot join a lasting path to "${describe(folder)}": it is temporary`);
  }
  const isTemporary = options.isTemporary ?? folder.isTemporary;
  const tail = parse(path, {
    forceAbsolute: false,
    forceDirectory: options.forceDirectory,
    isTemporary: typeof path === "string" ? isTemporary : undefined,
  });
  if (isAbsolute(tail)) return tail;
  const plain = typeof path === "string" && tail.fragment === "" ? path : tail.path;
  const joined = normalizePath(withSlash(folder.path) + spelledFor(folder, plain));
  return makeUri({ ...tail, scheme: folder.scheme, netloc: folder.netloc, path: joined, isTemporary });
}

/** The entry of a folder with exactly this name or relative path: no character is special, and nothing is tidied. */
export function child(folder: Uri, name: string, dirLike: boolean | undefined = false): Uri {
  return makeUri({ ...folder, ...BARE, path: withSlash(folder.path) + spelledFor(folder, name), dirLike });
}

function folderAt(uri: Uri, path: string): Uri {
  return makeUri({ ...uri, ...BARE, path: path || (isAbsolute(uri) ? "/" : "."), dirLike: true, isTemporary: false });
}

/** The folder that holds a file. A folder is its own `dirname`. */
export function dirname(uri: Uri): Uri {
  if (uri.dirLike) return uri;
  let end = uri.path.lastIndexOf("/");
  while (end > 0 && uri.path[end - 1] === "/") end--;
  return folderAt(uri, uri.path.slice(0, Math.max(end, 0)));
}

/** The last name, without escapes; empty for a folder. */
export function basename(uri: Uri): string {
  const name = uri.path.slice(uri.path.lastIndexOf("/") + 1);
  return isAbsolute(uri) ? unescapePath(name) : name;
}

/** `dirname` and `basename` together. */
export function split(uri: Uri): readonly [folder: Uri, name: string] {
  return Object.freeze([dirname(uri), basename(uri)] as const);
}

/** The folder above a file or a folder. The top is its own parent. */
export function parent(uri: Uri): Uri {
  return uri.dirLike === false ? dirname(uri) : folderAt(uri, namesIn(uri.path).slice(0, -1).join("/"));
}

/** The top of the URI's host, bucket or file system. */
export function rootUri(uri: Uri): Uri {
  return makeUri({ ...folderAt(uri, "/"), scheme: uri.scheme || "file" });
}

/** A URI with other components. Unless told, it is not temporary, and only a final slash makes it a folder. */
export function replace(uri: Uri, changes: Replacements): Uri {
  if ("scheme" in changes) fail("InvalidUri", `Cannot change the scheme of "${describe(uri)}": parse a new URI`);
  const { netloc = uri.netloc, path = uri.path, params = uri.params, query = uri.query } = changes;
  const { fragment = uri.fragment, forceDirectory: dirLike, isTemporary = false } = changes;
  if ([netloc, path, params, query, fragment].some((part) => typeof part !== "string")) {
    fail("InvalidUri", `Cannot change "${describe(uri)}": each new component must be text`);
  }
  return makeUri({ scheme: uri.scheme, netloc, path, params, query, fragment, dirLike, isTemporary });
}

/** The URI without its fragment: the file itself, not a part of it. */
export function withoutFragment(uri: Uri): Uri {
  return uri.fragment === "" ? uri : makeUri({ ...uri, fragment: "" });
}

/** The file of this name beside a file, or inside a folder. */
export function updatedFile(uri: Uri, name: string): Uri {
  return join(uri.dirLike ? uri : parent(uri), name, { forceDirectory: false });
}

/** The last suffix with its dot, or the last two where the last means compression (`.fits.gz`); else empty. */
export function extension(uri: Uri): string {
  const suffixes = (uri.path.split("/").findLast((name) => name !== "") ?? "").split(".").slice(1);
  const count = COMPRESSION_SUFFIXES.includes(suffixes.at(-1) ?? "") ? 2 : 1;
  return suffixes.slice(-count).map((suffix) => `.${suffix}`).join("");
}

/** The file with another extension, given with or without its dot. Empty text removes it; undefined keeps it. */
export function updatedExtension(uri: Uri, wanted: string | undefined): Uri {
  const current = extension(uri);
  if (wanted === undefined || wanted === current) return uri;
  if (uri.dirLike) fail("InvalidUri", `Cannot change the extension of "${describe(uri)}": it is a folder`);
  const suffix = wanted === "" || wanted.startsWith(".") ? wanted : `.${wanted}`;
  const path = uri.path.slice(0, uri.path.length - current.length) + spelledFor(uri, suffix);
  return replace(uri, { path, forceDirectory: false });
}

/** The plain path from a folder down to a URI; undefined if it lies elsewhere, unless `walkUp` allows `..`. */
export function relativeTo(uri: Uri, folder: Uri, options: { readonly walkUp?: boolean } = {}): string | undefined {
  const inner = !isAbsolute(uri) && isAbsolute(folder) ? join(folder, uri) : uri;
  const sameHost = inner.netloc === folder.netloc ||
    (LOCAL_HOSTS.includes(inner.netloc) && LOCAL_HOSTS.includes(folder.netloc));
  if (inner.scheme !== folder.scheme || !sameHost) return undefined;
  // Tidied first, so that "root/../x" does not pass for something inside "root".
  const [from, to] = [normalizePath(plainPath(folder)), normalizePath(plainPath(inner))];
  const path = pathFrom(from, to);
  const climbs = (relative: string): boolean => relative === ".." || relative.startsWith("../");
  if (climbs(from) && !withSlash(to).startsWith(withSlash(from))) return undefined;
  return options.walkUp || !climbs(path) ? path : undefined;
}
