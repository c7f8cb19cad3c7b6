// Paths as datastore records hold them. The reference unescapes such a path twice on its way to a file, so we must
// too, to find the same file.
import { escapePath, unescapePath } from "./escape.ts";
import { join, relativeTo } from "./navigate.ts";
import { parse } from "./parse.ts";
import { isAbsolute, type Uri } from "./uri.ts";

const ORDINARY_PATH = /^[\w-][\w.-]*(?:\/[\w-][\w.-]*)*$/;

/** The file that a record's path names: below the root folder, or wherever an absolute path says. */
export function joinStored(root: Uri, stored: string): Uri {
  if (root.dirLike && ORDINARY_PATH.test(stored)) {
    const { scheme, netloc, isTemporary } = root;
    const path = root.path + stored;
    return Object.freeze({ scheme, netloc, path, params: "", query: "", fragment: "", dirLike: false, isTemporary });
  }
  const tail = parse(stored, { forceAbsolute: false, forceDirectory: false });
  return isAbsolute(tail) ? tail : join(root, { ...tail, path: unescapePath(tail.path) });
}

/** The path to record for a file below the root, such that `joinStored` finds it again; undefined if it is outside. */
export function storedPath(root: Uri, uri: Uri): string | undefined {
  const isBelow = root.dirLike && uri.scheme === root.scheme && uri.netloc === root.netloc &&
    uri.path.startsWith(root.path);
  const tail = isBelow ? uri.path.slice(root.path.length) : "";
  const plain = ORDINARY_PATH.test(tail) ? tail : relativeTo(uri, root);
  if (plain === undefined) return undefined;
  const fragment = uri.fragment && `#${uri.fragment}`;
  const isAmbiguous = /%[0-9a-f]{2}|#[^/]*$|^file:/i.test(plain) || (fragment !== "" && plain.includes("#"));
  return (isAmbiguous ? escapePath(plain.replaceAll("%", "%25")) : plain) + fragment;
}
