import { readdirSync } from "node:fs";
import { resolve } from "node:path";

/** A temporary folder for `await using`; its path has no final slash. */
export async function temporaryFolder() {
  const path = await Deno.realPath(await Deno.makeTempDir({ prefix: "butler-test-" }));
  return { path, [Symbol.asyncDispose]: () => Deno.remove(path, { recursive: true }) };
}

/** Every file and link below a folder, as sorted relative paths. */
export function filesBelow(folder: string) {
  folder = resolve(folder);
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => `${entry.parentPath}/${entry.name}`.slice(folder.length + 1))
    .sort();
}

/** Copies a folder, and makes the copy writable. */
export async function copyFolder(from: string, to: string) {
  for (const file of filesBelow(from)) {
    const target = `${to}/${file}`;
    await Deno.mkdir(target.slice(0, target.lastIndexOf("/")), { recursive: true });
    await Deno.writeFile(target, await Deno.readFile(`${from}/${file}`));
  }
}
