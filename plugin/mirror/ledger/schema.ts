import { OffprintError, type Sql } from "../../core/index.ts";

/** One list of statements for each version. A released step is never edited: add another. */
function steps({ dialect }: Sql): string[][] {
  // Range queries on file names need byte order, which is SQLite's default.
  const bytewise = dialect === "postgres" ? ' COLLATE "C"' : "";
  const clustered = dialect === "sqlite" ? " WITHOUT ROWID" : "";
  return [
    [
      `CREATE TABLE offprint_files (
        folder text NOT NULL, uuid text NOT NULL, id integer NOT NULL, file text NOT NULL, file_key text${bytewise} NOT NULL,
        signature text NOT NULL, revision integer NOT NULL, stale integer NOT NULL, source integer NOT NULL,
        detail text NOT NULL, PRIMARY KEY (folder, uuid))`,
      "CREATE INDEX offprint_files_key ON offprint_files (folder, file_key)",
      "CREATE INDEX offprint_files_id ON offprint_files (folder, id)",
      `CREATE TABLE offprint_links (
        target bigint NOT NULL, node integer NOT NULL, via integer NOT NULL, PRIMARY KEY (target, node))${clustered}`,
      "CREATE TABLE offprint_folders (folder text PRIMARY KEY, moves integer NOT NULL)",
      `CREATE TABLE offprint_readings (
        uuid text NOT NULL, stamp integer NOT NULL, detail text NOT NULL, PRIMARY KEY (uuid, stamp))`,
      `CREATE TABLE offprint_reports (
        folder text NOT NULL, file text${bytewise} NOT NULL, uuid text, state text NOT NULL, message text NOT NULL,
        PRIMARY KEY (folder, file))`,
      "CREATE INDEX offprint_reports_uuid ON offprint_reports (uuid)",
      "CREATE TABLE offprint_events (id integer PRIMARY KEY, detail text NOT NULL)",
      `CREATE TABLE offprint_conflicts (
        id integer PRIMARY KEY, uuid text NOT NULL, resolved text, detail text NOT NULL)`,
      "CREATE INDEX offprint_conflicts_open ON offprint_conflicts (uuid, id) WHERE resolved IS NULL",
    ],
    [
      "ALTER TABLE offprint_files ADD COLUMN checksum text NOT NULL DEFAULT ''",
      "ALTER TABLE offprint_files ADD COLUMN listing text NOT NULL DEFAULT ''",
      `CREATE TABLE offprint_notes (
        folder text NOT NULL, name text NOT NULL, value text NOT NULL, PRIMARY KEY (folder, name))`,
    ],
  ];
}

async function versionOf(sql: Sql): Promise<number> {
  const select = "SELECT MAX(version) AS version FROM offprint_schema";
  return (await sql.query<{ version: number | null }>(select))[0]?.version ?? 0;
}

/** Brings the plugin's tables up to date. They stand beside the host's, and their names start `offprint_`. */
export async function migrateLedger(sql: Sql): Promise<void> {
  const all = steps(sql);
  if ((await versionOf(sql).catch(() => 0)) === all.length) return;
  await sql.transaction(async () => {
    await sql.query("CREATE TABLE IF NOT EXISTS offprint_schema (version integer PRIMARY KEY)");
    const version = await versionOf(sql);
    if (version > all.length) {
      const message = "the database was written by a later release of Offprint. Upgrade to open it.";
      throw new OffprintError("newer-version", message);
    }
    for (const statement of all.slice(version).flat()) await sql.query(statement);
    if (version < all.length)
      await sql.query("INSERT INTO offprint_schema (version) VALUES (?)", [all.length]);
  });
}
