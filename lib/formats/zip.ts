/** Zip archives, read in ranges and written as streams. Import this module dynamically: the library is large. */
import { type FileEntry, Reader, ZipReader, ZipWriter } from "npm:@zip.js/zip.js@2.25.1/lib/zip-core-native.js";
import { fail, isButlerError, messageOf } from "../result/mod.ts";
import type { ByteSource } from "./format.ts";

/** One file in an archive. Reading it checks its CRC. */
export interface ZipMember {
  /** Its length once unpacked. */
  readonly size: number;
  read(): Promise<Uint8Array>;
  chunks(): AsyncIterable<Uint8Array>;
}

/** A file to put in an archive. */
export interface NewZipMember {
  readonly name: string;
  readonly compress: boolean;
  /** Gives its bytes when its turn comes. */
  readonly content: () => Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

const OPTIONS = { useWebWorkers: false, checkSignature: true };

class SourceReader extends Reader<ByteSource> {
  constructor(private readonly source: ByteSource) {
    super(source);
    this.size = source.size;
  }

  override readUint8Array(start: number, length: number): Promise<Uint8Array> {
    return this.source.read(start, Math.min(start + length, this.size));
  }
}

function refuse(what: string, thrown: unknown): never {
  if (isButlerError(thrown)) throw thrown;
  fail("CorruptData", `${what} (${messageOf(thrown)})`, thrown);
}

/** Gives what `produce` writes, as it writes it, and fails if that does. */
async function* piped(produce: (sink: WritableStream<Uint8Array>) => Promise<unknown>): AsyncGenerator<Uint8Array> {
  let controller!: TransformStreamDefaultController<Uint8Array>;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start: (own) => void (controller = own),
  });
  const produced = produce(writable);
  produced.catch((thrown) => controller.error(thrown));
  yield* readable;
  await produced;
}

function toMember(entry: FileEntry): ZipMember {
  const damaged = (thrown: unknown): never => refuse(`"${entry.filename}" in the archive is damaged`, thrown);
  return {
    size: entry.uncompressedSize,
    read: () => entry.arrayBuffer(OPTIONS).then((buffer) => new Uint8Array(buffer), damaged),
    async *chunks(): AsyncGenerator<Uint8Array> {
      try {
        yield* piped((sink) => entry.getData(sink, OPTIONS));
      } catch (thrown) {
        damaged(thrown);
      }
    },
  };
}

/** The files of an archive by name. Only its directory is read. */
export async function readZip(source: ByteSource): Promise<Map<string, ZipMember>> {
  const entries = await new ZipReader(new SourceReader(source), OPTIONS).getEntries()
    .catch((thrown) => refuse("it is not a zip archive, or it is cut short", thrown));
  return new Map(entries.flatMap((entry) => entry.directory ? [] : [[entry.filename, toMember(entry)]]));
}

/** The bytes of an archive. One file is read at a time. */
export function writeZip(members: readonly NewZipMember[]): AsyncIterable<Uint8Array> {
  return piped(async (sink) => {
    const writer = new ZipWriter(sink, OPTIONS);
    for (const { name, compress, content } of members) {
      await writer.add(name, ReadableStream.from(content()), compress ? {} : { level: 0 });
    }
    await writer.close();
  });
}
