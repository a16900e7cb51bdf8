/** Finds the pages of the site's menu. These queries name their index, which the query builder cannot do. */
import type { Sql } from "../../../plugin/index.ts";

/** Spelled as in the indexes nodes_top and nodes_nested, or they could not be used. */
const IN_MENU = "(type = 'page' OR managed_by LIKE 'webhook:%')";

/** Without statistics, SQLite would choose an index that walks every published node. */
function publicNodes({ dialect }: Sql, index: string): string {
  return `nodes ${dialect === "sqlite" ? `INDEXED BY ${index}` : ""} WHERE trashed = 0 AND status = 'published'`;
}

/** The first top-level folders that hold published pages, by name. */
export async function menuFolders(sql: Sql, limit: number): Promise<string[]> {
  const select = `SELECT alias FROM ${publicNodes(sql, "nodes_nested")} AND ${IN_MENU} AND alias LIKE '%/%'
    AND alias >= ? ORDER BY alias LIMIT 1`;
  const folders: string[] = [];
  while (folders.length < limit) {
    // Each query skips past the whole of the last folder: "0" is the character after "/".
    const from = folders.length > 0 ? `${folders.at(-1)}0` : "";
    const [row] = await sql.query<{ alias: string }>(select, [from]);
    if (!row) break;
    folders.push(row.alias.slice(0, row.alias.indexOf("/")));
  }
  return folders;
}

/** The aliases of the oldest published pages that are in no folder. */
export async function menuTopPages(sql: Sql, limit: number): Promise<string[]> {
  const select = `SELECT alias FROM ${publicNodes(sql, "nodes_top")} AND ${IN_MENU} AND alias NOT LIKE '%/%'
    ORDER BY id LIMIT ?`;
  return (await sql.query<{ alias: string }>(select, [limit])).map(({ alias }) => alias);
}

/** The title of the published node that has each of these aliases. */
export async function menuTitles(sql: Sql, aliases: string[]): Promise<Map<string, string>> {
  const select = `SELECT alias, title FROM ${publicNodes(sql, "nodes_alias")} AND alias IN (?)`;
  const rows = await sql.query<{ alias: string; title: string }>(select, [aliases]);
  return new Map(rows.map(({ alias, title }) => [alias, title]));
}

/** Those of the paths that a node in the trash has or had as its alias. */
export async function pathsOfTrashedNodes(sql: Sql, paths: string[]): Promise<string[]> {
  const storable = paths.filter((path) => !path.includes("\0"));
  if (storable.length === 0) return [];
  const rows = await sql.query<{ alias: string }>(
    `SELECT alias FROM nodes WHERE trashed = 1 AND alias IN (?)
     UNION SELECT f.alias FROM former_aliases f CROSS JOIN nodes n
       WHERE f.alias IN (?) AND n.id = f.node_id AND n.trashed + 0 = 1`,
    [storable, storable],
  );
  return rows.map(({ alias }) => alias);
}
