// Each program runs the same commands on its own copy of a repository.
import assert from "node:assert/strict";
import { filesBelow } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { butler, reference, refuse, words } from "./run.ts";
import { contents, copyOfSample, freshPath, sample } from "./sample.ts";

/** The tables in some output, without the sentences and empty lines around them. */
function tablesIn(text: string) {
  const lines = text.split("\n");
  return lines.flatMap((line, at) => {
    if (!/^---[- ]*$/.test(line)) return [];
    const end = lines.findIndex((other, index) => index > at && other.length !== line.length);
    return [lines.slice(at - 1, end).join("\n")];
  });
}

/** Runs a script in both. `REPO` is the copy, `NEW` and `OUT` are free paths, and `y |` types an answer. */
async function assertSameEffect(script: string, { compare = "REPO", tables = true } = {}) {
  const places = async () => ({ REPO: await copyOfSample(), NEW: await freshPath(), OUT: await freshPath() });
  const [ourPlaces, theirPlaces]: Record<string, string>[] = [await places(), await places()];
  for (const line of script.trim().split(/\n */)) {
    const [, answer, command] = /^(?:(\w*) \| )?(.*)/.exec(line)!;
    const argsIn = (paths: Record<string, string>) => words(command.replace(/REPO|NEW|OUT/g, (name) => paths[name]));
    const typed = { stdin: answer === undefined ? "" : `${answer}\n` };
    const [ours, theirs] = await Promise.all([butler(argsIn(ourPlaces), typed), reference(argsIn(theirPlaces), typed)]);
    assert.equal(ours.status, theirs.status, `${line}\n${ours.err}\n${theirs.out}${theirs.err}`);
    if (tables && ours.status === 0) assert.deepEqual(tablesIn(ours.out), tablesIn(theirs.out), line);
    if (command.startsWith("collection-chain")) assert.equal(ours.out, theirs.out, line);
  }
  const [ours, theirs] = [ourPlaces[compare], theirPlaces[compare]];
  assert.deepEqual(filesBelow(ours), filesBelow(theirs));
  if (compare !== "OUT") assert.deepEqual(await contents(ours), await contents(theirs));
  return ours;
}

testWith([REFERENCE], "create, register-dataset-type and remove-dataset-type", async () => {
  await assertSameEffect(
    `create NEW
    create NEW
    register-dataset-type NEW a StructuredDataDict visit detector
    register-dataset-type NEW a StructuredDataDict detector visit
    register-dataset-type NEW a StructuredDataDict visit
    register-dataset-type NEW a.b StructuredDataDict visit
    register-dataset-type NEW b StructuredDataDict vist
    register-dataset-type NEW dark StructuredDataDict detector --is-calibration
    register-dataset-type NEW t1 StructuredDataList
    register-dataset-type NEW t2 StructuredDataList
    remove-dataset-type NEW t*
    remove-dataset-type NEW nothing
    remove-dataset-type REPO seeing`,
    { compare: "NEW" },
  );
});

testWith([REFERENCE], "collection-chain, associate and certify-calibrations", async () => {
  await assertSameEffect(`
    collection-chain REPO c runs/v1,best calib --doc "Some notes"
    collection-chain REPO c --mode prepend runs/v2 calib
    collection-chain REPO c --mode extend calib/inputs --flatten
    collection-chain REPO c --mode remove best
    collection-chain REPO c --mode pop
    collection-chain REPO c --mode pop -- -1 0
    collection-chain REPO c --mode pop 7
    collection-chain REPO c --mode remove --flatten runs
    collection-chain REPO c
    collection-chain REPO d --mode remove runs
    collection-chain REPO runs all
    collection-chain REPO best runs
    associate REPO tag -d seeing --collections runs --find-first --where "instrument = 'Cam' AND detector = 2"
    associate REPO tag -d bias,flat --collections calib
    associate REPO best -d seeing --collections runs/v2
    associate REPO runs/v1 -d bias --collections calib
    certify-calibrations REPO calib/inputs early bias --end-date 2024-01-01T12:00:00
    certify-calibrations REPO calib/inputs early bias --begin-date 2024-01-01T12:00:00 --search-all-inputs
    certify-calibrations REPO calib/new calib bias --begin-date 2024-03-05
    certify-calibrations REPO calib/new other flat
    certify-calibrations REPO calib/new other bias --begin-date soon`);
});

