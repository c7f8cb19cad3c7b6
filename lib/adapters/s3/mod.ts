import {
  type ByteRange,
  failOn,
  type FolderEntry,
  type PendingFile,
  rangeHeader,
  type ResourceInfo,
  type S3Options,
  type StorageAdapter,
  type Variables,
} from "../../resource/port.ts";
import { chunks, mapConcurrently } from "../../result/mod.ts";
import type { Uri } from "../../uri/mod.ts";
import { type Client, clientFor, failFrom, outcomeOf, signUrl } from "./client.ts";
import { canFetch } from "./fetch_handler.ts";
import { type Address, addressOf, settingsFor } from "./settings.ts";
import { copy, upload } from "./upload.ts";

const KEYS_PER_DELETE = 1000;
const READ_ATTEMPTS = 3;
const LONGEST_SIGNATURE_SECONDS = 7 * 24 * 3600;
const FOLDER: ResourceInfo = { isDir: true, size: 0 };

function unlessMissing(thrown: unknown): undefined {
  if (outcomeOf(thrown).httpStatusCode === 404) return undefined;
  throw thrown;
}

async function stat(client: Client, { Bucket, Key }: Address, dirLike?: boolean): Promise<ResourceInfo | undefined> {
  if (Key === "") return await client.headBucket({ Bucket }).then(() => FOLDER, unlessMissing);
  const head = dirLike ? undefined : await client.headObject({ Bucket, Key }).catch(unlessMissing);
  if (head !== undefined) {
    return { isDir: false, size: head.ContentLength ?? 0, modified: head.LastModified?.getTime(), version: head.ETag };
  }
  if (dirLike === false) return undefined;
  const page = await client.listObjectsV2({ Bucket, Prefix: dirLike ? Key : `${Key}/`, MaxKeys: 1 }).catch(
    unlessMissing,
  );
  return page?.Contents?.length ? FOLDER : undefined;
}

async function read(client: Client, address: Address, range?: ByteRange): Promise<Uint8Array> {
  // The SDK repeats a request that fails, but not one whose reply breaks off.
  for (let attempt = 1;; attempt++) {
    const reply = await client.getObject({ ...address, Range: range && rangeHeader(range) }).catch((thrown) => {
      if (outcomeOf(thrown).httpStatusCode !== 416) throw thrown;
    });
    if (!reply) return new Uint8Array();
    try {
      if (reply.ContentLength === undefined) return await reply.Body!.transformToByteArray();
      const bytes = new Uint8Array(reply.ContentLength);
      let filled = 0;
      for await (const chunk of reply.Body as AsyncIterable<Uint8Array>) {
        bytes.set(chunk, filled);
        filled += chunk.length;
      }
      if (filled < bytes.length) throw new Error("the reply was cut short");
      return bytes;
    } catch (thrown) {
      if (attempt === READ_ATTEMPTS) throw thrown;
    }
  }
}

async function* entries(
  client: Client,
  { Bucket, Key: Prefix }: Address,
  Delimiter?: "/",
): AsyncGenerator<FolderEntry> {
  let ContinuationToken: string | undefined;
  do {
    const page = await client.listObjectsV2({ Bucket, Prefix, Delimiter, ContinuationToken }).catch(unlessMissing);
    for (const folder of page?.CommonPrefixes ?? []) yield { name: folder.Prefix!.slice(Prefix.length, -1), ...FOLDER };
    for (const { Key = "", Size = 0, LastModified } of page?.Contents ?? []) {
      if (Key.endsWith("/")) continue;
      yield { name: Key.slice(Prefix.length), isDir: false, size: Size, modified: LastModified?.getTime() };
    }
    ContinuationToken = page?.NextContinuationToken;
  } while (ContinuationToken);
}

