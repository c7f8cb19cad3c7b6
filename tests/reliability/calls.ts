// Steps in before each call that the library makes to the file system, to SQLite or to a socket. It sits below the
// adapters, so that their own handling of failures is tested too. Each test file has its own copy of what it patches.
import { Socket } from "node:net";
import { DatabaseSync, StatementSync } from "node:sqlite";

/** A call that is about to be made. A hook that throws makes it fail. */
export type Call =
  & { readonly name: string }
  & (
    | { readonly layer: "file"; readonly writeHalf?: () => void }
    | { readonly layer: "sqlite"; readonly database: DatabaseSync }
    | { readonly layer: "postgres"; readonly socket: Socket }
    | { readonly layer: "http" }
  );

const ON_PATHS = [
  ...["openSync", "statSync", "lstatSync", "readFileSync", "readFile", "realPathSync", "readLinkSync", "chmodSync"],
  ...["mkdirSync", "copyFileSync", "copyFile", "linkSync", "symlinkSync", "renameSync", "removeSync"],
];
const ON_FILES = ["readSync", "read", "writeSync", "write", "statSync", "sync", "syncData"];

let hook: ((call: Call) => void) | undefined;

function tell(call: Call) {
  // What the hook itself calls is not reported.
  const current = hook;
  hook = undefined;
  try {
    current?.(call);
  } finally {
    hook = current;
  }
}

function patch<This>(owner: object, name: string, describe: (self: This, args: unknown[]) => Call | undefined) {
  const original = Reflect.get(owner, name);
  const patched = function (this: This, ...args: unknown[]) {
    const call = hook && describe(this, args);
    if (call) tell(call);
    return Reflect.apply(original, this, args);
  };
  Object.defineProperty(owner, name, { value: patched, configurable: true, writable: true });
}

for (const name of ON_PATHS) {
  // Libraries look for their own settings elsewhere.
  patch(Deno, name, (_, [path]) => String(path).includes("butler-test-") ? { layer: "file", name } : undefined);
}

for (const name of ON_FILES) {
  patch<Deno.FsFile>(Deno.FsFile.prototype, name, (file, [bytes]) => {
    const writeHalf = () => file.writeSync((bytes as Uint8Array).subarray(0, (bytes as Uint8Array).length >> 1));
    return { layer: "file", name, writeHalf: name.startsWith("write") ? writeHalf : undefined };
  });
}

const origins = new WeakMap<StatementSync, { database: DatabaseSync; name: string }>();
const { prepare } = DatabaseSync.prototype;
DatabaseSync.prototype.prepare = function (text) {
  const statement = prepare.call(this, text);
  origins.set(statement, { database: this, name: text.trim() });
  return statement;
};
patch<DatabaseSync>(DatabaseSync.prototype, "exec", (database, [text]) => ({
  layer: "sqlite",
  database,
  name: `${text}`,
}));
for (const name of ["run", "all", "get", "iterate"]) {
  patch<StatementSync>(StatementSync.prototype, name, (statement) => ({ layer: "sqlite", ...origins.get(statement)! }));
}

// A simple query starts with "Q", and one with parameters ends with a "Sync" message.
patch<Socket>(Socket.prototype, "write", (socket, [data]) => {
  const text = data instanceof Uint8Array ? new TextDecoder("latin1").decode(data.subarray(0, 80)) : `${data}`;
  if (text.startsWith("Q\0")) return { layer: "postgres", socket, name: text.slice(5).replace("\0", "") };
  if (text.startsWith("S\0\0\0")) return { layer: "postgres", socket, name: "a statement with parameters" };
  const request = /^[A-Z]+ \/\S*/.exec(text)?.[0];
  return request === undefined ? undefined : { layer: "http", name: request };
});

/** Does some work, with `onCall` told of each of its calls. */
export async function intercepting<A>(onCall: (call: Call) => void, work: () => Promise<A>) {
  hook = onCall;
  try {
    return await work();
  } finally {
    hook = undefined;
  }
}