testWith([REFERENCE], "prune-datasets", async () => {
  await assertSameEffect(`
    prune-datasets REPO runs
    prune-datasets REPO --unstore
    prune-datasets REPO --purge runs/v1 --disassociate best
    prune-datasets REPO --purge runs
    prune-datasets REPO --purge runs/v1 --quiet --dry-run
    prune-datasets REPO runs/* --unstore
    prune-datasets REPO --purge runs/v1 --datasets bias
    prune-datasets REPO --purge runs/empty
    prune-datasets REPO runs --unstore --find-all --dry-run
    prune-datasets REPO --purge runs/v1
    n | prune-datasets REPO --purge runs/v1
    y | prune-datasets REPO --disassociate best --where "instrument = 'Cam' AND detector = 2"
    prune-datasets REPO runs --unstore --datasets seeing --where "instrument = 'Cam' AND visit = 101" --no-confirm
    prune-datasets REPO calib/run calib/new --purge calib/new --datasets bias --quiet`);
});

testWith([REFERENCE], "remove-runs and remove-collections", async () => {
  await assertSameEffect(`
    remove-runs REPO nothing
    remove-runs REPO best
    remove-runs REPO runs/v* --no-confirm
    n | remove-runs REPO runs/v*
    remove-runs REPO runs/empty --no-confirm
    y | remove-runs REPO runs/v2
    remove-runs REPO calib/new --no-confirm --force
    remove-collections REPO nothing
    remove-collections REPO best --no-confirm
    n | remove-collections REPO none
    y | remove-collections REPO best --remove-from-parents
    remove-collections REPO all --no-confirm`);
});

testWith([REFERENCE], "retrieve-artifacts", async () => {
  await assertSameEffect(
    `retrieve-artifacts REPO OUT/kept/ -d seeing --collections runs --find-first -t copy
    retrieve-artifacts REPO OUT/kept/ -d seeing --collections runs --find-first -t copy
    retrieve-artifacts REPO OUT/kept/ --collections runs -t copy --clobber
    retrieve-artifacts REPO OUT/flat/ -d bias --no-preserve-path
    retrieve-artifacts REPO OUT/moved/ -d bias -t move
    retrieve-artifacts REPO OUT/none/ -d un*
    retrieve-artifacts REPO OUT/none/ -d unused
    retrieve-artifacts REPO OUT/zip/ -d bias --zip`,
    { compare: "OUT" },
  );
});

testWith([REFERENCE], "transfer-datasets, export-calibs and import", async () => {
  await assertSameEffect(
    `create NEW
    transfer-datasets REPO NEW -d seeing --collections runs/v2 -t copy
    transfer-datasets REPO NEW -d seeing --collections runs/v1 --register-dataset-types -t copy --dry-run
    transfer-datasets REPO NEW --collections runs/v2 --register-dataset-types -t copy
    transfer-datasets REPO NEW --collections runs --order-by run -d seeing -t copy
    export-calibs REPO OUT calib -t copy
    export-calibs REPO OUT calib -t copy
    import NEW OUT -t copy --export-file OUT/export.yaml`,
    { compare: "NEW" },
  );
});

testWith([REFERENCE], "what export and retrieve-artifacts --zip write, both programs take in alike", async () => {
  const [exported, zips] = [await freshPath(), await freshPath()];
  assert.equal((await butler(["export", await sample(), exported, "--collections", "all"])).status, 0);
  const { out: zip } = await butler([
    "retrieve-artifacts",
    await sample(),
    zips,
    "--collections",
    "calib/new",
    "--zip",
  ]);
  const imported = await assertSameEffect(
    `create NEW
    import NEW ${exported} -t copy
    ingest-zip NEW ${zip.trim()} -t copy --dry-run
    ingest-zip NEW ${zip.trim()} -t copy`,
    { compare: "NEW" },
  );
  const [{ collections }, original] = [await contents(imported), await contents(await sample())];
  for (const name of ["all", "runs", "runs/v1", "best", "calib"]) {
    assert.deepEqual(collections[name], original.collections[name]);
  }
});

testWith([REFERENCE], "a command that fails or gets no answer changes nothing", async () => {
  const repo = await copyOfSample();
  await refuse(["collection-chain", repo, "new", "nothing"], 1, /nothing/);
  await refuse(["associate", repo, "new", "-d", "unused"], 1, /No dataset matches/);
  await refuse(["remove-collections", repo, "[bn]*", "--no-confirm"], 1, /"best".*"all"\nAdd --remove-from-parents/);
  await refuse(["transfer-datasets", repo, await copyOfSample(), "-t", "move"], 1, /would lose files/);
  const unanswered = await butler(["remove-runs", repo, "*"], { stdin: "perhaps\n" });
  assert.equal(unanswered.status, 1);
  assert.match(unanswered.err, /\[y\/N\].*\[y\/N\].*--no-confirm/s);
  assert.match(unanswered.out, /runs\/v1 \(in "runs"\)\n.*seeing\(8\)/s);
  const stopped = await butler(["remove-runs", repo, "*", "--no-confirm", "--force"], { signal: AbortSignal.abort() });
  assert.equal(stopped.status, 130);
  assert.deepEqual(await contents(repo), await contents(await sample()));
});
