// What only a real process shows: pipes, signals and standard input.
import assert from "node:assert/strict";
import { PROJECT_ROOT } from "../../tools/reference.ts";
import { filesBelow, temporaryFolder } from "../support/folders.ts";
import { serve } from "../support/servers.ts";
import { rowsOf, succeed } from "./run.ts";

const BUTLER = ["run", "-A", "--no-check", "--quiet", `${PROJECT_ROOT}cli.ts`];

async function shell(script: string, cwd: string) {
  const prelude = `set -eo pipefail; program=("$@"); butler() { "\${program[@]}" "$@"; }\n`;
  const args = ["-c", prelude + script, "bash", Deno.execPath(), ...BUTLER];
  const { code, stdout, stderr } = await new Deno.Command("bash", { args, cwd }).output();
  return { code, out: new TextDecoder().decode(stdout), err: new TextDecoder().decode(stderr) };
}

Deno.test("the manual's first example goes from nothing to a dataset, and an answer can be piped in", async () => {
  await using folder = await temporaryFolder();
  const [, example] = /```sh\n(.*?)```/s.exec(await Deno.readTextFile(`${PROJECT_ROOT}docs/cli.md`))!;
  const { code, out, err } = await shell(`${example}echo y | butler remove-runs repo setup/v1`, folder.path);
  assert.equal(code, 0, err);
  assert.match(out, /settings setup\/v1 \S{36} +Cam\n\ngain: 1.7\n/);
  assert.deepEqual(await rowsOf("query-collections", `${folder.path}/repo`), []);
});

Deno.test("a closed pipe ends quietly", async () => {
  await using folder = await temporaryFolder();
  await Deno.writeTextFile(`${folder.path}/long.txt`, "line\n".repeat(1_000_000));
  assert.deepEqual(await shell("butler cat long.txt | head -n 1", folder.path), { code: 0, out: "line\n", err: "" });
});

Deno.test("Ctrl-C in the middle of an ingest rolls it back", async () => {
  await using folder = await temporaryFolder();
  const repo = `${folder.path}/repo`;
  const downloading = Promise.withResolvers<void>();
  // A file that takes as long as the reader is willing to read.
  await using server = serve((request) => {
    const headers = { "content-length": String(2 ** 30) };
    if (request.method !== "GET") return new Response(null, { headers });
    const pull = async (controller: ReadableStreamDefaultController) => {
      await new Promise((resolve) => setTimeout(resolve, 5));
      downloading.resolve();
      controller.enqueue(new Uint8Array(1000));
    };
    return new Response(new ReadableStream({ pull }), { headers });
  });
  await Deno.writeTextFile(`${folder.path}/table.csv`, `file\n${server.url}/slow.yaml\n`);
  await succeed("create", repo);
  await succeed("register-dataset-type", repo, "thing", "StructuredDataDict");
  const before = filesBelow(repo);

  const args = [...BUTLER, "ingest-files", repo, "thing", "new", `${folder.path}/table.csv`, "-t", "copy"];
  const child = new Deno.Command(Deno.execPath(), { args, stderr: "piped" }).spawn();
  const ended = child.output();
  await Promise.race([downloading.promise.then(() => child.kill("SIGINT")), ended]);
  const { code, stderr } = await ended;
  assert.match(new TextDecoder().decode(stderr), /^Error: .*cancelled\n$/);
  assert.equal(code, 130);
  assert.deepEqual(filesBelow(repo), before);
  assert.deepEqual(await rowsOf("query-collections", repo), []);
});
