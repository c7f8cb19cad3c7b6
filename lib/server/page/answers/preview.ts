/** The start of a dataset's file, in a form that a page can show. */
import { sessionOf } from "../../../butler/session.ts";
import { openStored } from "../../../butler/open_stored.ts";
import { preview as drawPreview } from "../../../formats/image/preview.ts";
import { type ByteSource, findFormat, type Format, readAll, readDataset } from "../../../formats/mod.ts";
import type { Table } from "../../../formats/table/table.ts";
import { during, fail, isButlerError } from "../../../result/mod.ts";
import { decodeText } from "../../../text/decode.ts";
import { formatJson } from "../../../text/json.ts";
import type { Call, Reply } from "../../route.ts";
import type { Preview } from "../replies.ts";
import { fileOf } from "./file.ts";
import { fitsPreviews } from "./preview_fits.ts";
import { columnsToRead, MOST_DECODED, tablePreview, TOO_LARGE } from "./preview_table.ts";

const MOST_CHARACTERS = 50_000;
/** A longer document is shown as it is stored, without being parsed. */
const MOST_PARSED = 1 << 20;
const TEXT = [".json", ".yaml", ".yml", ".txt", ".log", ".md", ".reg", ".py"];

interface OpenFile {
  readonly source: ByteSource;
  readonly format: Format;
  readonly extension: string;
  readonly storageClass: string;
}

async function openFile(call: Call): Promise<OpenFile> {
  const { type, file } = await fileOf(call);
  const { source, extension } = await openStored(call.butler, type, file).catch((thrown) => {
    // The cause names a path on the server, which means nothing to the reader.
    if (isButlerError(thrown, "NotFound")) fail("NotFound", "the file is recorded, but missing from the datastore");
    throw thrown;
  });
  const format = findFormat(file.formatter, extension, sessionOf(call.butler).formats);
  return { source, format, extension, storageClass: file.storageClass };
}

async function textPreview({ source, format, extension, storageClass }: OpenFile): Promise<Preview> {
  if (extension === ".json" && source.size <= MOST_PARSED) {
    const text = formatJson(await readDataset(format, source, { storageClass, extension }), { indent: 2 });
    return { kind: "text", text: text.slice(0, MOST_CHARACTERS), isCut: text.length > MOST_CHARACTERS };
  }
  const isCut = source.size > MOST_CHARACTERS;
  const bytes = await source.read(0, Math.min(source.size, MOST_CHARACTERS));
  // The cut may fall inside a character, which the strict decoder would refuse.
  return { kind: "text", text: isCut ? new TextDecoder().decode(bytes) : decodeText(bytes), isCut };
}

async function columnarPreview({ source, format, extension }: OpenFile): Promise<Preview> {
  const read = (wanted: object): Promise<unknown> =>
    readDataset(format, source, { storageClass: "ArrowTable", extension, ...wanted });
  if (format.extension !== ".parq") {
    return source.size > MOST_DECODED ? TOO_LARGE : tablePreview(await read({}) as Table);
  }
  const names = await read({ component: "columns" }) as string[];
  const columns = columnsToRead(names, source.size);
  if (columns.length === 0) return TOO_LARGE;
  return tablePreview(await read({ parameters: { columns } }) as Table, names.length);
}

/** The server keeps its own faults to its log. Damage is worth telling the reader, if the reason names no place. */
function explained<A>(action: string, work: () => Promise<A>): Promise<A> {
  return during(action, () =>
    work().catch((thrown) => {
      if (isButlerError(thrown, "CorruptData") && !thrown.message.includes("/")) fail("Unsupported", thrown.message);
      throw thrown;
    }));
}

export function previews(call: Call): Promise<Preview[]> {
  return explained("Cannot show a preview", async (): Promise<Preview[]> => {
    const file = await openFile(call);
    if (file.extension === ".png") return [file.source.size > MOST_DECODED ? TOO_LARGE : { kind: "image" }];
    if (TEXT.includes(file.extension)) return [await textPreview(file)];
    if (file.format.parameters?.includes("hdu")) return fitsPreviews(file.source);
    if (file.format.components?.includes("rowcount")) return [await columnarPreview(file)];
    return [{ kind: "note", text: `There is no preview for a "${file.extension}" file.` }];
  });
}

/** A stored PNG as it is, or a picture of a FITS file's first image. */
export function previewImage(call: Call): Promise<Reply> {
  return explained("Cannot draw a preview", async () => {
    const { source, extension } = await openFile(call);
    if (source.size > MOST_DECODED) fail("LimitExceeded", `the file has more than ${MOST_DECODED >> 20} MiB`);
    const bytes = await readAll(source);
    return { headers: { "content-type": "image/png" }, body: extension === ".png" ? bytes : await drawPreview(bytes) };
  });
}
