/** Code that fetches a dataset from this server. */
import type { DatasetRef } from "../../../datasets/dataset.ts";
import type { DataIdValue } from "../../../dimensions/data_id.ts";
import type { StoredFile } from "../replies.ts";

/** Text that means itself to a shell, to the command's parser and to a search of collections. */
const PLAIN = /^\w[\w./:~+@-]*$/;

function shellWord(text: string): string {
  return PLAIN.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** People paste this code, so a dataset with any odd name goes by its UUID, and the name stays out of it. */
export function snippetsFor(
  base: string,
  { id, type, run, dataId }: DatasetRef,
  required: readonly string[],
  files: readonly StoredFile[],
): Record<string, string> {
  const quote = JSON.stringify;
  const values = required.map((name) => [name, dataId[name]] as const);
  const isPlain = [type, run, ...values.flat()].every((text) => PLAIN.test(String(text)));
  const literal = (value: DataIdValue, suffix: string): string =>
    typeof value === "bigint" ? `${value}${suffix}` : quote(value);
  const forScript = `{ ${values.map(([name, value]) => `${name}: ${literal(value, "n")}`).join(", ")} }`;
  const forPython = `{${values.map(([name, value]) => `"${name}": ${literal(value, "")}`).join(", ")}}`;
  const forShell = values.map(([name, value]) => ` ${name}=${value}`).join("");
  const extension = files.length === 1 ? /(\.fits)?\.\w+$/.exec(files[0].name)?.[0] : undefined;
  const output = extension === undefined ? "" : ` --output ${isPlain ? type : id}${extension}`;
  const script = isPlain
    ? [
      `const dataId = ${forScript};`,
      `const options = { collections: ["${run}"] };`,
      `const value = await run(Butler.get(butler, "${type}", dataId, options));`,
    ]
    : [`const value = await run(Butler.get(butler, "${id}"));`];
  const python = isPlain
    ? [`data_id = ${forPython}`, `value = butler.get("${type}", data_id, collections=["${run}"])`]
    : [`ref = butler.get_dataset(UUID("${id}"))`, "value = butler.get(ref)"];
  return {
    TypeScript: [
      'import { Butler, run } from "@deno-butler/butler";\n',
      `await using butler = await run(Butler.open(${quote(base)}));`,
      ...script,
    ].join("\n"),
    Python: [
      `${isPlain ? "" : "from uuid import UUID\n"}from lsst.daf.butler import Butler\n`,
      "# Set BUTLER_RUBIN_ACCESS_TOKEN: to anything, if the server has no token.",
      `butler = Butler(${quote(`${base}butler.yaml`)})`,
      ...python,
    ].join("\n"),
    Shell: `butler get ${shellWord(base)} ${isPlain ? `${type}${forShell} --collections ${run}` : id}${output}`,
  };
}
