import assert from "node:assert/strict";
import { Butler, Dimensions, run } from "../../mod.ts";
import { describeNewDatasets } from "../../lib/butler/subjects.ts";
import { makeNamer } from "../../lib/datastore/naming.ts";
import { parseTemplate } from "../../lib/datastore/template.ts";
import { attempt } from "../../lib/result/mod.ts";
import { fc } from "../support/fast_check.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { python } from "../support/reference.ts";
import { detector, instrument, sampleRepository } from "../support/repository.ts";

const FIELDS = [
  ...["{run}", "{run:/}", "{datasetType}", "{component:?}", "{component}", "{id}", "{instrument}", "{instrument:_>6}"],
  ...[
    "{detector}",
    "{detector:03d}",
    "{detector:?x}",
    "{detector.full_name:?}",
    "{detector.raft:?}",
    "{detector.no:?}",
  ],
  ...["{visit:?}", "{visit.name|detector}", "{band:?}", "{tract|band:?}", "{skypix:?}", "{htm7:?08d}", "{collection}"],
  ...["{visit.exposure_time:?}", "{physical_filter:?.3}", "{{", "{detector:+^5}"],
];
const piece = fc.tuple(fc.constantFrom("", "_", "/", ".", "-x/", "#"), fc.constantFrom(...FIELDS)).map((parts) =>
  parts.join("")
);
const template = fc.tuple(fc.array(piece, { maxLength: 4 }), fc.array(piece, { maxLength: 3 }), fc.boolean()).map((
  [a, b, whole],
) => a.join("") + (whole ? "/{run}_{instrument:?}_{detector:?}_{visit:?}_{skypix:?}" : "") + b.join(""));

testWith([REFERENCE], "generated templates give the reference's paths, or both refuse", async () => {
  await using repo = await sampleRepository();
  const { butler } = repo;
  await run(
    Dimensions.insertRecords(butler, "detector", [{ instrument, id: 26, full_name: "a b:c.d#e/f", raft: "R*1" }]),
  );
  await run(Butler.registerDatasetType(butler, { name: "shard", dimensions: ["htm7"], storageClass: "int" }));
  const subjects = await describeNewDatasets(butler, [
    { type: "stats", dataId: detector(26), run: "u/me/v1.2" },
    { type: "stats", dataId: detector(1) },
    { type: "seeing", dataId: { instrument, visit: 2 }, run: "/a b" },
    { type: "shard", dataId: { htm7: 131072 } },
  ]);
  const cases = fc.sample(template, 600).map((text, index) => ({
    template: text,
    subject: subjects[index % subjects.length],
  }));
  const expected = await python(
    "datasets.fill_templates",
    repo.root,
    cases.map(({ template, subject }) => ({ template, ...subject.ref })),
  );
  cases.forEach(({ template, subject }, index) => {
    const path = attempt(() => makeNamer(butler.universe, parseTemplate(template), subject.type)(subject));
    // The reference lets a template end in a folder.
    if (path._tag === "Left" && path.left.kind === "InvalidArgument") return;
    assert.equal(path._tag === "Right" ? path.right : null, expected[index], `${template} for ${subject.ref.type}`);
  });
  assert.ok(expected.filter((path: unknown) => path !== null).length > 100);
});

Deno.test("a damaged template gives a path inside the root or a typed error", async () => {
  await using repo = await sampleRepository();
  const [subject] = await describeNewDatasets(repo.butler, [{ type: "stats", dataId: detector(1) }]);
  const noise = fc.constantFrom(..."{}:?|./!0#9d<\0é", "..", "999999999", "__proto__", "");
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), noise), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(template, edits, (text, changes) => {
      for (const [at, cut, insert] of changes) text = [...text].toSpliced(at % (text.length + 1), cut, insert).join("");
      const path = attempt(() => makeNamer(repo.butler.universe, parseTemplate(text), subject.type)(subject));
      if (path._tag === "Left") assert.match(path.left.kind, /^(InvalidConfig|InvalidArgument)$/);
      else assert.ok(path.right.length < 10_000 && !/^\/|(^|\/)\.\.(\/|$)/.test(path.right));
    }),
    { numRuns: 5000 },
  );
});

Deno.test("names are made safe, stay inside the root, and are never shared", async () => {
  const templates = { stats: "{run:/}/{detector.full_name}/{instrument}_{detector.full_name}" };
  await using repo = await sampleRepository({ config: { datastore: { templates } } });
  const { butler } = repo;
  const names = ["a b:c.d#e", "a_b_c.d#e", "..", "%2E%2E%2Fx", "../../x"];
  await run(
    Dimensions.insertRecords(
      butler,
      "detector",
      names.map((full_name, at) => ({ instrument, id: 10 + at, full_name })),
    ),
  );
  const items = names.map((name, at) => ({ type: "stats", dataId: detector(10 + at), value: { name } }));
  const refs = await run(Butler.putMany(butler, items));
  assert.deepEqual(await run(Butler.getMany(butler, refs)), items.map(({ value }) => value));
  assert.equal(repo.files().length, names.length);
  assert.ok(repo.files().includes("r1/a_b_c.d#e/Cam_a_b_c_dHASHe.yaml"));
  for (const name of ["../out", "a/../../out", "gen3.sqlite3-journal"]) {
    const escaping = await run(Butler.derive(butler, { run: name }));
    await assertFails(Butler.put(escaping, "stats", detector(0), {}), "InvalidArgument", /may not use/);
  }
  assert.deepEqual(Array.from(Deno.readDirSync(repo.scratch), ({ name }) => name), ["repo"]);
});

Deno.test("a stray file never blocks a put, and is replaced only by its own bytes", async () => {
  await using repo = await sampleRepository();
  await Deno.mkdir(`${repo.root}/r1/stats`, { recursive: true });
  for (const id of [0, 1]) await Deno.writeTextFile(`${repo.root}/r1/stats/stats_Cam_D${id}_r1.yaml`, "id: 0\n");
  const items = [0, 1].map((id) => ({ type: "stats", dataId: detector(id), value: { id } }));
  assert.deepEqual(await run(Butler.getMany(repo.butler, await run(Butler.putMany(repo.butler, items)))), [{ id: 0 }, {
    id: 1,
  }]);
  assert.match(repo.files().join(" "), /^\S+D0_r1\.yaml \S+D1_r1\.yaml \S+D1_r1_[0-9a-f]{12}\.yaml$/);
  assert.equal(await Deno.readTextFile(`${repo.root}/r1/stats/stats_Cam_D1_r1.yaml`), "id: 0\n");
});
