// Where a PostgreSQL registry is and how to log in. Nothing here connects.
import assert from "node:assert/strict";
import { userInfo } from "node:os";
import { readSettings } from "../../lib/adapters/postgres/settings.ts";
import type { ConfigData } from "../../lib/config/value.ts";
import { attempt, unwrap } from "../../lib/result/mod.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { python } from "../support/reference.ts";

const DB = "postgresql://db.example/survey";

/** An empty home folder, and the settings of someone who lives there. */
async function home() {
  const folder = await temporaryFolder();
  await Deno.mkdir(`${folder.path}/.lsst`);
  const read = (section: ConfigData | string, env: Record<string, string> = {}) =>
    attempt(() =>
      readSettings(
        typeof section === "string" ? { db: section } : section,
        (name) => ({ HOME: folder.path, ...env })[name],
      )
    );
  return {
    path: folder.path,
    [Symbol.asyncDispose]: () => folder[Symbol.asyncDispose](),
    read,
    login(...args: Parameters<typeof read>) {
      const { user, password } = unwrap(read(...args));
      return [user, password];
    },
    async write(name: string, content: string | Uint8Array, mode = 0o600) {
      const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
      await Deno.writeFile(`${folder.path}/${name}`, bytes, { mode });
    },
  };
}

Deno.test("the address comes before the keys beside it, those before PG variables, and those before the defaults", async () => {
  await using user = await home();
  const place = (...args: Parameters<typeof user.read>) => {
    const settings = unwrap(user.read(...args));
    return [settings.host, settings.port, settings.database, settings.user];
  };
  const env = { PGHOST: "c", PGPORT: "3", PGDATABASE: "cc", PGUSER: "ccc" };
  const keys = { host: "b", port: 2, database: "bb", username: "bbb" };
  assert.deepEqual(place("postgresql://"), ["/var/run/postgresql", 5432, undefined, userInfo().username]);
  assert.deepEqual(place("postgresql://", env), ["c", 3, "cc", "ccc"]);
  assert.deepEqual(place({ db: "postgresql://", ...keys }, env), ["b", 2, "bb", "bbb"]);
  assert.deepEqual(place({ db: "postgresql://aaa@a:1/aa", ...keys }, env), ["a", 1, "aa", "aaa"]);
  assert.deepEqual(place("postgresql://a%40b@[::1]:1/a%20a"), ["::1", 1, "a a", "a@b"]);
  assert.deepEqual(place("postgresql:///aa?host=/some/folder&port=1&user=aaa"), ["/some/folder", 1, "aa", "aaa"]);
  await assertFails(user.read(DB, { PGPORT: "65536" }), "InvalidConfig", /1 to 65535/);
  await assertFails(user.read("postgresql://", { PGSERVICE: "survey" }), "Unsupported", /PGSERVICE/);
  assert.equal(place(DB, { PGSERVICE: "survey" })[0], "db.example");
});

testWith([REFERENCE], "db-auth.yaml gives the login that the reference takes from it", async () => {
  await using user = await home();
  const urls = [
    "mysql://db.example",
    "postgresql://ada@db.example:6000/survey",
    "postgresql://db.example:6000",
    "postgresql://db.example:5432/survey",
    "postgresql://bob@*.example",
    "postgresql://DB.example/surv*",
    "postgresql://[::1]/",
    "postgresql://*/test_[0-9]",
  ];
  const entries = urls.map((url, index) => ({ url, username: `user${index}`, password: `word${index}` }));
  await user.write(".lsst/db-auth.yaml", JSON.stringify(entries));
  const addresses = ["", "ada@", "bob:given@"].flatMap((login) =>
    ["db.example", "db.example:6000", "db.example:5432", "other.example", "[::1]", "elsewhere"].flatMap((host) =>
      ["survey", "surveys", "test_1", "test_x"].map((database) => `postgresql+psycopg2://${login}${host}/${database}`)
    )
  );
  const expected = await python("registries.logins", addresses, `${user.path}/.lsst/db-auth.yaml`);
  const actual = addresses.map((db) => user.login(db, { PGUSER: "nobody" }));
  assert.deepEqual(actual, expected.map(([name, password]: string[]) => [name ?? "nobody", password ?? undefined]));
  assert.equal(new Set(actual.map(([, password]) => password)).size, 9);
});

