export type SqlValue = string | number | null;

/** The database that holds the ledger. `connectTypeOrm` makes one. */
export interface Sql {
  readonly dialect: "sqlite" | "postgres";
  /** Each `?` takes one parameter; `IN (?)` takes a list. Statements that write need a transaction. */
  query<Row>(text: string, parameters?: (SqlValue | readonly SqlValue[])[]): Promise<Row[]>;
  /**
   * Runs `work` while no other process or caller has a transaction, so it also locks the archive.
   * Queries made during `work` belong to it, and no one else sees them before the commit. Nested calls
   * are savepoints.
   */
  transaction<Result>(work: () => Promise<Result>): Promise<Result>;
  /** Runs `work` once the current transaction has committed, before that transaction's caller goes on. */
  afterCommit(work: () => Promise<void> | void): void;
}

/**
 * Runs `SELECT columns FROM rest`, and gives each row as a list. SQLite's driver takes longer to convert the
 * cells than to run the query, so there all rows are fetched as one JSON text. Use it for short values only.
 */
export async function selectTuples<Tuple extends SqlValue[]>(
  sql: Sql,
  columns: string,
  rest: string,
  parameters: Parameters<Sql["query"]>[1],
): Promise<Tuple[]> {
  const select = `SELECT ${columns} FROM ${rest}`;
  if (sql.dialect !== "sqlite")
    return (await sql.query<object>(select, parameters)).map((row) => Object.values(row) as Tuple);
  const [row] = await sql.query<{ json: string }>(
    `SELECT json_group_array(json_array(${columns})) AS json FROM (${select})`,
    parameters,
  );
  return JSON.parse(row?.json ?? "[]");
}

/** Both databases take at least this many parameters in a statement. */
const MAX_PARAMETERS = 30_000;

/** Inserts rows in as few statements as possible. With `key`, a row that exists is replaced. */
export async function insertRows(
  sql: Sql,
  table: string,
  rows: readonly Record<string, SqlValue>[],
  key?: string,
): Promise<void> {
  const columns = Object.keys(rows[0] ?? {});
  const tuple = `(${columns.map(() => "?").join(",")})`;
  const replace = key
    ? ` ON CONFLICT (${key}) DO UPDATE SET ${columns.map((name) => `${name} = excluded.${name}`).join(",")}`
    : "";
  const batchSize = Math.floor(MAX_PARAMETERS / Math.max(columns.length, 1));
  for (let start = 0; start < rows.length; start += batchSize) {
    const batch = rows.slice(start, start + batchSize);
    const values: SqlValue[] = [];
    for (const row of batch) for (const name of columns) values.push(row[name] ?? null);
    await sql.query(
      `INSERT INTO ${table} (${columns.join(",")}) VALUES ${batch.map(() => tuple).join(",")}${replace}`,
      values,
    );
  }
}
