import type { MigrationInterface, QueryRunner } from "typeorm";

/** What it takes to publish a draft at a set time. */
export class Scheduling1797800000000 implements MigrationInterface {
  readonly name = "Scheduling1797800000000";

  async up(runner: QueryRunner): Promise<void> {
    const text = runner.connection.options.type === "postgres" ? 'text COLLATE "C"' : "text";
    await runner.query(`ALTER TABLE nodes ADD COLUMN publish_at ${text}`);
    await runner.query("CREATE INDEX nodes_scheduled ON nodes (publish_at) WHERE publish_at IS NOT NULL");
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query("DROP INDEX nodes_scheduled");
    await runner.query("ALTER TABLE nodes DROP COLUMN publish_at");
  }
}
