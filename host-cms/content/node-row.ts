import type { Format, SqlValue, Status } from "../../plugin/core/index.ts";
import { type Head, type Node, OffprintError } from "../../plugin/index.ts";

export interface HeadRow {
  id: number;
  uuid: string;
  alias: string | null;
  type: string;
  status: Status;
  revision: number;
  managed_by: string | null;
  trashed: number;
}

/** `terms` and `former_aliases` repeat their lookup tables as JSON, so that one row is a whole node. */
export interface NodeRow extends HeadRow {
  created: string;
  modified: string;
  title: string;
  author: string;
  language: string;
  format: Format;
  description: string;
  terms: string;
  former_aliases: string;
  fields: string;
  html: string;
  /** Null when it equals `html`. */
  body: string | null;
}

export const HEAD_COLUMNS = "id, uuid, alias, type, status, revision, managed_by, trashed";

export function headFrom(row: HeadRow): Head {
  const { id, uuid, alias, type, status, revision } = row;
  return { id, uuid, alias, type, status, revision, managedBy: row.managed_by, trashed: row.trashed === 1 };
}

/** SQLite notices damage to its own structures, but gives back a damaged value as it finds it. */
export function nodeFrom(row: NodeRow): Node {
  try {
    // No HTML is stored with a NUL, and a lost disk block holds nothing else.
    if (row.html.includes("\0")) throw new Error("its text has been overwritten");
    return parseRow(row);
  } catch (cause) {
    throw new OffprintError("damaged-row", `node ${row.id} cannot be read`, { cause });
  }
}

function parseRow(row: NodeRow): Node {
  return {
    id: row.id,
    uuid: row.uuid,
    type: row.type,
    title: row.title,
    alias: row.alias,
    body: row.body ?? row.html,
    format: row.format,
    html: row.html,
    status: row.status,
    author: row.author,
    terms: JSON.parse(row.terms),
    language: row.language,
    description: row.description,
    fields: JSON.parse(row.fields),
    created: row.created,
    modified: row.modified,
    revision: row.revision,
    formerAliases: JSON.parse(row.former_aliases),
    managedBy: row.managed_by,
    trashed: row.trashed === 1,
  };
}

/** `changed` is the site's change counter at this save. */
export function rowFrom(node: Node, changed: number): Record<keyof NodeRow | "changed", SqlValue> {
  return {
    id: node.id,
    uuid: node.uuid,
    alias: node.alias,
    type: node.type,
    status: node.status,
    revision: node.revision,
    managed_by: node.managedBy,
    trashed: Number(node.trashed),
    changed,
    created: node.created,
    modified: node.modified,
    title: node.title,
    author: node.author,
    language: node.language,
    format: node.format,
    description: node.description,
    terms: JSON.stringify(node.terms),
    former_aliases: JSON.stringify(node.formerAliases),
    fields: JSON.stringify(node.fields),
    html: node.html,
    body: node.body === node.html ? null : node.body,
  };
}
