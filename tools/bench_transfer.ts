/**
 * Passes one large file through every pair of the file, S3 and WebDAV schemes, each copy in a process of its own, and
 * prints the peak memory of each. It fails if one takes 300 MB, or if the bytes change. The argument is the size in MiB.
 */
import { createHash } from "node:crypto";
import process from "node:process";
import * as Resource from "../lib/api/resource.ts";
import { run, unwrap } from "../lib/result/mod.ts";

const MOST_MEGABYTES = 300;
// Each of the nine pairs follows one another once, so the last file vouches for all the copies.
const ROUTE = ["file", "file", "s3", "s3", "http", "http", "file", "http", "s3", "file"] as const;

async function* numberedBlocks(count: number): AsyncGenerator<Uint8Array> {
  for (let index = 0; index < count; index++) yield new Uint8Array(new Uint32Array(1 << 18).fill(index).buffer);
}

async function digestOf(uri: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of Resource.stream(uri)) hash.update(unwrap(chunk));
  return hash.digest("hex");
}

/** On Linux, `maxRSS` starts from the peak of the parent process, so the kernel's other count is used there. */
function peakKibibytes(): number {
  if (Deno.build.os !== "linux") return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))![1]);
}

async function peakOfCopy(source: string, target: string, env: Record<string, string>): Promise<number> {
  const args = ["run", "--allow-all", import.meta.url, "--copy", source, target];
  const { success, stdout } = await new Deno.Command(Deno.execPath(), { args, env, stderr: "inherit" }).output();
  if (!success) throw new Error(`Cannot copy ${source} to ${target}`);
  return Number(new TextDecoder().decode(stdout));
}

async function benchmark(mebibytes: number): Promise<boolean> {
  await using folder = await (await import("../tests/support/folders.ts")).temporaryFolder();
  await using s3 = await (await import("../tests/support/s3.ts")).startS3();
  await using dav = await (await import("../tests/support/webdav.ts")).startWebDav();
  const roots = { file: `${folder.path}/`, s3: await s3.makeBucket(), http: dav.url };
  const stops = ROUTE.map((scheme, index) => `${roots[scheme]}stop${index}`);
  await run(Resource.write(stops[0], numberedBlocks(mebibytes)));
  const digest = await digestOf(stops[0]);
  let highest = 0;
  console.log(`| ${mebibytes} MiB | Peak memory | Time |\n| --- | --- | --- |`);
  for (let index = 1; index < stops.length; index++) {
    const start = performance.now();
    const peak = await peakOfCopy(stops[index - 1], stops[index], s3.env);
    const seconds = ((performance.now() - start) / 1000).toFixed(1);
    console.log(`| ${ROUTE[index - 1]} to ${ROUTE[index]} | ${peak} MB | ${seconds} s |`);
    highest = Math.max(highest, peak);
    await run(Resource.remove(stops[index - 1], s3.options));
  }
  const isIntact = await digestOf(stops.at(-1)!) === digest;
  console.log(
    `\nThe bytes ${isIntact ? "are intact" : "CHANGED"}. The peak is ${highest} MB of ${MOST_MEGABYTES} allowed.`,
  );
  return isIntact && highest < MOST_MEGABYTES;
}

if (Deno.args[0] === "--copy") {
  await run(Resource.transfer(Deno.args[1], Deno.args[2]));
  console.log(String(Math.round(peakKibibytes() * 1024 / 1e6)));
} else if (!await benchmark(Number(Deno.args[0] ?? 2048))) Deno.exitCode = 1;
