import { type Scratch, temporaryName } from "../../resource/port.ts";
import { osPath, type Uri } from "../../uri/mod.ts";
import { failFrom } from "./errors.ts";

/** A file with no name in a folder, so that not even a crash leaves it behind. */
export function scratchFile(folder: Uri): Scratch {
  function guarded<A>(work: () => A): A {
    try {
      return work();
    } catch (thrown) {
      failFrom(thrown, "keep a temporary file in", folder);
    }
  }
  const path = osPath(folder) + temporaryName();
  const file = guarded(() => Deno.openSync(path, { read: true, write: true, createNew: true, mode: 0o600 }));
  guarded(() => Deno.removeSync(path));
  function across(start: number, bytes: Uint8Array, step: (rest: Uint8Array) => number | null): Uint8Array {
    return guarded(() => {
      file.seekSync(start, Deno.SeekMode.Start);
      for (let done = 0; done < bytes.length;) done += step(bytes.subarray(done)) ?? bytes.length;
      return bytes;
    });
  }
  return {
    read: (start, end) => across(start, new Uint8Array(end - start), (rest) => file.readSync(rest)),
    write: (start, bytes) => void across(start, bytes, (rest) => file.writeSync(rest)),
    resize: (size) => guarded(() => file.truncateSync(size)),
    close: () => file.close(),
  };
}
