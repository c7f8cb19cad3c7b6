import assert from "node:assert/strict";
import { Butler, run } from "../../mod.ts";
import * as Collections from "../../lib/api/collections.ts";
import { testEachDatabase } from "../support/repository.ts";
import { allDatasets, allValues, emptyRepository, exportAll, filledRepository } from "./fixtures.ts";

async function killedAt(method: string, ...args: string[]) {
  const script = import.meta.resolve("./killed.ts");
  const { signal, stderr } = await new Deno.Command(Deno.execPath(), { args: ["run", "-A", script, ...args, method] })
    .output();
  assert.equal(signal, "SIGKILL", `${method}: ${new TextDecoder().decode(stderr)}`);
}

testEachDatabase(
  "an import by a move that is killed before and after its commit is finished by the next",
  async (database) => {
    await using source = await filledRepository();
    await using target = await emptyRepository(database);
    const directory = `${source.scratch}/out`;
    await exportAll(source.butler, directory);
    // Folders are flushed once the files have their names, and sources are removed once the records are committed.
    await killedAt("flushFolder", "import", directory, target.root);
    assert.deepEqual(await allDatasets(target.butler), []);
    await killedAt("remove", "import", directory, target.root);
    const { present } = await run(Butler.importDatasets(target.butler, { directory, transfer: "move" }));
    assert.equal(present.length, 5);
    assert.deepEqual(await allValues(target.butler), await allValues(source.butler));
    assert.equal((await run(Collections.associations(target.butler, "flat", { collections: "calib" }))).length, 3);
  },
);

testEachDatabase("a transfer that is killed with its files in place is finished by the next", async (database) => {
  await using source = await filledRepository();
  await using target = await emptyRepository(database);
  await killedAt("flushFolder", "transfer", source.root, target.root);
  assert.equal((await run(Butler.transferFrom(target.butler, source.butler, source.refs))).added.length, 5);
  assert.deepEqual(await allValues(target.butler), await allValues(source.butler));
});
