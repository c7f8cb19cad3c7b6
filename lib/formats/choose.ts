import { fail } from "../result/mod.ts";
import { BUILT_IN_FORMATS, BYTES_FORMAT, FORMATS_BY_EXTENSION } from "./built_in.ts";
import type { Format } from "./format.ts";

/** Python classes are also imported from their packages under shorter paths, so only the last part is compared. */
function className(formatter: string): string {
  return formatter.slice(formatter.lastIndexOf(".") + 1);
}

const byName = new Map(BUILT_IN_FORMATS.flatMap((format) => format.formatters.map((name) => [name, format] as const)));
const byClassName = new Map([...byName].map(([name, format]) => [className(name), format]));

function extensionsOf(format: Format): string[] {
  return [format.extension, ...format.extensions ?? []].filter((extension) => extension !== "");
}

/** Which of a format's extensions a file name has, in any letter case. */
export function extensionIn(format: Format, fileName: string): string | undefined {
  return extensionsOf(format).find((extension) => fileName.toLowerCase().endsWith(extension.toLowerCase()));
}

/** The format that a file name, or a bare extension, stands for. */
export function formatOfFile(fileName: string, userFormats: readonly Format[] = []): Format | undefined {
  return [...userFormats, ...FORMATS_BY_EXTENSION].find((format) => extensionIn(format, fileName) !== undefined);
}

/** As `formatOfFile`, but a name that stands for no format is refused. */
export function requireFormatOfFile(fileName: string, userFormats: readonly Format[] = []): Format {
  const format = formatOfFile(fileName, userFormats);
  if (format) return format;
  const known = [...userFormats, ...FORMATS_BY_EXTENSION].flatMap(extensionsOf).sort();
  fail("Unsupported", `its extension names no known format (known: ${known.join(" ")})`);
}

/**
 * The format for a formatter name; it never fails. The caller's formats come first. A formatter that is not known
 * goes by the file's extension, and then to plain bytes; the format given for it has no `formatters`.
 * @param fileExtension Of the stored or ingested file; for a put, there is none.
 */
export function findFormat(formatter: string, fileExtension = "", userFormats: readonly Format[] = []): Format {
  const known = userFormats.find((format) => format.formatters.includes(formatter)) ?? byName.get(formatter) ??
    (formatter.startsWith("lsst.") ? byClassName.get(className(formatter)) : undefined);
  if (known) return known;
  const format = formatOfFile(fileExtension, userFormats) ?? BYTES_FORMAT;
  return { ...format, formatters: [], extension: fileExtension };
}
