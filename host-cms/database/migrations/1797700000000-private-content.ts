import type { MigrationInterface, QueryRunner } from "typeorm";

/** What it takes to keep a draft's uploads and title from visitors. */
export class PrivateContent1797700000000 implements MigrationInterface {
  readonly name = "PrivateContent1797700000000";

  async up(runner: QueryRunner): Promise<void> {
    const text = runner.connection.options.type === "postgres" ? 'text COLLATE "C"' : "text";
    const statements = [
      `CREATE TABLE upload_links (
        path ${text} NOT NULL, host ${text} NOT NULL, node_id integer NOT NULL REFERENCES nodes ON DELETE CASCADE,
        shown integer NOT NULL, PRIMARY KEY (path, host, node_id))`,
      "CREATE INDEX upload_links_node ON upload_links (node_id)",
      "CREATE INDEX nodes_tokens ON nodes (id) WHERE body LIKE '%node:%'",
      // The search index holds the words of Ghost's members-only cards.
      `UPDATE counters SET value = 0
        WHERE name = 'searched' AND EXISTS (SELECT 1 FROM nodes WHERE html LIKE '%kg-gated-block%')`,
    ];
    for (const statement of statements) await runner.query(statement);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query("DROP INDEX nodes_tokens");
    await runner.query("DROP TABLE upload_links");
  }
}
