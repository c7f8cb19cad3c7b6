import { failOn, type FolderEntry, type StorageAdapter, type Variables } from "../../resource/port.ts";
import type { Uri } from "../../uri/mod.ts";
import { read, stream } from "./download.ts";
import type { Job, Session } from "./session.ts";
import { upload } from "./upload.ts";
import { erase, list, makeFolder, speaksDav, stat } from "./webdav.ts";

/** The `http` and `https` schemes, and their other names `dav` and `davs`. */
export function httpAdapter(variable: Variables): StorageAdapter {
  const session: Session = { variable, speaksDav: new Map() };
  const job = (action: string, uri: Uri): Job => ({ session, action, uri });
  return {
    stat: (uri) => stat(job("look at", uri)),
    read: (uri, range) => read(job("read", uri), range),
    stream: (uri) => stream(job("read", uri)),
    write: (uri, content, request) => upload(job("write", uri), content, request),
    async *list(folder): AsyncGenerator<FolderEntry> {
      yield* await list(job("list", folder));
    },
    async remove(uri): Promise<void> {
      const removal = job("remove", uri);
      if (await speaksDav(removal) && (await stat(removal))?.isDir) failOn("Io", "remove", uri, "it is a folder");
      await erase(removal);
    },
    async makeFolder(folder): Promise<void> {
      const making = job("make the folder", folder);
      if (!await speaksDav(making)) failOn("Unsupported", making.action, folder, "the server does not speak WebDAV");
      await makeFolder(making, folder);
    },
    async removeFolder(folder): Promise<boolean> {
      const removal = job("remove", folder);
      if ((await list(removal)).length > 0) return false;
      if (await stat(removal)) await erase(removal);
      return true;
    },
  };
}
