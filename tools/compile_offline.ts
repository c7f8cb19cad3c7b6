/** Makes one executable from the bundled command and the Deno that runs this. The argument is where it goes. */
import { createHash } from "node:crypto";
import { dirname } from "node:path";
import { execute, PROJECT_ROOT } from "./project.ts";

/** Two rewrites of the bundler's output that keep a command from loading what it does not use. */
function withLazyLoading(code: string): string {
  return code
    // Before it starts, Deno reads every module whose name it can see in an import, the Parquet codec too.
    .replace(/\bimport\(("\.\/[^"]+")\)/g, "import([$1][0])")
    // Only the S3 and PostgreSQL clients need `require`, which takes longer to set up than Deno takes to start.
    .replace(
      /import\s*\{\s*createRequire as (\w+)\s*\}\s*from\s*"node:module";/,
      `const $1=url=>id=>process.getBuiltinModule("node:module").createRequire(url)(id);`,
    );
}

async function bundleInto(folder: string): Promise<void> {
  const flags = ["--quiet", "--code-splitting", "--minify", "--outdir", folder];
  await execute(Deno.execPath(), ["bundle", ...flags, `${PROJECT_ROOT}cli.ts`]);
  for await (const { name } of Deno.readDir(folder)) {
    await Deno.writeTextFile(`${folder}/${name}`, withLazyLoading(await Deno.readTextFile(`${folder}/${name}`)));
  }
}

async function launcherFor(archive: Uint8Array): Promise<string> {
  const script = await Deno.readTextFile(`${PROJECT_ROOT}tools/launcher.sh`);
  return script
    .replaceAll("@VERSION@", createHash("sha256").update(archive).digest("hex").slice(0, 16))
    .replace("@ARCHIVE_LINE@", String(script.split("\n").length));
}

const [output = `${PROJECT_ROOT}dist/butler`] = Deno.args;
const work = await Deno.makeTempDir({ prefix: "butler-compile-" });
try {
  await bundleInto(`${work}/program`);
  await Deno.copyFile(Deno.execPath(), `${work}/program/deno`);
  await execute("tar", ["-czf", `${work}/archive`, "-C", `${work}/program`, "."]);
  const archive = await Deno.readFile(`${work}/archive`);
  await Deno.mkdir(dirname(output), { recursive: true });
  await Deno.writeTextFile(`${output}.new`, await launcherFor(archive), { mode: 0o755 });
  await Deno.writeFile(`${output}.new`, archive, { append: true });
  await Deno.rename(`${output}.new`, output);
  console.error(`Wrote ${output} (${Math.round(archive.length / 1e6)} MB)`);
} finally {
  await Deno.remove(work, { recursive: true });
}
