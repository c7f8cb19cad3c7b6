/** Sets up what the tests need, then runs them. Arguments go to `deno test`. */
import { installReference, PROJECT_ROOT } from "./reference.ts";

try {
  await installReference();
} catch (error) {
  if (Deno.env.get("CI") === "true") throw error;
  console.error(`Cannot install the reference, so the tests that need it are skipped: ${error}`);
}

const targets = Deno.args.length > 0 ? Deno.args : ["tests"];
const report = await Deno.makeTempFile({ suffix: ".xml" });
const tests = new Deno.Command(Deno.execPath(), {
  args: ["test", "--allow-all", "--no-check", "--parallel", `--junit-path=${report}`, ...targets],
  cwd: PROJECT_ROOT,
  env: {
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_ACCESS_KEY_ID: "testing",
    AWS_SECRET_ACCESS_KEY: "testing",
    // A closed port, so that a test which forgets its endpoint stays on this machine.
    AWS_ENDPOINT_URL: "http://127.0.0.1:9",
  },
});
const { code } = await tests.spawn().status;

const results = await Deno.readTextFile(report);
await Deno.remove(report);
const count = (tag: RegExp): number => results.match(tag)?.length ?? 0;
const [failed, skipped] = [count(/<(failure|error)\b/g), count(/<skipped\b/g)];
console.log(`${count(/<testcase\b/g) - failed - skipped} passed, ${failed} failed, ${skipped} skipped`);
Deno.exit(code);
