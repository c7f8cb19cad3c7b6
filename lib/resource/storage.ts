// The one place that picks a storage adapter.
import { variable, workingDirectory } from "../adapters/environment.ts";
import { filesystemAdapter } from "../adapters/filesystem/mod.ts";
import { httpAdapter } from "../adapters/http/mod.ts";
import { memoryAdapter } from "../adapters/memory.ts";
import { s3Adapter } from "../adapters/s3/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import { keepingHashes, parse, type ParseOptions, type Uri } from "../uri/mod.ts";
import { defaultsAdapter } from "./defaults.ts";
import {
  failOn,
  type S3Options,
  type ServerLink,
  type StorageAdapter,
  type TokenRule,
  type Variables,
} from "./port.ts";

/** Where resources are, and how to reach them. */
export interface StorageOptions {
  /** Adapters by scheme, for new schemes or in place of the built-in ones. */
  readonly adapters?: Readonly<Record<string, StorageAdapter>>;
  /** Wraps each adapter before its first use, to count or log calls, or to make them fail. */
  readonly wrapAdapter?: (adapter: StorageAdapter, scheme: string) => StorageAdapter;
  /** Environment variables that take the place of the process's. One that is given as undefined counts as unset. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** The folder that relative paths start from, in place of the process's. */
  readonly cwd?: string;
  /** Settings for `s3` URIs. */
  readonly s3?: S3Options;
}

/** The surroundings of every storage operation. Making one does no IO. */
export interface Storage {
  /** What it was made from. */
  readonly options: StorageOptions;
  /** An environment variable, with the overrides applied. */
  readonly variable: Variables;
  /** The adapter for an absolute URI. */
  adapterFor(uri: Uri): StorageAdapter;
}

export { scratchFile } from "../adapters/filesystem/scratch.ts";
export { memoryAdapter };

const processMemory = memoryAdapter();

const BUILT_IN = new Map<string, (storage: Storage) => StorageAdapter>([
  ["file", () => filesystemAdapter],
  ["mem", () => processMemory],
  ["resource", () => defaultsAdapter(memoryAdapter)],
  ["s3", ({ variable, options }) => s3Adapter(variable, options.s3)],
  ...["http", "https", "dav", "davs"].map((scheme) =>
    [scheme, ({ variable }: Storage) => httpAdapter(variable)] as const
  ),
]);

/** Makes the context that storage operations take first. */
export function makeStorage(options: StorageOptions = {}): Storage {
  const { adapters = {}, env = {}, wrapAdapter } = options;
  const chosen = new Map<string, StorageAdapter>();
  function choose(uri: Uri): StorageAdapter {
    const { scheme } = uri;
    const adapter = Object.hasOwn(adapters, scheme) ? adapters[scheme] : BUILT_IN.get(scheme)?.(storage);
    if (adapter === undefined) {
      const hint = didYouMean(scheme, [...BUILT_IN.keys(), ...Object.keys(adapters)]) || `; pass one in "adapters"`;
      failOn("Unsupported", "reach", uri, `there is no adapter for the scheme "${scheme}"${hint}`);
    }
    chosen.set(scheme, wrapAdapter?.(adapter, scheme) ?? adapter);
    return chosen.get(scheme)!;
  }
  const storage: Storage = Object.freeze({
    options,
    variable: (name: string) => Object.hasOwn(env, name) ? env[name] : variable(name),
    adapterFor: (uri: Uri) => chosen.get(uri.scheme) ?? choose(uri),
  });
  return storage;
}

/** Reaches the server of a repository. */
export async function linkToServer(storage: Storage, server: Uri, tokenFor: TokenRule): Promise<ServerLink> {
  return (await import("../adapters/http/server_link.ts")).serverLink(storage.variable, server, tokenFor);
}

/** Turns what a user wrote into an absolute URI, with the working directory, `~` and environment variables. */
export function resolve(
  storage: Storage,
  input: Uri | string,
  { root, forceDirectory, isTemporary }: Pick<ParseOptions, "root" | "forceDirectory" | "isTemporary"> = {},
): Uri {
  // Only a relative path asks for the working directory, which may be gone or out of bounds.
  const isPlaced = typeof input === "string" ? /^\/|^[a-z][a-z0-9+.-]*:\/\//i.test(input) : Boolean(input?.scheme);
  const cwd = isPlaced ? undefined : storage.options.cwd ?? workingDirectory();
  return parse(forceDirectory ? keepingHashes(input) : input, {
    root,
    forceDirectory,
    isTemporary,
    env: storage.variable,
    cwd,
  });
}

/** Throws the error for something that a scheme's adapter does not offer. */
export function unsupported(action: string, uri: Uri): never {
  failOn("Unsupported", action, uri, `the scheme "${uri.scheme}" does not allow that`);
}
