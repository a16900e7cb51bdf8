import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listFiles } from "../../support/folders.ts";

const ROOT = join(import.meta.dirname, "../../../host-cms");
/** database.ts passes on the statements that TypeORM and the mirror write. */
const ALLOWED = /^database\/(?:sql\/|migrations\/|database\.ts$)/;
const STATEMENT =
  /\b(?:SELECT |INSERT INTO|UPDATE \S+ SET|DELETE FROM|(?:CREATE|DROP|ALTER) (?:TABLE|INDEX)|PRAGMA |NOTIFY |LISTEN )/;
const RAW_CALL = /(?:\.query|\binsertRows|\bselectTuples)[<(]/;

const linesWithSql = (source) =>
  source
    .split("\n")
    .filter((line) => !/^\s*(?:\/\/|\/?\*)/.test(line) && (STATEMENT.test(line) || RAW_CALL.test(line)));

test("the CMS has SQL statements only in database/sql/ and database/migrations/", () => {
  const found = listFiles(ROOT)
    .filter((file) => file.endsWith(".ts") && !ALLOWED.test(file))
    .flatMap((file) =>
      linesWithSql(readFileSync(join(ROOT, file), "utf8")).map((line) => `${file}: ${line.trim()}`),
    );
  expect(found).toEqual([]);
});

test.each([
  'const text = "SELECT id FROM nodes";',
  "await db.query<Row>(text);",
  'await insertRows(db, "jobs", rows);',
])("it would find %s", (line) => {
  expect(linesWithSql(line)).toEqual([line]);
});
