import assert from "node:assert/strict";
import { Butler, run } from "../../mod.ts";
import { detector, sampleRepository } from "../support/repository.ts";

Deno.test("a repository in a read-only folder can be read, and refuses a write", async () => {
  await using repo = await sampleRepository();
  await run(Butler.put(repo.butler, "stats", detector(0), { a: 1 }));
  const chmod = (mode: string) => new Deno.Command("chmod", { args: ["-R", mode, repo.scratch] }).outputSync();
  chmod("a=rX");
  const args = ["run", "-A", new URL("unprivileged.ts", import.meta.url).href, repo.root];
  const { stdout } = await new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).output();
  chmod("u+w");
  const { values, write } = JSON.parse(new TextDecoder().decode(stdout));
  assert.deepEqual(values, [{ a: 1 }]);
  assert.match(write, /^(ReadOnly|PermissionDenied)$/);
});
