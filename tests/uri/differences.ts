// Where we part from lsst.resources on purpose. Each name is a row in the last section of docs/uris.md.
import { statSync } from "node:fs";
import { unescapePath } from "../../lib/uri/mod.ts";
import type { UriCase } from "./cases.ts";

/** Two answers to one question. A URI is a list of its components, and `uri` is the parsed text. */
export interface Difference extends UriCase {
  readonly question: string;
  readonly ours: unknown;
  readonly theirs: unknown;
  readonly uri: unknown;
}

const part = (uri: unknown, index: number) => Array.isArray(uri) ? String(uri[index]) : "";
const pathOf = (uri: unknown) => part(uri, 2);
const isPlain = (text: string) => !/^file:|:\/\//.test(text);
const isEscaped = (text: string) => isPlain(text) && /%[0-9A-F]{2}/.test(text);
const isUnsure = ({ uri }: Difference) => part(uri, 0) === "file" || part(uri, 0) === "";

/** The plain path that the question is about. */
function plainInput({ question, text, tail, name }: Difference) {
  return { parse: text, join: tail, updatedFile: name }[question] ?? "";
}

function equalAfter(change: (path: string) => string, { ours, theirs }: Difference) {
  const changed = (value: unknown) =>
    JSON.stringify(Array.isArray(value) ? value.with(2, change(value[2])) : change(String(value)));
  return changed(ours) === changed(theirs);
}

const unescapeFully = (path: string) => unescapePath(unescapePath(unescapePath(path)));

export const DIFFERENCES: Record<string, (difference: Difference) => boolean> = {
  "Escapes are added or removed once": (d) =>
    ["parse", "basename", "dirname", "parent", "join", "updatedFile", "relativeTo", "relativeToPathRoot"].includes(
      d.question,
    ) &&
    (d.question !== "parse" || /^file:(?!\/)/.test(d.text) || d.options.root?.startsWith("s3:") === true) &&
    (d.question !== "join" || /%2b.*#/.test(d.tail)) && equalAfter(unescapeFully, d),
  "Lower-case `%2b` in a relative path is no escape": ({ question, uri, folder }) =>
    question === "relativeTo" && part(uri, 0) === "" && folder.includes("%2b"),
  "`join` and `updatedFile` expand no variables": (d) =>
    d.question !== "parse" && /\$DATA/.test(plainInput(d)) && /^\/|#/.test(plainInput(d)),
  "A leading space belongs to the name": (d) => isEscaped(plainInput(d)) && plainInput(d).startsWith(" "),
  "Only text that starts with a scheme is a URI": (d) => /^(?![a-z0-9]+:\/\/).*:\/\//.test(plainInput(d)),
  "A root in another scheme is like a local one": ({ question, text, options }) =>
    question === "parse" && options.root?.startsWith("s3:") === true && isPlain(text) && !text.startsWith("/") &&
    (options.forceAbsolute === false || /^~\/|\$DATA|^$|^#|#[^/]*$/.test(text)),
  "`?`, `;` and `:` in a plain path belong to the name": (d) => isEscaped(plainInput(d)) && /[?;:]/.test(plainInput(d)),
  "Leading slashes never name a host": (d) =>
    d.question === "parse"
      ? d.text.startsWith("//") || (pathOf(d.theirs) === "//" && pathOf(d.ours) === "/")
      : pathOf(d.uri).startsWith("//") &&
        ["format", "dirname", "parent", "updatedFile", "join"].includes(d.question),
  "A final slash always means a folder": (d) =>
    pathOf(d.question === "parse" ? d.theirs : d.uri).endsWith("/") &&
    (d.ours === "refused"
      ? ["parse", "updatedExtension"].includes(d.question)
      : isUnsure(d) && ["updatedFile", "dirname"].includes(d.question)),
  "The disk is not asked": ({ question, uri, theirs, ours }) =>
    question === "basename"
      ? theirs === "" && ours !== "" && isFolderHere(uri)
      : question === "dirname" && isFolderHere(uri),
  "`relativeTo` tidies `..` first": ({ question, uri, folder }) =>
    question === "relativeTo" && [pathOf(uri), folder].some((path) => /(^|[/:])\.\.(\/|$)/.test(path)),
  "The root of a relative path is `file:///`": ({ question, ours, uri }) =>
    question === "root" && part(uri, 0) === "" && part(ours, 0) === "file" && pathOf(ours) === "/",
  "`abspath` does not parse again": ({ question, uri }) =>
    question === "abspath" && part(uri, 0) === "" && (/[#%]/.test(pathOf(uri)) || part(uri, 5).includes("/")),
};

function isFolderHere(uri: unknown) {
  const path = unescapePath(pathOf(uri));
  return ["file", ""].includes(part(uri, 0)) &&
    (/(^|\/)\.\.?$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory() === true);
}

/** The name of the rule that accounts for a difference. */
export function explain(difference: Difference) {
  return Object.keys(DIFFERENCES).find((name) => DIFFERENCES[name](difference));
}
