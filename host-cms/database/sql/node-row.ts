import { type Head, type Node, OffprintError } from "../../../plugin/index.ts";
import type { NodeRow } from "../entities/index.ts";

export type HeadRow = Pick<NodeRow, Exclude<keyof Head, "managedBy"> | "managed_by">;

export const HEAD_COLUMNS = "id, uuid, alias, type, status, revision, managed_by, trashed";

export function headFromRow(row: HeadRow): Head {
  const { id, uuid, alias, type, status, revision } = row;
  return { id, uuid, alias, type, status, revision, managedBy: row.managed_by, trashed: row.trashed === 1 };
}

/** Throws `damaged-row` for a value that is corrupt. SQLite checks only its own structures, not the values. */
export function nodeFromRow(row: NodeRow): Node {
  try {
    // Stored HTML never has a NUL, and a lost disk block reads as NULs.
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
    ...(row.publish_at ? { publishAt: row.publish_at } : undefined),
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

/** `changed` is the value of the change counter at this save. */
export function rowFromNode(node: Node, changed: number): NodeRow {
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
    publish_at: node.publishAt ?? null,
  };
}