/** The `s3` scheme. */
export function s3Adapter(variable: Variables, options: S3Options = {}): StorageAdapter {
  const clients = new Map<string, Promise<Client>>();
  function clientOf(uri: Uri): Promise<Client> {
    if (!clients.has(uri.netloc)) clients.set(uri.netloc, clientFor(settingsFor(uri, variable, options)));
    return clients.get(uri.netloc)!;
  }

  async function on<A>(action: string, uri: Uri, work: (client: Client, address: Address) => Promise<A>): Promise<A> {
    try {
      const address = addressOf(uri);
      const needsKey = ["read", "write", "remove"].includes(action);
      if (needsKey && address.Key === "") failOn("InvalidArgument", action, uri, "it is a bucket, not a file");
      return await work(await clientOf(uri), address);
    } catch (thrown) {
      failFrom(thrown, action, uri);
    }
  }

  async function* list(folder: Uri, delimiter?: "/"): AsyncGenerator<FolderEntry> {
    try {
      yield* entries(await clientOf(folder), addressOf(folder), delimiter);
    } catch (thrown) {
      failFrom(thrown, "list", folder);
    }
  }

  async function* stream(uri: Uri): AsyncGenerator<Uint8Array> {
    const { Body, ContentLength = 0 } = await on("read", uri, async (_, address) => {
      const client = await clientFor(settingsFor(uri, variable, options), canFetch(address.Key));
      return await client.getObject(address);
    });
    let received = 0;
    try {
      for await (const chunk of Body as AsyncIterable<Uint8Array>) {
        received += chunk.length;
        yield chunk;
      }
    } catch (thrown) {
      failFrom(thrown, "read", uri);
    }
    if (received < ContentLength) failOn("Io", "read", uri, "the reply was cut short");
  }

  function removeTogether(uris: Uri[]): Promise<void> {
    return on("remove", uris[0], async (client, first) => {
      if (uris.length === 1) return void await client.deleteObject(first);
      const Objects = uris.map((uri) => ({ Key: addressOf(uri).Key }));
      const [failure] =
        (await client.deleteObjects({ Bucket: first.Bucket, Delete: { Objects, Quiet: true } })).Errors ?? [];
      if (failure === undefined) return;
      const uri = uris[Objects.findIndex(({ Key }) => Key === failure.Key)] ?? uris[0];
      failOn(
        failure.Code === "AccessDenied" ? "PermissionDenied" : "Io",
        "remove",
        uri,
        `the store answered ${failure.Code}`,
      );
    });
  }

  async function stageFrom(uri: Uri, source: Uri): Promise<PendingFile | undefined> {
    const [here, there] = [settingsFor(uri, variable, options), settingsFor(source, variable, options)];
    const [from, to] = [addressOf(source), addressOf(uri)];
    const inPlace = here.endpoint === there.endpoint && from.Bucket === to.Bucket && from.Key === to.Key;
    if (!inPlace && clientOf(uri) !== clientOf(source)) return undefined;
    const size = await on("read", source, async (client) => (await client.headObject(from)).ContentLength ?? 0);
    return {
      size,
      inPlace,
      publish: (overwrite) =>
        inPlace ? Promise.resolve() : on("write", uri, (client) => copy(client, to, { ...from, size }, overwrite)),
      discard: () => Promise.resolve(),
    };
  }

  return {
    stat: (uri) => on("look at", uri, (client, address) => stat(client, address, uri.dirLike)),
    read: (uri, range) => on("read", uri, (client, address) => read(client, address, range)),
    stream,
    write: (uri, content, request) => on("write", uri, (client, address) => upload(client, address, content, request)),
    stageFrom,
    list: (folder) => list(folder, "/"),
    listDeep: (folder) => list(folder),
    remove: (uri) => removeTogether([uri]),
    async removeMany(uris): Promise<void> {
      const byBucket = [...Map.groupBy(uris, (uri) => uri.netloc).values()];
      await mapConcurrently(byBucket.flatMap((group) => chunks(group, KEYS_PER_DELETE)), 4, removeTogether);
    },
    makeFolder: (folder) =>
      on("make the folder", folder, async (client, address) => {
        if (address.Key !== "") await client.putObject({ ...address, Body: new Uint8Array() });
        else if (!await stat(client, address)) {
          failOn("NotFound", "make the folder", folder, "its bucket does not exist");
        }
      }),
    removeFolder: (folder) =>
      on("remove", folder, async (client, address) => {
        const { Contents = [] } = await client.listObjectsV2({
          Bucket: address.Bucket,
          Prefix: address.Key,
          MaxKeys: 2,
        });
        if (Contents.some(({ Key }) => Key !== address.Key)) return false;
        if (Contents.length > 0) await client.deleteObject(address);
        return true;
      }),
    presign: (uri, method, seconds) =>
      on("sign a URL for", uri, (client, address) => {
        if (seconds > LONGEST_SIGNATURE_SECONDS) {
          failOn("LimitExceeded", "sign a URL for", uri, `S3 allows at most ${LONGEST_SIGNATURE_SECONDS} seconds`);
        }
        return signUrl(client, address, method, seconds);
      }),
  };
}
