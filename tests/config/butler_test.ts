import assert from "node:assert/strict";
import * as Config from "../../lib/api/config.ts";
import {
  datastoreRoot,
  loadButlerConfig,
  planRepository,
  type RepositoryOptions,
} from "../../lib/butler/config/mod.ts";
import { lookUp } from "../../lib/config/keys.ts";
import { makeStorage, memoryAdapter } from "../../lib/resource/mod.ts";
import { effect, run, unwrap } from "../../lib/result/mod.ts";
import { format, fromOsPath, osPath } from "../../lib/uri/mod.ts";
import { filesBelow } from "../support/folders.ts";
import { REFERENCE, SAMPLE_DATA, SAMPLES, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { python } from "../support/reference.ts";
import { startS3 } from "../support/s3.ts";
import { serve } from "../support/servers.ts";
import { folderWith } from "./support.ts";

const storage = makeStorage();
const FILE = "lsst.daf.butler.datastores.fileDatastore.FileDatastore";
const MEMORY = "lsst.daf.butler.datastores.inMemoryDatastore.InMemoryDatastore";
const CHAINED = "lsst.daf.butler.datastores.chainedDatastore.ChainedDatastore";

const SEEDS: Config.ConfigData[] = [
  {},
  { root: "/elsewhere", extra: { a: 1 }, storageClasses: { Mine: { pytype: "dict" }, Image: { parameters: ["x"] } } },
  { datastore: { root: "/data", name: "main", records: { table: "t" } }, registry: { db: "sqlite:////db/r.sqlite3" } },
  { datastore: { datastore: { checksum: true, formatters: { int: "a.B" } } } },
  { datastore: { cls: MEMORY }, registry: { db: "postgresql://me@localhost/db", namespace: "n" } },
  { registry: { managers: { collections: "a.NameKeyCollectionManager", obscore: { cls: "a.B" } } } },
  { registry: { managers: { obscore: { cls: "a.B", config: { version: 1 } } } } },
  {
    datastore: {
      cls: CHAINED,
      datastores: [
        { datastore: { cls: MEMORY } },
        { datastore: { cls: FILE, root: "/own", constraints: { accept: ["raw"] } } },
        { cls: CHAINED, datastores: [{ cls: FILE, records: { table: "other" } }, { cls: MEMORY }] },
      ],
    },
  },
];

function withoutAliases(yaml: string) {
  return yaml.includes("&id001") ? unwrap(Config.dump(unwrap(Config.parse(yaml)))) : yaml;
}

const SITE = {
  "site/registry.yaml": "registry: {db: 'postgresql+psycopg2://localhost/site'}",
  "site/storageClasses.yaml": "storageClasses: {Site: {pytype: list}}",
  "site/datastores/fileDatastore.yaml": "datastore: {records: {table: site_records}, checksum: true}",
};

testWith([REFERENCE], "the defaults, and each seed merged with them, equal the reference's", async () => {
  await using folder = await folderWith(SITE);
  for (const searchPaths of [[], [`${folder.path}/site`]]) {
    for (const seed of SEEDS) {
      const theirs = await python("config.butler_config", seed, searchPaths);
      assert.deepEqual(await run(Config.loadButler(seed, { searchPaths })), theirs);
    }
  }
});

testWith([REFERENCE], "a new repository's file is the one that makeRepo writes, for every option", async () => {
  await using folder = await folderWith({ ...SITE, "seed.yaml": "datastore: {checksum: true}", "out/keep": "" });
  const variations: RepositoryOptions[] = [
    {},
    { standalone: true },
    { forceConfigRoot: false },
    { searchPaths: [`${folder.path}/site`] },
    { outfile: `${folder.path}/other.json` },
    { outfile: `${folder.path}/out`, standalone: true, forceConfigRoot: false },
  ];
  for (const config of [...SEEDS, `${folder.path}/seed.yaml`]) {
    for (const variation of variations) {
      const [root, options] = [`${folder.path}/a repo`, { ...variation, config }];
      const plan = await planRepository(storage, root, options);
      const theirs = await python("config.make_repo_config", root, { ...options, overwrite: true });
      assert.equal(format(plan.file), theirs.file);
      if (theirs.file.endsWith(".json")) assert.deepEqual(JSON.parse(plan.text), JSON.parse(theirs.text));
      else assert.equal(plan.text, withoutAliases(theirs.text));
      const opened = await loadButlerConfig(storage, plan.file, variation);
      assert.deepEqual([opened.root, opened.config.datastore], [plan.loaded.root, plan.loaded.config.datastore]);
    }
  }
});

Deno.test("a seed that cannot make a repository is refused by name", async () => {
  const plan = (options: RepositoryOptions) => effect(() => planRepository(storage, "/nowhere", options));
  await assertFails(plan({ config: { datastore: { cls: "my.Store" } } }), "Unsupported", /"my\.Store"/);
  await assertFails(plan({ config: { datastore: { cls: CHAINED } } }), "InvalidConfig", /"datastores"/);
  await assertFails(plan({ config: { datastore: "file" } }), "InvalidConfig", /"datastore": it is a string/);
  await assertFails(plan({ config: { registry: { db: "oracle://x" } } }), "InvalidConfig", /"registry\.db"/);
  await assertFails(plan({ dimensionConfig: { version: 1 } }), "InvalidConfig", /lacks "elements", "skypix"/);
});

testWith([REFERENCE, SAMPLES], "real repositories have the configuration that the reference finds", async () => {
  const files = filesBelow(Deno.realPathSync(SAMPLE_DATA)).filter((file) => file.endsWith("/butler.yaml"));
  assert.ok(files.length > 0);
  for (const file of files.map((name) => `${SAMPLE_DATA}/${name}`)) {
    assert.deepEqual(await run(Config.loadButler(file)), await python("config.butler_config", file), file);
  }
});

Deno.test("the root is put into the database's name, and a datastore's root stays as written", async () => {
  await using folder = await folderWith({ "a #%41$&/butler.yaml": "" });
  const path = `${folder.path}/a #%41$&`;
  const { root, config, merged } = await loadButlerConfig(storage, fromOsPath(path));
  assert.equal(lookUp(config, ".registry.db"), `sqlite:///${path}/gen3.sqlite3`);
  assert.equal(lookUp(merged, ".registry.db"), "sqlite:///<butlerRoot>/gen3.sqlite3");
  assert.equal(lookUp(config, ".datastore.root"), "<butlerRoot>/datastore");
  const roots = ["<butlerRoot>", "<butlerRoot>/a b", "<butlerRoot>/../up", "/other"];
  assert.deepEqual(
    roots.map((written) => osPath(datastoreRoot(storage, written, root))),
    [`${path}/`, `${path}/a b/`, `${folder.path}/up/`, "/other/"],
  );
  assert.equal(unwrap(Config.replaceRoot("<butlerRoot>/x", "s3://b/repo/")), "s3://b/repo/x");
  await assertFails(effect(() => loadButlerConfig(storage, {})), "InvalidConfig", /no file or "root"/);
  assert.equal("datastore" in await run(Config.loadButler(root, { withoutDatastore: true })), false);
});

Deno.test("a remote name with no final slash is a folder, and butler.yaml is appended", async () => {
  const text = new TextEncoder().encode("mark: 1");
  const s3 = memoryAdapter([["b/repo/butler.yaml", text], ["b/v1.2/butler.yaml", text], ["b/other/file", text]]);
  const remote = makeStorage({ adapters: { s3 } });
  for (const [name, root] of [["repo", "repo"], ["repo/", "repo"], ["repo/butler.yaml", "repo"], ["v1.2", "v1.2"]]) {
    const loaded = await loadButlerConfig(remote, `s3://b/${name}`);
    assert.deepEqual([format(loaded.root), loaded.config.mark], [`s3://b/${root}/`, 1]);
  }
  await assertFails(Config.loadButler("s3://b/none", remote.options), "MissingRepository");
  await assertFails(Config.loadButler("s3://b/other", remote.options), "NotARepository");
});

testWith([REFERENCE], "a configuration on S3 is saved, found and read with its includes", async () => {
  await using s3 = await startS3();
  const bucket = await s3.makeBucket();
  await run(Config.save({ includeConfigs: "../site.json" }, `${bucket}repo/`, s3.options));
  await run(Config.save({ mark: 1 }, `${bucket}site.json`, s3.options));
  const options = { ...s3.options, searchPaths: [`${bucket}defaults`] };
  await run(Config.save({ registry: { namespace: "n" } }, `${bucket}defaults/registry.yaml`, s3.options));
  const config = await run(Config.loadButler(`${bucket}repo`, options));
  assert.deepEqual([config.mark, lookUp(config, ".registry.namespace")], [1, "n"]);
  await assertFails(Config.loadButler(`${bucket}none`, options), "MissingRepository");
  await assertFails(Config.loadButler(`${bucket}defaults`, options), "NotARepository");
});

Deno.test("a served repository's configuration passes through, in one request", async () => {
  const paths: string[] = [];
  await using server = serve((request) => {
    paths.push(new URL(request.url).pathname);
    return Response.json({ cls: "lsst.daf.butler.remote_butler.RemoteButler", remote_butler: { url: "<butlerRoot>" } });
  });
  const { isServed, config } = await loadButlerConfig(storage, `${server.url}/repo/r`);
  assert.deepEqual([isServed, config.remote_butler], [true, { url: `${server.url}/repo/r` }]);
  assert.deepEqual(paths, ["/repo/r/butler.yaml"]);
});

Deno.test("aliases come from either variable, and a missing repository says what is known", async () => {
  await using folder = await folderWith({
    "repo/butler.yaml": "mark: 1",
    "index.yaml": "main: repo\n/repo/gone: gone",
    "plain/notes.txt": "",
  });
  const load = (name: string, env = {}) => Config.loadButler(name, { cwd: folder.path, env });
  const indexed = { DAF_BUTLER_REPOSITORY_INDEX: "index.yaml" };
  const inline = { DAF_BUTLER_REPOSITORIES: '{"main": "repo/butler.yaml"}' };
  for (const env of [indexed, inline]) assert.equal((await run(load("main", env))).mark, 1);
  assert.deepEqual(await run(Config.repositories({ env: inline })), { main: "repo/butler.yaml" });
  await assertFails(load("mian", indexed), "MissingRepository", /aliases are \/repo\/gone, main; did you mean "main"/);
  await assertFails(load("/repo/gone", indexed), "MissingRepository", /the alias "\/repo\/gone" leads there/);
  await assertFails(load("main", { ...indexed, ...inline }), "MissingRepository", /set only one of/);
  assert.equal((await run(load("repo", { DAF_BUTLER_REPOSITORY_INDEX: "lost.yaml" }))).mark, 1);
  await assertFails(Config.repositories({ env: { DAF_BUTLER_REPOSITORIES: "a: [1]" } }), "InvalidConfig", /"a" needs/);
  await assertFails(load("plain"), "NotARepository", /has no butler\.yaml/);
  await assertFails(load("plain/notes.txt"), "NotARepository", /neither a folder/);
});

testWith(
  [REFERENCE],
  "the default universe has the reference's facts, and another is never merged with it",
  async () => {
    const facts = (config: unknown) =>
      JSON.parse(JSON.stringify(config, (key, value) => key === "doc" ? undefined : value));
    assert.deepEqual(facts(await run(Config.loadDimensions())), facts(await python("config.dimension_config")));
    const small = (version: number) => `version: ${version}\nelements: {}\nskypix: {}\nonly${version}: true`;
    await using folder = await folderWith({ "a/dimensions.yaml": small(1), "b/dimensions.yaml": small(2) });
    const searchPaths = [`${folder.path}/a`, `${folder.path}/b`];
    for (const source of [undefined, `${folder.path}/b/dimensions.yaml`]) {
      const theirs = await python("config.dimension_config", source ?? null, searchPaths);
      assert.deepEqual(await run(Config.loadDimensions(source, { searchPaths })), theirs);
    }
  },
);
