/** Writing configuration files. */
import { formatDocument, formatOf } from "../../config/text.ts";
import type { ConfigData } from "../../config/value.ts";
import { failOn, isDir, resolve, type Storage, write } from "../../resource/mod.ts";
import { encodeText } from "../../text/decode.ts";
import { extension, join, keepingHashes, updatedFile, type Uri } from "../../uri/mod.ts";
import { CONFIG_FILE } from "./locate.ts";

/** Where and how a configuration is written. */
export interface SaveOptions {
  /** False takes the URI as it is, even without an extension. */
  readonly updateFile?: boolean;
  /** The name to use in a folder, or in place of a name without an extension. The default is `butler.yaml`. */
  readonly defaultFileName?: string;
  /** False refuses to replace a file. */
  readonly overwrite?: boolean;
}

/** The file that a configuration goes to. */
export async function targetFile(storage: Storage, place: Uri | string, options: SaveOptions = {}): Promise<Uri> {
  const { updateFile = true, defaultFileName = CONFIG_FILE } = options;
  const uri = resolve(storage, keepingHashes(place));
  if (!updateFile || (!uri.dirLike && formatOf(uri) !== undefined)) return uri;
  if (await isDir(storage, uri)) return join(uri, defaultFileName, { forceDirectory: false });
  return extension(uri) === "" ? updatedFile(uri, defaultFileName) : uri;
}

/** A configuration's text, in the format that its file's extension names. */
export function textFor(file: Uri, config: ConfigData): string {
  const format = formatOf(file) ??
    failOn("InvalidArgument", "write", file, `a configuration's name must end in ".yaml" or ".json"`);
  return formatDocument(config, format);
}

/** Writes a configuration whole or not at all, and gives its file. */
export async function saveConfig(
  storage: Storage,
  config: ConfigData,
  place: Uri | string,
  options: SaveOptions = {},
): Promise<Uri> {
  const file = await targetFile(storage, place, options);
  await write(storage, file, encodeText(textFor(file, config)), { overwrite: options.overwrite });
  return file;
}
