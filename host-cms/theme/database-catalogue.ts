import { isPublic } from "../../plugin/core/index.ts";
import type { Sql } from "../../plugin/index.ts";
import {
  countNodes,
  forVisitors,
  listIds,
  type NodeReader,
  teasersOf,
  termsInUse,
  updateSearch,
} from "../content/index.ts";
import { faultOf } from "../database/index.ts";
import type { Catalogue } from "./catalogue.ts";

const PUBLIC = "trashed = 0 AND status = 'published'";
/** As the indexes nodes_top and nodes_nested spell it. */
const IN_MENU = `${PUBLIC} AND (type = 'page' OR managed_by LIKE 'webhook:%')`;

export function databaseCatalogue(sql: Sql, nodes: NodeReader): Catalogue {
  // Without statistics, SQLite would choose an index that walks every published node.
  const by = (index: string): string => (sql.dialect === "sqlite" ? `nodes INDEXED BY ${index}` : "nodes");
  /** A draft that holds a path leaves its redirect in place until it is published. */
  const formerOwner = async (path: string): Promise<number | undefined> => {
    const select = `SELECT id FROM former_aliases f CROSS JOIN nodes n
      WHERE f.alias = ? AND n.id = f.node_id AND trashed + 0 = 0 AND status || '' = 'published' ORDER BY id DESC LIMIT 1`;
    return (await sql.query<{ id: number }>(select, [path]))[0]?.id;
  };
  return {
    canSearch: true,
    async find(path) {
      const head = (await nodes.locate([path])).get(path);
      const id = head && (isPublic(head) ? head.id : await formerOwner(path));
      const node = id === undefined ? undefined : await nodes.get(id);
      return node && isPublic(node) ? forVisitors(node) : undefined;
    },
    async count(filter) {
      // Where the index cannot be written, a search goes by what it has.
      if (filter.words !== undefined)
        await updateSearch(sql).catch((error) => (faultOf(error) ? undefined : Promise.reject(error)));
      return countNodes(sql, { ...filter, status: "published" });
    },
    async list(filter, offset, limit) {
      const order = filter.folder === undefined ? "newest" : "alias";
      return teasersOf(sql, await listIds(sql, { ...filter, status: "published" }, { order, offset, limit }));
    },
    terms: (vocabulary) => termsInUse(sql, { vocabulary }),
    addresses: (offset, limit) =>
      sql.query(`SELECT id, alias, modified FROM nodes WHERE ${PUBLIC} ORDER BY id LIMIT ? OFFSET ?`, [
        limit,
        offset,
      ]),
    async folders(limit) {
      const folders: string[] = [];
      while (folders.length < limit) {
        // Each query skips past the whole of the last folder: "0" is the character after "/".
        const [row] = await sql.query<{ alias: string }>(
          `SELECT alias FROM ${by("nodes_nested")} WHERE ${IN_MENU} AND alias LIKE '%/%' AND alias >= ? ORDER BY alias LIMIT 1`,
          [folders.length > 0 ? `${folders.at(-1)}0` : ""],
        );
        if (!row) break;
        folders.push(row.alias.slice(0, row.alias.indexOf("/")));
      }
      return folders;
    },
    async topPages(limit) {
      const select = `SELECT alias FROM ${by("nodes_top")} WHERE ${IN_MENU} AND alias NOT LIKE '%/%' ORDER BY id LIMIT ?`;
      return (await sql.query<{ alias: string }>(select, [limit])).map(({ alias }) => alias);
    },
    async titles(aliases) {
      const select = `SELECT alias, title FROM ${by("nodes_alias")} WHERE ${PUBLIC} AND alias IN (?)`;
      return new Map(
        (await sql.query<{ alias: string; title: string }>(select, [aliases])).map(({ alias, title }) => [
          alias,
          title,
        ]),
      );
    },
  };
}
