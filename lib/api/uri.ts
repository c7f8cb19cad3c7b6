/**
 * The places of files and folders, as pure values. Nothing here looks at a file, the working directory or the
 * environment; `Resource.resolve` does. Where text stands for a URI, a relative path stays relative.
 *
 * @module
 */
import { attempt, type Result } from "../result/mod.ts";
import * as uris from "../uri/mod.ts";
import type { JoinOptions, ParseOptions, Replacements, Uri } from "../uri/mod.ts";

export type { JoinOptions, ParseOptions, Replacements, Uri } from "../uri/mod.ts";

/** A URI, or text that stands for one. */
export type UriLike = Uri | string;

function asUri(input: UriLike): Uri {
  return uris.parse(input, { forceAbsolute: false });
}

/** Makes a URI from URI text or a plain path. A relative path needs `cwd`, `root` or `forceAbsolute: false`. */
export function parse(input: UriLike, options?: ParseOptions): Result<Uri> {
  return attempt(() => uris.parse(input, options));
}

/** The `file` URI of an absolute OS path, in which no character is special: not `#`, `%`, `$` or `~`. */
export function fromOsPath(path: string): Result<Uri> {
  return attempt(() => uris.fromOsPath(path));
}

/** Makes a relative URI absolute, from a working directory. Any other URI is returned as it is. */
export function abspath(uri: UriLike, cwd: string): Result<Uri> {
  return attempt(() => uris.parse(asUri(uri), { cwd }));
}

/** The URI as text, in full. */
export function format(uri: UriLike): Result<string> {
  return attempt(() => uris.format(asUri(uri)));
}

/** The URI for a message or a log: a local one as its OS path, any other without its password and query. */
export function describe(uri: UriLike): Result<string> {
  return attempt(() => uris.describe(asUri(uri)));
}

/** The path that the operating system knows a local URI by. */
export function osPath(uri: UriLike): Result<string> {
  return attempt(() => uris.osPath(asUri(uri)));
}

/** The path without escapes. */
export function plainPath(uri: UriLike): Result<string> {
  return attempt(() => uris.plainPath(asUri(uri)));
}

/** The path without escapes or leading slashes, such as an S3 key; `./` for the top. */
export function relativeToPathRoot(uri: UriLike): Result<string> {
  return attempt(() => uris.relativeToPathRoot(asUri(uri)));
}

/** Whether the URI has a scheme. */
export function isAbsolute(uri: UriLike): Result<boolean> {
  return attempt(() => uris.isAbsolute(asUri(uri)));
}

/** Whether the URI names something in the local file system. */
export function isLocal(uri: UriLike): Result<boolean> {
  return attempt(() => uris.isLocal(asUri(uri)));
}

/** Whether the URI is the top of its host, bucket or file system. */
export function isRoot(uri: UriLike): Result<boolean> {
  return attempt(() => uris.isRoot(asUri(uri)));
}

/** Whether two URIs have the same text. */
export function equals(a: UriLike, b: UriLike): Result<boolean> {
  return attempt(() => uris.equals(asUri(a), asUri(b)));
}

/** Appends a relative path to a folder, escaping it as needed. An absolute path or URI is returned as it is. */
export function join(folder: UriLike, path: UriLike, options?: JoinOptions): Result<Uri> {
  return attempt(() => uris.join(asUri(folder), path, options));
}

/** The entry of a folder with exactly this name, as a listing gives it. Unlike in `join`, a `#` starts no fragment. */
export function child(folder: UriLike, name: string): Result<Uri> {
  return attempt(() =>
    uris.child(uris.parse(folder, { forceAbsolute: false, forceDirectory: true }), name, name.endsWith("/"))
  );
}

/** The folder that holds a file. A folder is its own `dirname`. */
export function dirname(uri: UriLike): Result<Uri> {
  return attempt(() => uris.dirname(asUri(uri)));
}

/** The last name, without escapes; empty for a folder. */
export function basename(uri: UriLike): Result<string> {
  return attempt(() => uris.basename(asUri(uri)));
}

/** `dirname` and `basename` together. */
export function split(uri: UriLike): Result<readonly [folder: Uri, name: string]> {
  return attempt(() => uris.split(asUri(uri)));
}

/** The folder above a file or a folder. The top is its own parent. */
export function parent(uri: UriLike): Result<Uri> {
  return attempt(() => uris.parent(asUri(uri)));
}

/** The top of the URI's host, bucket or file system. */
export function root(uri: UriLike): Result<Uri> {
  return attempt(() => uris.rootUri(asUri(uri)));
}

/** The last suffix with its dot, or the last two where the last means compression (`.fits.gz`); else empty. */
export function extension(uri: UriLike): Result<string> {
  return attempt(() => uris.extension(asUri(uri)));
}

/** The file with another extension, given with or without its dot. Empty text removes it; undefined keeps it. */
export function updatedExtension(uri: UriLike, extension: string | undefined): Result<Uri> {
  return attempt(() => uris.updatedExtension(asUri(uri), extension));
}

/** The file of this name beside a file, or inside a folder. */
export function updatedFile(uri: UriLike, name: string): Result<Uri> {
  return attempt(() => uris.updatedFile(asUri(uri), name));
}

/** A URI with other components. The scheme cannot change. */
export function replace(uri: UriLike, changes: Replacements): Result<Uri> {
  return attempt(() => uris.replace(asUri(uri), changes));
}

/** The plain path from a folder down to a URI; undefined if it lies elsewhere, unless `walkUp` allows `..`. */
export function relativeTo(
  uri: UriLike,
  folder: UriLike,
  options?: { readonly walkUp?: boolean },
): Result<string | undefined> {
  return attempt(() => uris.relativeTo(asUri(uri), asUri(folder), options));
}
