import type { MigrationInterface, QueryRunner } from "typeorm";

/** Written in the SQL that SQLite and PostgreSQL share. */
export class Content1797500000000 implements MigrationInterface {
  readonly name = "Content1797500000000";

  async up(runner: QueryRunner): Promise<void> {
    const isPostgres = runner.connection.options.type === "postgres";
    // Lists, and finding the pages below a path, need byte order, which is SQLite's default.
    const bytewise = isPostgres ? ' COLLATE "C"' : "";
    const search = isPostgres
      ? [
          "CREATE TABLE search (rowid integer PRIMARY KEY, words tsvector NOT NULL)",
          "CREATE INDEX search_words ON search USING gin (words)",
        ]
      : ["CREATE VIRTUAL TABLE search USING fts5 (words, content='', contentless_delete=1)"];
    const statements = [
      // The long columns come last, so that SQLite can list nodes without reading them.
      `CREATE TABLE nodes (
        id integer PRIMARY KEY, uuid text NOT NULL UNIQUE, alias text, type text NOT NULL, status text NOT NULL,
        revision integer NOT NULL, managed_by text, trashed integer NOT NULL, changed integer NOT NULL,
        created text NOT NULL, modified text NOT NULL, title text NOT NULL, author text NOT NULL,
        language text NOT NULL, format text NOT NULL, description text NOT NULL, terms text NOT NULL,
        former_aliases text NOT NULL, fields text NOT NULL, html text NOT NULL, body text)`,
      // Without `trashed` among its columns, SQLite would rather walk all of nodes_listed.
      "CREATE UNIQUE INDEX nodes_alias ON nodes (trashed, alias) WHERE trashed = 0",
      "CREATE INDEX nodes_listed ON nodes (trashed, status, created, id)",
      // Holds all that the admin's list filters by.
      "CREATE INDEX nodes_changed ON nodes (changed, id, trashed, status, type, managed_by, uuid)",
      `CREATE INDEX nodes_nested ON nodes (alias)
        WHERE trashed = 0 AND status = 'published' AND (type = 'page' OR managed_by LIKE 'webhook:%')
        AND alias LIKE '%/%'`,
      `CREATE INDEX nodes_top ON nodes (id)
        WHERE trashed = 0 AND status = 'published' AND (type = 'page' OR managed_by LIKE 'webhook:%')
        AND alias NOT LIKE '%/%'`,
      ...search,
      "CREATE INDEX nodes_heads ON nodes (id, uuid, alias, type, status, revision, managed_by, trashed)",
      `CREATE TABLE former_aliases (
        alias text NOT NULL, node_id integer NOT NULL REFERENCES nodes ON DELETE CASCADE,
        PRIMARY KEY (node_id, alias))`,
      "CREATE INDEX former_aliases_alias ON former_aliases (alias)",
      `CREATE TABLE revisions (
        node_id integer NOT NULL REFERENCES nodes ON DELETE CASCADE, revision integer NOT NULL,
        origin text NOT NULL, editor text, saved text NOT NULL, snapshot text,
        PRIMARY KEY (node_id, revision))`,
      "CREATE TABLE vocabularies (id integer PRIMARY KEY, name text NOT NULL UNIQUE)",
      `CREATE TABLE terms (
        id integer PRIMARY KEY, vocabulary_id integer NOT NULL REFERENCES vocabularies, name text NOT NULL,
        UNIQUE (name, vocabulary_id))`,
      `CREATE TABLE node_terms (
        node_id integer NOT NULL REFERENCES nodes ON DELETE CASCADE, term_id integer NOT NULL REFERENCES terms,
        PRIMARY KEY (node_id, term_id))`,
      "CREATE INDEX node_terms_term ON node_terms (term_id, node_id)",
      "CREATE TABLE counters (name text PRIMARY KEY, value integer NOT NULL)",
      "INSERT INTO counters (name, value) VALUES ('node', 0), ('change', 0), ('searched', 0)",
      "CREATE TABLE webhook_entries (uuid text PRIMARY KEY, entry text NOT NULL)",
      "CREATE TABLE users (name text PRIMARY KEY, role text NOT NULL, password text NOT NULL)",
      `CREATE TABLE sessions (
        token text PRIMARY KEY, user_name text NOT NULL REFERENCES users ON DELETE CASCADE,
        expires text NOT NULL)`,
      "CREATE TABLE login_attempts (name text NOT NULL, address text NOT NULL, at text NOT NULL)",
      `CREATE TABLE jobs (
        id integer PRIMARY KEY, title text NOT NULL, back text NOT NULL, done integer NOT NULL,
        total integer NOT NULL, heard text NOT NULL, result text)`,
    ];
    for (const statement of statements) await runner.query(statement.replace(/ text\b/g, `$&${bytewise}`));
  }

  async down(runner: QueryRunner): Promise<void> {
    const tables =
      "jobs login_attempts search sessions users webhook_entries counters node_terms terms vocabularies revisions former_aliases nodes";
    for (const table of tables.split(" ")) await runner.query(`DROP TABLE ${table}`);
  }
}
