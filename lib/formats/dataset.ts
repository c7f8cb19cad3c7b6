import { fail } from "../result/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import type { ByteSource, Format, ReadRequest, WriteRequest } from "./format.ts";

/** Decodes a dataset or one of its components. A parameter that the format would ignore is refused. */
export async function readDataset(format: Format, source: ByteSource, request: ReadRequest): Promise<unknown> {
  const { component, parameters } = request;
  const handled = format.parameters ?? [];
  for (const [name, value] of Object.entries(parameters ?? {})) {
    if (value !== undefined && !handled.includes(name)) {
      const known = handled.length > 0 ? ` (supported: ${handled.join(", ")})` : "";
      fail("Unsupported", `the read parameter "${name}" is not supported${known}${didYouMean(name, handled)}`);
    }
  }
  if (component === undefined || format.components === "any" || format.components?.includes(component)) {
    return await format.read(source, request);
  }
  if (format.components !== undefined) {
    fail("Unsupported", `the component "${component}" is not supported (supported: ${format.components.join(", ")})`);
  }
  const whole = await format.read(source, { ...request, component: undefined });
  if (typeof whole !== "object" || whole === null || !Object.hasOwn(whole, component)) {
    fail("MissingKey", `the stored value has no component "${component}"`);
  }
  return (whole as Record<string, unknown>)[component];
}

/** Encodes a value. A format with no encoder stores a `Uint8Array` as it is. */
export async function writeDataset(format: Format, value: unknown, request: WriteRequest): Promise<Uint8Array> {
  if (format.write) return await format.write(value, request);
  if (value instanceof Uint8Array) return value;
  fail(
    "Unsupported",
    `only Python can encode a "${format.extension}" file; pass the file's bytes as a Uint8Array`,
  );
}

/** The extension of the file that a put writes: a `format` write parameter may choose among the format's own. */
export function writtenExtension(format: Format, parameters?: WriteRequest["parameters"]): string {
  const chosen = parameters?.format;
  return typeof chosen === "string" && format.extensions?.includes(`.${chosen}`) ? `.${chosen}` : format.extension;
}

/** Tells whether a file may be ingested. A formatter that is not known here accepts every name. */
export function acceptsFile(format: Format, fileName: string): boolean {
  return format.formatters.length === 0 || fileName.endsWith(format.extension) ||
    (format.extensions ?? []).some((extension) => fileName.endsWith(extension));
}