Deno.test("a stored password is the text that was written, in any Unicode encoding", async () => {
  await using user = await home();
  const list = (password: string) => `- url: ${DB}\r\n  username: 007\r\n  password: ${password}\r\n`;
  for (const password of ["0123", "1e5", "1_000", "no", "null", "12:30", "2024-01-01", "pä55 wörd#1"]) {
    await user.write(".lsst/db-auth.yaml", list(password));
    assert.deepEqual(user.login(DB), ["007", password]);
  }
  const utf16 = Uint16Array.from(`\uFEFF${list("pä55")}`, (character) => character.charCodeAt(0));
  await user.write(".lsst/db-auth.yaml", new Uint8Array(utf16.buffer));
  assert.deepEqual(user.login(DB), ["007", "pä55"]);
  for (const nothing of ["", "# No logins yet\n", "---\n"]) {
    await user.write(".lsst/db-auth.yaml", nothing);
    assert.deepEqual(user.login(DB, { PGUSER: "ada", PGPASSWORD: "other" }), ["ada", "other"]);
  }
});

Deno.test("a bad db-auth.yaml is refused with the cause, and with none of its text", async () => {
  await using user = await home();
  const start = `- url: ${DB}\n  username: ada\n`;
  const cases = [
    [`${start}  password: "s3cr\n`, /not well formed \(see line \d\)/],
    [`${start}  password: !s3cr\n`, /not well formed \(see line 3\)/],
    [`${start}  password: *s3cr\n`, /not well formed \(see line 3\)/],
    [`${start}  password: {s3cr}\n`, /entry 1 needs its password in quotes/],
    [`${start}  password: [s3cr]\n`, /entry 1 needs its password in quotes/],
    [`${start}  password: #s3cr\n`, /entry 1 has no password/],
    [Uint8Array.from(`${start}  password: s3crét\n`, (character) => character.charCodeAt(0)), /not UTF-8/],
    [`url: ${DB}\npassword: s3cr\n`, /must be a list/],
    ["- url: postgresql+psycopg2://ada:s3cr@db.example\n", /entry 1 needs a url/],
    ["# s3cr\n".repeat(200_000), /larger than 1 MiB/],
  ] as const;
  for (const [content, reason] of cases) {
    await user.write(".lsst/db-auth.yaml", content);
    assert.doesNotMatch(Deno.inspect(await assertFails(user.read(DB), "InvalidConfig", reason), { depth: 9 }), /s3cr/);
  }
});

Deno.test("the password file is the last resort, and is read as libpq reads it", async () => {
  await using user = await home();
  const lines = [
    "#db.example:*:*:*:commented",
    "db.example:5432:survey:ada:a\\:b\\\\c:ignored",
    "too:short",
    "localhost:5432:ada:ada:socket",
    "\\:\\:1:*:*:*:ipv6",
    "*:6000:*:bob:any host",
  ];
  await user.write(".pgpass", lines.join("\r\n"));
  const password = (db: string, env = {}) => user.login(db, { PGUSER: "ada", ...env })[1];
  assert.equal(password(DB), "a:b\\c");
  assert.equal(password("postgresql://"), "socket");
  assert.equal(password("postgresql://[::1]/survey"), "ipv6");
  assert.equal(password("postgresql://bob@elsewhere:6000/survey"), "any host");
  assert.equal(password("postgresql://bob@db.example/survey"), undefined);
  assert.equal(password(DB, { PGPASSWORD: "first" }), "first");
  await user.write("other", "*:*:*:*:other");
  assert.equal(password(DB, { PGPASSFILE: `${user.path}/other` }), "other");
  await Deno.chmod(`${user.path}/.pgpass`, 0o640);
  assert.equal(password(DB), undefined);
});
