import * as Uri from "../../lib/api/uri.ts";
import type { Result } from "../../lib/result/mod.ts";
import type { UriCase } from "./cases.ts";

function shown(result: Result<Uri.Uri | string | boolean | undefined>) {
  if (result._tag === "Left") return result.left.kind === "InvalidUri" ? "refused" : result.left.message;
  if (typeof result.right !== "object") return result.right ?? null;
  const { scheme, netloc, path, params, query, fragment, dirLike = null } = result.right;
  return [scheme, netloc, path, params, query, fragment, dirLike];
}

/** Our answers to the questions of tests/reference/uris.py, in its form. */
export function ourAnswers(given: UriCase, cwd: string, env: Record<string, string>): Record<string, unknown> {
  const parsed = Uri.parse(given.text, { ...given.options, cwd, env });
  if (parsed._tag === "Left") return { parse: shown(parsed) };
  const uri = parsed.right;
  const folder = Uri.parse(given.folder, { forceAbsolute: false, cwd, env });
  const results = {
    parse: parsed,
    format: Uri.format(uri),
    osPath: Uri.osPath(uri),
    relativeToPathRoot: Uri.relativeToPathRoot(uri),
    isRoot: Uri.isRoot(uri),
    isLocal: Uri.isLocal(uri),
    isAbsolute: Uri.isAbsolute(uri),
    abspath: Uri.abspath(uri, cwd),
    root: Uri.root(uri),
    basename: Uri.basename(uri),
    dirname: Uri.dirname(uri),
    parent: Uri.parent(uri),
    extension: Uri.extension(uri),
    updatedExtension: Uri.updatedExtension(uri, given.extension),
    updatedFile: Uri.updatedFile(uri, given.name),
    join: Uri.join(uri, given.tail),
    replace: Uri.replace(uri, { fragment: "f=1" }),
    relativeTo: folder._tag === "Left" ? folder : Uri.relativeTo(uri, folder.right),
  };
  return Object.fromEntries(Object.entries(results).map(([question, result]) => [question, shown(result)]));
}
