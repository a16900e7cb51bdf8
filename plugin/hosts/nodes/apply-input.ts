import { randomUUID } from "node:crypto";
import { isoTimestamp, type Node, type NodeInput, OffprintError, type Origin } from "../../core/index.ts";

const CONTENT_KEYS = [
  ...["type", "title", "alias", "body", "format", "html", "status", "author", "language", "description"],
  ...["created", "publishAt", "managedBy", "terms", "fields", "formerAliases"],
] as (keyof Node)[];

/** The node that a first save starts from. Its id is given later. */
export function blankNode(input: NodeInput, defaults: Pick<Node, "author" | "language">): Node {
  if (input.title === undefined)
    throw new OffprintError("bad-input", '"title" is missing. Give the node a title.');
  const created = input.created ?? input.modified ?? isoTimestamp();
  return {
    id: 0,
    uuid: input.uuid ?? randomUUID(),
    type: "page",
    title: input.title,
    alias: null,
    body: "",
    format: "filtered_html",
    html: "",
    status: "published",
    author: defaults.author,
    terms: {},
    language: defaults.language,
    description: "",
    fields: {},
    created,
    modified: created,
    revision: 0,
    formerAliases: [],
    managedBy: null,
    trashed: false,
  };
}

function same(one: unknown, other: unknown): boolean {
  return one === other || (typeof one === "object" && JSON.stringify(one) === JSON.stringify(other));
}

/** `before` with the input applied. Its revision is the same if nothing changed. */
export function applyNodeInput(before: Node, input: NodeInput, origin: Origin): Node {
  const { id: _id, revision, modified, formerAliases, publishAt, ...given } = input;
  const node: Node = { ...before, ...given, trashed: false };
  if (publishAt) node.publishAt = publishAt;
  else if (publishAt === null) delete node.publishAt;
  // An import adds to the former aliases, since it does not know of renames made after the last import.
  const inherited = formerAliases === undefined || origin === "import" ? before.formerAliases : [];
  const former = new Set([...inherited, ...(formerAliases ?? []), before.alias]);
  node.formerAliases = [...former]
    .filter((alias): alias is string => alias !== null && alias !== node.alias)
    .sort();

  const isNew = before.revision === 0;
  if (!isNew && CONTENT_KEYS.every((key) => same(before[key], node[key]))) return node;
  node.revision = Math.max(before.revision + 1, revision ?? 0);
  node.modified = modified ?? (isNew && origin !== "cms" ? before.modified : isoTimestamp());
  return node;
}
