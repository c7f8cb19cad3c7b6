import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { connectSqlite } from "../../lib/adapters/sqlite/mod.ts";
import { BATCH_ROWS } from "../../lib/adapters/sqlite/handle.ts";
import { type Sql, sql } from "../../lib/registry/sql/fragment.ts";
import { temporaryFolder } from "../support/folders.ts";

async function openNumbers() {
  const folder = await temporaryFolder();
  const other = new DatabaseSync(`${folder.path}/numbers.sqlite3`);
  other.exec(`PRAGMA synchronous = OFF; CREATE TABLE number AS
    WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up WHERE n < ${5 * BATCH_ROWS}) SELECT n FROM up`);
  const connection = await connectSqlite(`${folder.path}/numbers.sqlite3`, { writable: false });
  return {
    other,
    connection,
    async [Symbol.asyncDispose]() {
      await connection.close();
      other.close();
      await folder[Symbol.asyncDispose]();
    },
  };
}

function evenNumbers(count: number): Sql {
  return sql`SELECT n, n / 4.0, 'é' || n, NULL, n - 9223372036854775807 FROM number
    WHERE n % 2 = 0 AND n <= ${2 * count} ORDER BY n DESC`;
}

Deno.test("an SQLite stream has the rows of its query in their order, wherever the batches end", async () => {
  await using numbers = await openNumbers();
  for (const count of [0, 1, BATCH_ROWS - 1, BATCH_ROWS, BATCH_ROWS + 1, 2 * BATCH_ROWS]) {
    const batches = await Array.fromAsync(numbers.connection.stream(evenNumbers(count)));
    assert.equal(batches.length, Math.ceil(count / BATCH_ROWS));
    assert.deepEqual(batches.flat(), await numbers.connection.all(evenNumbers(count)));
  }
});

Deno.test("two SQLite streams of one query keep their own places", async () => {
  await using numbers = await openNumbers();
  const [query, found] = [evenNumbers(BATCH_ROWS + 5), []] as [Sql, unknown[]];
  const expected = await numbers.connection.all(query);
  for await (const _ of numbers.connection.stream(query)) break;
  for await (const rows of numbers.connection.stream(query)) {
    assert.deepEqual((await Array.fromAsync(numbers.connection.stream(query))).flat(), expected);
    found.push(...rows);
  }
  assert.deepEqual(found, expected);
});

Deno.test("an SQLite stream waits for a writer, and holds no lock once it is left", async () => {
  await using numbers = await openNumbers();
  const query = evenNumbers(2 * BATCH_ROWS);
  for await (const _ of numbers.connection.stream(query)) break;
  assert.deepEqual(await numbers.connection.all(sql`PRAGMA busy_timeout`), [[0]], "SQLite itself must not wait");
  numbers.other.exec("BEGIN EXCLUSIVE; DELETE FROM number WHERE n > 6");
  setTimeout(() => numbers.other.exec("COMMIT"), 10);
  assert.deepEqual((await Array.fromAsync(numbers.connection.stream(query))).flat().map(([n]) => n), [6, 4, 2]);
});

Deno.test("an SQLite stream that fails says so, in place of ending early", async () => {
  await using numbers = await openNumbers();
  for (const bad of [1, 5, BATCH_ROWS + 1, 2 * BATCH_ROWS + 5]) {
    const query = sql`SELECT abs(-9223372036854775807 - (n = ${bad})) FROM number`;
    await assert.rejects(Array.fromAsync(numbers.connection.stream(query)), /integer overflow/);
  }
  numbers.other.exec("BEGIN EXCLUSIVE; COMMIT");
});
