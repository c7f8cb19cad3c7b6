import type { Content, Scratch } from "./port.ts";
import type { ByteSource } from "./read.ts";
import { scratchFile, type Storage } from "./storage.ts";
import { temporaryFolder } from "./temporary.ts";

/** The next content of a file that is open for writing. It is in memory while small, and then in a temporary file. */
export interface Draft extends ByteSource, Disposable {
  write(start: number, bytes: Uint8Array): Promise<void>;
  resize(size: number): Promise<void>;
  content(): Content;
}

const MOST_IN_MEMORY = 8 << 20;

function scratchMemory(): Scratch {
  const buffer = new ArrayBuffer(0, { maxByteLength: MOST_IN_MEMORY });
  const view = new Uint8Array(buffer);
  return {
    read: (start, end) => view.slice(start, end),
    write(start, bytes): void {
      buffer.resize(Math.max(buffer.byteLength, start + bytes.length));
      view.set(bytes, start);
    },
    resize: (size) => buffer.resize(size),
    close: () => buffer.resize(0),
  };
}

/** An empty draft. Calls on it must not overlap. */
export function makeDraft(storage: Storage): Draft {
  let scratch = scratchMemory();
  let [size, isInMemory] = [0, true];
  async function makeRoom(needed: number): Promise<void> {
    if (!isInMemory || needed <= MOST_IN_MEMORY) return;
    const [memory, kept] = [scratch, scratch.read(0, size)];
    scratch = scratchFile(await temporaryFolder(storage));
    isInMemory = false;
    memory.close();
    scratch.write(0, kept);
  }
  const read = (start: number, end: number): Uint8Array => scratch.read(Math.min(start, size), Math.min(end, size));
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let start = 0; start < size; start += 1 << 20) yield read(start, start + (1 << 20));
  }
  return {
    get size(): number {
      return size;
    },
    read: (start, end) => Promise.resolve(read(start, end)),
    async write(start, bytes): Promise<void> {
      if (bytes.length === 0) return;
      await makeRoom(start + bytes.length);
      scratch.write(start, bytes);
      size = Math.max(size, start + bytes.length);
    },
    async resize(wanted): Promise<void> {
      await makeRoom(wanted);
      scratch.resize(wanted);
      size = wanted;
    },
    content: () => isInMemory ? read(0, size) : chunks(),
    [Symbol.dispose]: () => scratch.close(),
  };
}
