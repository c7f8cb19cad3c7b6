// The reference's sample repository, made once for each test file and copied for each use.
import { copyFolder, temporaryFolder } from "../support/folders.ts";
import { python } from "../support/reference.ts";

let scratch: ReturnType<typeof temporaryFolder> | undefined;
let original: Promise<string> | undefined;
let folders = 0;

/** A path that nothing has yet. It is removed when the file's tests end. */
export async function freshPath() {
  return `${(await (scratch ??= temporaryFolder())).path}/${++folders}`;
}

/** The sample itself, for commands that only read. */
export function sample() {
  return original ??= freshPath().then((root) => python("command_sample.make", root).then(() => root));
}

/** A copy of the sample to change. */
export async function copyOfSample() {
  const root = await freshPath();
  await copyFolder(await sample(), root);
  return root;
}

/** What the reference finds in a repository. */
export function contents(root: string) {
  return python("command_sample.contents", root);
}

Deno.test.afterAll(async () => await (await scratch)?.[Symbol.asyncDispose]());
