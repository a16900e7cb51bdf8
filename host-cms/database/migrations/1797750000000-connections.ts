import type { MigrationInterface, QueryRunner } from "typeorm";

/** What it takes to keep nodes in step with a CMS that runs elsewhere. */
export class Connections1797750000000 implements MigrationInterface {
  readonly name = "Connections1797750000000";

  async up(runner: QueryRunner): Promise<void> {
    const text = runner.connection.options.type === "postgres" ? 'text COLLATE "C"' : "text";
    const statements = [
      `CREATE TABLE connections (
        site ${text} NOT NULL PRIMARY KEY, highest_id integer, holder ${text}, heartbeat integer NOT NULL,
        wanted integer NOT NULL, last_run ${text})`,
      `CREATE TABLE connection_posts (
        site ${text} NOT NULL, uuid ${text} NOT NULL, post_key ${text}, hash ${text} NOT NULL,
        revision integer NOT NULL, status ${text} NOT NULL, detail ${text}, PRIMARY KEY (site, uuid))`,
      `CREATE TABLE connection_notes (
        site ${text} NOT NULL, name ${text} NOT NULL, value ${text} NOT NULL, PRIMARY KEY (site, name))`,
    ];
    for (const statement of statements) await runner.query(statement);
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const table of ["connection_notes", "connection_posts", "connections"])
      await runner.query(`DROP TABLE ${table}`);
  }
}
