import type { BodyFormat, Status } from "../../../plugin/core/index.ts";
import type { Origin } from "../../../plugin/index.ts";
import { type Entity, INTEGER, INTEGER_KEY, NODE_ID_KEY, TEXT, TEXT_KEY, TEXT_OR_NULL } from "./entity.ts";

/** One row is a whole node: `terms` and `former_aliases` repeat their lookup tables as JSON. */
export type NodeRow = {
  id: number;
  uuid: string;
  alias: string | null;
  type: string;
  status: Status;
  revision: number;
  managed_by: string | null;
  /** 1 or 0. */
  trashed: number;
  /** The value of the `change` counter when the node last changed. */
  changed: number;
  created: string;
  modified: string;
  title: string;
  author: string;
  language: string;
  format: BodyFormat;
  description: string;
  terms: string;
  former_aliases: string;
  /** JSON. */
  fields: string;
  html: string;
  /** Null when it equals `html`. */
  body: string | null;
  /** Null unless the node is a scheduled draft. */
  publish_at: string | null;
};

export const NodeEntity: Entity<NodeRow> = {
  name: "Node",
  tableName: "nodes",
  columns: {
    id: INTEGER_KEY,
    uuid: { type: "text", unique: true },
    alias: TEXT_OR_NULL,
    type: TEXT,
    status: TEXT,
    revision: INTEGER,
    managed_by: TEXT_OR_NULL,
    trashed: INTEGER,
    changed: INTEGER,
    created: TEXT,
    modified: TEXT,
    title: TEXT,
    author: TEXT,
    language: TEXT,
    format: TEXT,
    description: TEXT,
    terms: TEXT,
    former_aliases: TEXT,
    fields: TEXT,
    html: TEXT,
    body: TEXT_OR_NULL,
    publish_at: TEXT_OR_NULL,
  },
  indices: [
    { name: "nodes_alias", columns: ["trashed", "alias"], unique: true, where: "trashed = 0" },
    { name: "nodes_listed", columns: ["trashed", "status", "created", "id"] },
    { name: "nodes_changed", columns: ["changed", "id", "trashed", "status", "type", "managed_by", "uuid"] },
    {
      name: "nodes_heads",
      columns: ["id", "uuid", "alias", "type", "status", "revision", "managed_by", "trashed"],
    },
    {
      name: "nodes_nested",
      columns: ["alias"],
      where: `trashed = 0 AND status = 'published' AND (type = 'page' OR managed_by LIKE 'webhook:%')
        AND alias LIKE '%/%'`,
    },
    {
      name: "nodes_top",
      columns: ["id"],
      where: `trashed = 0 AND status = 'published' AND (type = 'page' OR managed_by LIKE 'webhook:%')
        AND alias NOT LIKE '%/%'`,
    },
    { name: "nodes_tokens", columns: ["id"], where: "body LIKE '%node:%'" },
    { name: "nodes_scheduled", columns: ["publish_at"], where: "publish_at IS NOT NULL" },
  ],
};

export type RevisionRow = {
  node_id: number;
  revision: number;
  origin: Origin;
  /** The user who saved it, if it came through a login. */
  editor: string | null;
  saved: string;
  /** The node as JSON. Null for the current revision, which is the node's own row. */
  snapshot: string | null;
};

export const RevisionEntity: Entity<RevisionRow> = {
  name: "Revision",
  tableName: "revisions",
  columns: {
    node_id: NODE_ID_KEY,
    revision: INTEGER_KEY,
    origin: TEXT,
    editor: TEXT_OR_NULL,
    saved: TEXT,
    snapshot: TEXT_OR_NULL,
  },
};

/** The aliases that a node once had, which now redirect to it. */
export const FormerAliasEntity: Entity<{ node_id: number; alias: string }> = {
  name: "FormerAlias",
  tableName: "former_aliases",
  columns: { node_id: NODE_ID_KEY, alias: TEXT_KEY },
  indices: [{ name: "former_aliases_alias", columns: ["alias"] }],
};

/** A node's link to an upload. `shown` is 0 for a link that visitors do not get, or that was removed. */
export type UploadLinkRow = { path: string; host: string; node_id: number; shown: number };

export const UploadLinkEntity: Entity<UploadLinkRow> = {
  name: "UploadLink",
  tableName: "upload_links",
  columns: { path: TEXT_KEY, host: TEXT_KEY, node_id: NODE_ID_KEY, shown: INTEGER },
  indices: [{ name: "upload_links_node", columns: ["node_id"] }],
};

/**
 * The words of each node, by its id. This is an FTS5 table on SQLite, and `words` is a `tsvector` on PostgreSQL.
 * TypeORM can describe neither, so only sql/search.ts reads and writes `words`.
 */
export const SearchIndexEntity: Entity<{ rowid: number; words: string }> = {
  name: "Search",
  tableName: "search",
  synchronize: false,
  columns: { rowid: INTEGER_KEY, words: TEXT },
};
