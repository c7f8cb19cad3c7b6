// The benchmark on tiny inputs. It shows that every workload runs and that the answers agree; no time is asserted.
import assert from "node:assert/strict";
import { openBench, QUICK } from "../../tools/bench/bench.ts";
import { compare, compareIn } from "../../tools/bench/compare.ts";
import { startWorker } from "../../tools/bench/programs.ts";
import { trafficOf, trafficPerCall } from "../../tools/bench/traffic.ts";
import { CROWD_WORKLOADS, type Workload, WORKLOADS } from "../../tools/bench/workloads.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { POSTGRES } from "../support/postgres.ts";

testWith([REFERENCE, POSTGRES], "the benchmark's quick run", async (t) => {
  await using bench = await openBench(QUICK);
  const { direct, counted } = await bench.servers();
  await using ours = startWorker("ours", direct.env);
  await using reference = startWorker("reference", direct.env);

  for (const workload of [...WORKLOADS, ...CROWD_WORKLOADS]) {
    await t.step(`${workload.name} has one answer in both programs`, async () => {
      const isCommand = workload.name === "command";
      const found = await (isCommand ? compare(bench, workload) : compareIn(bench, workload, { ours, reference }));
      assert.deepEqual(found.ours.answer, found.reference.answer);
    });
  }

  await t.step("as many rows, but other ones, are a failure", async () => {
    const { task } = WORKLOADS.find(({ name }) => name === "queryRun")!;
    const unfair: Workload = {
      name: "unfair",
      title: "",
      task: async (bench, side) => ({
        ...await task(bench, side),
        action: side === "ours" ? "queryRun" : "queryChain",
      }),
    };
    await assert.rejects(compareIn(bench, unfair, { ours, reference }), /answers to unfair differ.*600.*600/);
  });

  await using program = startWorker("ours", counted.env);

  await t.step("a put and a get make one S3 request each, and a find none", async () => {
    for (const [action, requests, roundTrips] of [["put", 1, 20], ["get", 1, 7], ["find", 0, 4]] as const) {
      const found = await trafficPerCall(bench, program, action);
      assert.equal(found.requests, requests, action);
      assert.ok(found.roundTrips >= 1 && found.roundTrips <= roundTrips, `${action}: ${found.roundTrips} round trips`);
    }
  });

  await t.step("a batch makes one request for each dataset, and few round trips whatever its size", async () => {
    for (const action of ["putMany", "getMany"]) {
      const { requests, roundTrips } = await trafficOf(bench, program, action, 100);
      assert.equal(requests, 100, action);
      assert.ok(roundTrips >= 1 && roundTrips <= 25, `${action}: ${roundTrips} round trips`);
    }
  });
});
