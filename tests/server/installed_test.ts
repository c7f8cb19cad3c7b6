// The server starts its workers by running itself again, which each way of installing it must allow.
import assert from "node:assert/strict";
import { dirname } from "node:path";
import { execute, PROJECT_ROOT } from "../../tools/project.ts";
import { Butler, run } from "../../mod.ts";
import { detector, sampleRepository } from "../support/repository.ts";
import { findRequest, post, startServer } from "./support.ts";

const INSTALLERS: Record<string, (folder: string) => string[]> = {
  "deno install": (folder) => [
    ...["install", "--quiet", "--global", "--allow-all", "--config", `${PROJECT_ROOT}deno.json`],
    ...["--name", "butler", "--root", folder, `${PROJECT_ROOT}cli.ts`],
  ],
  "compile:offline": (
    folder,
  ) => ["run", "--allow-all", `${PROJECT_ROOT}tools/compile_offline.ts`, `${folder}/bin/butler`],
};

for (const [name, argumentsFor] of Object.entries(INSTALLERS)) {
  Deno.test(`the command from ${name} serves a dataset and the page`, async () => {
    await using repo = await sampleRepository();
    await run(Butler.put(repo.butler, "stats", detector(0), { mean: 1.5 }));
    await execute(Deno.execPath(), argumentsFor(repo.scratch));
    const PATH = `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}`;
    // Deno keeps its own cache below XDG_CACHE_HOME too, and only the executable brings its packages along.
    const env = { PATH, ...(name === "compile:offline" && { XDG_CACHE_HOME: `${repo.scratch}/cache` }) };
    await using server = await startServer(repo.root, { command: [`${repo.scratch}/bin/butler`], env });
    const { text } = await post(`${server.url}v1/get_file_by_data_id`, findRequest(0));
    assert.equal(await (await fetch(JSON.parse(text).artifact.file_info[0].url)).text(), "mean: 1.5\n");
    assert.match(await (await fetch(server.url)).text(), /^<!doctype html>/);
  });
}
