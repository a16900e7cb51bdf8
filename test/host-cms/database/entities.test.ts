// Builds one database from the migrations and another from the entities, and compares what each says of itself.
import { join } from "node:path";
import { DataSource, EntitySchema } from "typeorm";
import { describe, expect, onTestFinished, test } from "vitest";
import { ENTITIES, SearchIndexEntity } from "../../../host-cms/database/entities/index.ts";
import { openDatabase, sqliteOptions } from "../../../host-cms/database/open.ts";
import { tempFolder } from "../../support/folders.ts";
import { noPostgres, tempDatabase } from "../../support/postgres.ts";

/** Each query gives `name`, a table, and `fact`, one line about it. Generated names of constraints are left out. */
const FACTS = {
  sqlite: [
    `SELECT t.name, 'column ' || c.name || ' ' || lower(c.type) || iif(c."notnull" OR c.pk, '', ' nullable')
       || coalesce(' default ' || c.dflt_value, '') AS fact FROM sqlite_schema t, pragma_table_info(t.name) c`,
    `SELECT t.name, 'PRIMARY KEY (' || group_concat(c.name, ', ' ORDER BY c.pk) || ')' AS fact
       FROM sqlite_schema t, pragma_table_info(t.name) c WHERE c.pk GROUP BY t.name`,
    `SELECT t.name, 'FOREIGN KEY (' || f."from" || ') REFERENCES ' || f."table" || ' ON DELETE ' || f.on_delete AS fact
       FROM sqlite_schema t, pragma_foreign_key_list(t.name) f`,
    `SELECT t.name, iif(i."unique", 'UNIQUE ', '') || iif(i.origin = 'c', 'INDEX ' || i.name || ' ', '')
       || '(' || (SELECT group_concat(name, ', ' ORDER BY seqno) FROM pragma_index_info(i.name)) || ')'
       || iif(i.partial, (SELECT substr(sql, instr(sql, ' WHERE')) FROM sqlite_schema WHERE name = i.name), '') AS fact
       FROM sqlite_schema t, pragma_index_list(t.name) i WHERE i.origin <> 'pk'`,
  ],
  postgres: [
    `SELECT table_name AS name, 'column ' || column_name || ' ' || data_type
       || CASE is_nullable WHEN 'YES' THEN ' nullable' ELSE '' END || coalesce(' default ' || column_default, '') AS fact
       FROM information_schema.columns WHERE table_schema = current_schema()`,
    `SELECT conrelid::regclass::text AS name, pg_get_constraintdef(oid) AS fact FROM pg_constraint
       WHERE connamespace = current_schema()::regnamespace AND contype <> 'n'`,
    `SELECT tablename AS name, indexdef AS fact FROM pg_indexes
       WHERE schemaname = current_schema() AND indexname NOT IN (SELECT conname FROM pg_constraint)`,
  ],
};
/** TypeORM's own list, and the full-text index with the tables that FTS5 adds to it. */
const NOT_COMPARED = /^(?:migrations|sqlite_\w+|search(?:_\w+)?)$/;
/** TypeORM wants a key for every entity, and this table has none. */
const PRETENDED_KEY = "login_attempts: PRIMARY KEY (name, address, at)";

async function factsOf(db, dialect) {
  const rows = (await Promise.all(FACTS[dialect].map((text) => db.query(text)))).flat();
  return rows
    .filter(({ name }) => !NOT_COMPARED.test(name))
    .map(({ name, fact }) => `${name}: ${fact.replace(/\s+/g, " ")}`);
}

function suite(dialect, newUrl) {
  async function migrated() {
    const db = await openDatabase(join(tempFolder(), "migrated.sqlite"), await newUrl());
    onTestFinished(() => db.close());
    return db;
  }

  async function differences(db) {
    const url = await newUrl();
    const driver = url ? { type: "postgres", url } : sqliteOptions(":memory:");
    const entities = ENTITIES.map((entity) => new EntitySchema(entity));
    const source = await new DataSource({ ...driver, entities, synchronize: true }).initialize();
    const declared = await factsOf(source, dialect).finally(() => source.destroy());
    const actual = [...(await factsOf(db, dialect)), PRETENDED_KEY];
    return {
      onlyInMigrations: actual.filter((fact) => !declared.includes(fact)),
      onlyInEntities: declared.filter((fact) => !actual.includes(fact)),
    };
  }

  test("the migrations make exactly the tables, columns, keys and indexes that the entities declare", async () => {
    expect(await differences(await migrated())).toEqual({ onlyInMigrations: [], onlyInEntities: [] });
  });

  test("the search table has the columns of its entity", async () => {
    expect(await (await migrated()).repository(SearchIndexEntity).find()).toEqual([]);
  });

  test("each kind of difference is found", async () => {
    const db = await migrated();
    const drift = [
      "CREATE TABLE extra (id integer)",
      "DROP TABLE sessions",
      "CREATE TABLE sessions (token text NOT NULL, user_name text, expires integer NOT NULL UNIQUE)",
      "DROP INDEX nodes_tokens",
      "CREATE INDEX nodes_tokens ON nodes (id) WHERE body LIKE '%other%'",
      "DROP INDEX node_terms_term",
      "CREATE INDEX node_terms_term ON node_terms (node_id, term_id)",
    ];
    for (const statement of drift) await db.transaction(() => db.query(statement));
    const { onlyInMigrations, onlyInEntities } = await differences(db);
    const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
    expect(onlyInMigrations).toEqual(
      expect.arrayContaining(
        matching(/^extra:/, /user_name text nullable/, /expires integer/, /UNIQUE \(expires/, /%other%/),
      ),
    );
    expect(onlyInEntities).toEqual(
      expect.arrayContaining(matching(/^sessions: PRIMARY/, /^sessions: FOREIGN/, /\(term_id, node_id\)/)),
    );
  });
}

describe("SQLite", () => suite("sqlite", () => undefined));
describe.skipIf(noPostgres())("PostgreSQL", () => suite("postgres", tempDatabase));
