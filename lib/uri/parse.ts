import { fail } from "../result/mod.ts";
import { escapePath, looksEscaped, unescapePath } from "./escape.ts";
import { normalizePath, withSlash } from "./posix.ts";
import { describe, isLocal, isUri, makeUri, plainPath, type Uri } from "./uri.ts";

/** How text becomes a URI. */
export interface ParseOptions {
  /** The folder that a relative path starts from, in any scheme. The default is `cwd`. */
  readonly root?: Uri | string;
  /** The working directory, as an absolute OS path. */
  readonly cwd?: string;
  /** Values for `$NAME` and `${NAME}` in a plain path; `HOME` also stands for `~`. Unknown names stay as written. */
  readonly env?: Readonly<Record<string, string | undefined>> | ((name: string) => string | undefined);
  /** False keeps a relative path relative. The default is true. */
  readonly forceAbsolute?: boolean;
  /** True declares a folder and false a file. Left out, only a final slash tells. */
  readonly forceDirectory?: boolean;
  /** Marks the resource as due to be removed. */
  readonly isTemporary?: boolean;
}

/** The longest text that is parsed, in UTF-16 code units. */
export const LONGEST_URI = 65_536;

type Parts = Omit<Uri, "dirLike" | "isTemporary">;

const SCHEME = /^(?:([a-z][a-z0-9+.-]*):\/\/([^/?#]*)|file:)/i;

function cut(text: string, at: number): [before: string, after: string] {
  return at < 0 ? [text, ""] : [text.slice(0, at), text.slice(at + 1)];
}

function splitEscaped(scheme: string, netloc: string, text: string): Parts {
  const [beforeFragment, fragment] = cut(text, text.indexOf("#"));
  const [whole, query] = cut(beforeFragment, beforeFragment.indexOf("?"));
  const hasParams = scheme === "http" || scheme === "https";
  const [path, params] = cut(whole, hasParams ? whole.indexOf(";", whole.lastIndexOf("/")) : -1);
  return { scheme, netloc, path, params, query, fragment };
}

/** In a plain path only the last `#` of the last name is special, unless the path is already escaped. */
function splitPlain(text: string): Parts {
  if (looksEscaped(text)) {
    const [path, fragment] = cut(text, text.indexOf("#"));
    return { scheme: "", netloc: "", path: unescapePath(path), params: "", query: "", fragment };
  }
  const hash = text.lastIndexOf("#");
  const [path, fragment] = cut(text, hash > text.lastIndexOf("/") ? hash : -1);
  return { scheme: "", netloc: "", path, params: "", query: "", fragment };
}

function expand(path: string, env: ParseOptions["env"]): string {
  if (env === undefined) return path;
  const valueOf = (name: string): string | undefined =>
    typeof env === "function" ? env(name) : Object.hasOwn(env, name) ? env[name] : undefined;
  const home = path === "~" || path.startsWith("~/") ? valueOf("HOME") : undefined;
  const expanded = (home === undefined ? path : path.slice(1))
    .replace(/\$(?:(\w+)|\{([^${}]*)\})/g, (written, bare, braced) => valueOf(bare ?? braced) ?? written);
  return home === undefined ? expanded : home.replace(/\/$/, "") + expanded || "/";
}

function rootOf(path: string, { root, cwd, env }: ParseOptions): Uri {
  if (root !== undefined) {
    if (isUri(root) && root.dirLike === false) {
      fail("InvalidUri", `Cannot start "${path}" from "${describe(root)}": that is a file, not a folder`);
    }
    return parse(root, { cwd, env, forceDirectory: true });
  }
  if (typeof cwd !== "string" || !cwd.startsWith("/")) {
    fail("InvalidUri", `Cannot make "${path}" absolute: give an absolute "cwd" or a "root", or "forceAbsolute: false"`);
  }
  return fromOsPath(cwd, true);
}

/** Places a path that has no scheme and no escapes. */
function place(parts: Parts, options: ParseOptions): Uri {
  const { path } = parts;
  const { forceDirectory, isTemporary = false, forceAbsolute = true } = options;
  const tidy = (whole: string): string => path.endsWith("/") ? withSlash(normalizePath(whole)) : normalizePath(whole);
  const uri = { ...parts, dirLike: forceDirectory, isTemporary };
  if (path.startsWith("/")) return makeUri({ ...uri, scheme: "file", path: escapePath(tidy(path)) });
  if (!forceAbsolute) return makeUri({ ...uri, path: path === "" ? "./" : tidy(path) });
  const root = rootOf(path, options);
  return makeUri({
    ...uri,
    scheme: root.scheme,
    netloc: isLocal(root) ? "" : root.netloc,
    path: tidy(withSlash(isLocal(root) ? escapePath(plainPath(root)) : root.path) + escapePath(path)),
    isTemporary: isTemporary || (root.isTemporary && !isLocal(root)),
  });
}

function parseText(text: string, options: ParseOptions): Uri {
  if (text.length > LONGEST_URI) {
    fail("LimitExceeded", `Cannot parse a URI of ${text.length} characters: the limit is ${LONGEST_URI}`);
  }
  if (text.includes("\0")) fail("InvalidUri", "Cannot parse a URI that holds a NUL character");
  const start = SCHEME.exec(text);
  if (start === null) {
    const parts = splitPlain(text);
    return place({ ...parts, path: expand(parts.path, options.env) }, options);
  }
  const parts = splitEscaped(start[1]?.toLowerCase() ?? "file", start[2] ?? "", text.slice(start[0].length));
  if (parts.scheme !== "file" || parts.path.startsWith("/")) {
    return makeUri({ ...parts, dirLike: options.forceDirectory, isTemporary: options.isTemporary ?? false });
  }
  if (parts.netloc !== "") {
    fail("InvalidUri", `Cannot parse a "file://" URI that has a host and no path: an absolute path starts "file:///"`);
  }
  const uri = place({ ...parts, path: unescapePath(parts.path) }, { ...options, forceAbsolute: true });
  if (!isLocal(uri)) fail("InvalidUri", `Cannot start "file:${parts.path}" from a root that is not local`);
  return uri;
}

function reparse(uri: Uri, options: ParseOptions): Uri {
  const { forceDirectory = uri.dirLike, isTemporary = uri.isTemporary, forceAbsolute = true } = options;
  if (uri.dirLike !== undefined && forceDirectory !== uri.dirLike) {
    const [wanted, known] = uri.dirLike ? ["file", "folder"] : ["folder", "file"];
    fail("InvalidUri", `Cannot take "${describe(uri)}" as a ${wanted}: it is known to be a ${known}`);
  }
  if (isTemporary !== uri.isTemporary) {
    fail("InvalidUri", `Cannot change whether "${describe(uri)}" is temporary: use "replace" for that`);
  }
  if (uri.scheme === "" && forceAbsolute) return place(uri, { ...options, forceDirectory, isTemporary });
  return forceDirectory === uri.dirLike && Object.isFrozen(uri) ? uri : makeUri({ ...uri, dirLike: forceDirectory });
}

/** Makes a URI from URI text, a plain path, or another URI. It looks at no file and no environment. */
export function parse(input: Uri | string, options: ParseOptions = {}): Uri {
  if (typeof input === "string") return parseText(input, options);
  if (isUri(input)) return reparse(input, options);
  if ((input as unknown) instanceof URL) return parseText(String(input), options);
  fail("InvalidUri", `Cannot make a URI from ${input === null ? "null" : `a value of type ${typeof input}`}`);
}

/** Text in which a plain path's `#` is part of its name, for where a fragment could mean nothing. */
export function keepingHashes<Input extends Uri | string>(input: Input): Input | string {
  if (typeof input !== "string" || SCHEME.test(input) || splitPlain(input).path === input) return input;
  return (looksEscaped(input) ? input : input.replaceAll("%", "%25")).replaceAll("#", "%23");
}

/** The `file` URI of an absolute OS path, in which no character is special. */
export function fromOsPath(path: string, dirLike?: boolean): Uri {
  if (!path.startsWith("/")) fail("InvalidUri", `Cannot make a URI from the path "${path}": it is not absolute`);
  const parts = { scheme: "file", netloc: "", params: "", query: "", fragment: "", isTemporary: false };
  return makeUri({ ...parts, path: escapePath(path), dirLike });
}
