import { encodeText } from "../text/decode.ts";
import type { StorageAdapter } from "./port.ts";

/** The built-in defaults as YAML files, keyed by `host/path`. They load on first use, to keep start-up short. */
async function defaultFiles(): Promise<[string, Uint8Array][]> {
  const { DEFAULT_FILES } = await import("../config/defaults/mod.ts");
  const { formatDocument } = await import("../config/text.ts");
  return Object.entries(DEFAULT_FILES)
    .map(([name, config]) => [`lsst.daf.butler/configs/${name}`, encodeText(formatDocument(config, "yaml"))]);
}

/** The `resource` scheme: a read-only view of a store that `hold` fills with the built-in defaults. */
export function defaultsAdapter(hold: (files: [string, Uint8Array][]) => StorageAdapter): StorageAdapter {
  let held: Promise<StorageAdapter> | undefined;
  const store = (): Promise<StorageAdapter> => held ??= defaultFiles().then(hold);
  return {
    stat: async (uri) => (await store()).stat(uri),
    read: async (uri, range) => (await store()).read(uri, range),
    async *list(folder) {
      yield* (await store()).list!(folder);
    },
  };
}
