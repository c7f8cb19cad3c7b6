import assert from "node:assert/strict";
import { Resource, run } from "../../mod.ts";
import { filesBelow, temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { startS3 } from "../support/s3.ts";
import { butler, refuse, succeed } from "./run.ts";

async function sampleFolder() {
  const folder = await temporaryFolder();
  await Deno.mkdir(`${folder.path}/night/a b#1`, { recursive: true });
  await Deno.writeTextFile(`${folder.path}/night/log.txt`, "clear\n");
  await Deno.writeTextFile(`${folder.path}/night/a b#1/50%.txt`, "cloud\n");
  return folder;
}

Deno.test("cp copies files and folders as a shell's does, but overwrites only when told", async () => {
  await using folder = await sampleFolder();
  const at = (path: string) => `${folder.path}/${path}`;
  await refuse(["cp", at("night"), at("copy")], 1, /is a folder; add --recursive/);
  await succeed("cp", "-r", at("night"), at("copy"));
  await succeed("cp", "-r", at("night/"), at("copy"));
  assert.deepEqual(filesBelow(at("copy")), ["a b#1/50%.txt", "log.txt", "night/a b#1/50%.txt", "night/log.txt"]);
  await refuse(["cp", at("night/log.txt"), at("copy")], 1, /Add --clobber/);
  await succeed("cp", at("night/log.txt"), at("copy"), "--clobber");
  await succeed("cp", "-t", "move", at("night/log.txt"), at("new/"));
  assert.equal(await succeed("ls", at("night")), "a b#1/\n");
  assert.equal(await succeed("cat", at("new/log.txt"), at("copy/log.txt")), "clear\nclear\n");
  await refuse(["cp", at("new/log.txt"), at("copy/log.txt"), at("both")], 2, /need a folder/);
  for (const args of [["ls", at("none")], ["cat", at("none")], ["cp", at("none"), at("x")]]) {
    await refuse(args, 1, /none/);
  }
});

testWith([REFERENCE], "ls, cp and cat work on S3", async () => {
  await using folder = await sampleFolder();
  await using s3 = await startS3();
  const bucket = await s3.makeBucket();
  const withS3 = async (...args: string[]) => {
    const { status, out, err } = await butler(args, { env: s3.env });
    assert.equal(status, 0, err);
    return out;
  };
  await withS3("cp", "-r", `${folder.path}/night`, bucket);
  assert.equal(await withS3("ls", bucket), "night/\n");
  assert.equal(await withS3("ls", `${bucket}night`), "a b#1/\nlog.txt\n");
  assert.equal(
    await withS3("ls", "-r", bucket, "--format", "csv"),
    "name,size\nnight/a b#1/50%.txt,6\nnight/log.txt,6\n",
  );
  assert.equal(await withS3("cat", `${bucket}night/log.txt`), "clear\n");
  await withS3("cp", "-r", `${bucket}night`, `${folder.path}/back`);
  assert.deepEqual(filesBelow(`${folder.path}/back`), filesBelow(`${folder.path}/night`));
});

Deno.test("a copy of many files reports progress while it copies, and not once all is done", async () => {
  await using folder = await sampleFolder();
  const pairs = ["a", "b", "c"].map((name) => ({
    source: `${folder.path}/night/log.txt`,
    target: `${folder.path}/${name}`,
  }));
  const named: string[][] = [];
  const onProgress = () => named.push(filesBelow(folder.path).filter((name) => name.length === 1));
  await run(Resource.transferMany(pairs, { onProgress }));
  assert.deepEqual(named, [[], [], []]);
});

Deno.test("a # in a path on the command line is part of the name", async () => {
  await using folder = await sampleFolder();
  await succeed("cp", `${folder.path}/night/log.txt`, `${folder.path}/night/log#2.txt`);
  assert.equal(await succeed("ls", `${folder.path}/night`), "a b#1/\nlog#2.txt\nlog.txt\n");
  assert.equal(await succeed("ls", `${folder.path}/night/a b#1`), "50%.txt\n");
  assert.equal(await succeed("cat", `${folder.path}/night/log#2.txt`), "clear\n");
});
