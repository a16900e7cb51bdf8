import { blankNode, nextNode } from "../../plugin/hosts/index.ts";
import { type Node, type NodeInput, OffprintError, type Origin, type Sql } from "../../plugin/index.ts";
import type { NodeReader } from "./node-reader.ts";
import { type Change, readCounter, writeChanges } from "./node-writer.ts";
import { renderBody } from "./text-formats.ts";
import { hasTokens, type TokenTarget } from "./tokens.ts";

export interface SaveOptions {
  /** Default: `cms`. */
  origin?: Origin;
  /** The user who is saving, recorded with the revision and the default author. */
  editor?: string;
  /** Refuse, with the code `outdated`, unless the node is still at this revision. */
  expectRevision?: number;
  /** False for people who may not write unfiltered HTML. */
  allowFullHtml?: boolean;
}

export interface Saved {
  node: Node;
  outcome: "created" | "updated" | "unchanged";
  /** What the filter removed from the body. */
  dropped: string[];
}

export interface SiteDefaults {
  siteName: string;
  language: string;
}

/** The plugin has filtered what it read, and text in a file is never a token. */
const FROM_FILES: Origin[] = ["file", "merge", "restore"];

function checkAllowed(before: Node, input: NodeInput, options: SaveOptions): void {
  const { origin = "cms", expectRevision, allowFullHtml = true } = options;
  if (expectRevision !== undefined && expectRevision !== before.revision) {
    throw new OffprintError(
      "outdated",
      `the node is at revision ${before.revision}, not ${expectRevision}. Load it again and repeat the change.`,
    );
  }
  if (origin === "cms" && before.managedBy !== null && input.managedBy !== null) {
    throw new OffprintError(
      "read-only",
      `this node is kept current by ${before.managedBy}. Edit it there, or adopt it.`,
    );
  }
  const rewritten =
    (input.body ?? before.body) !== before.body || (input.format ?? before.format) !== before.format;
  if (!allowFullHtml && rewritten && (input.format ?? before.format) === "full_html") {
    throw new OffprintError(
      "forbidden",
      "only admins may write full HTML. Choose another format, or ask an admin.",
    );
  }
}

/** The nodes with these ids, as they will be once `inputs` are saved. */
async function targetsOf(ids: number[], reader: NodeReader, inputs: NodeInput[]): Promise<TokenTarget[]> {
  const stored = new Map((await reader.byIds(ids)).map((node) => [node.id, node]));
  return [...new Set(ids)].flatMap((id) => {
    const node = stored.get(id);
    const input = inputs.find((other) => (node ? other.uuid === node.uuid : other.id === id));
    const { title, alias = null, status = "published" } = { ...node, ...input };
    return title === undefined ? [] : { id, title, alias, status, trashed: !input && node?.trashed === true };
  });
}

/** Saves cleaned inputs, of which no two share a uuid. Needs a transaction. */
export async function saveBatch(
  { sql, reader, site }: { sql: Sql; reader: NodeReader; site: SiteDefaults },
  inputs: NodeInput[],
  options: SaveOptions,
): Promise<{ results: (Saved | OffprintError)[]; changes: Change[] }> {
  const { origin = "cms", editor = null } = options;
  const existing = new Map(
    (await reader.byUuids(inputs.flatMap(({ uuid }) => uuid ?? []))).map((node) => [node.uuid, node]),
  );
  const aliases = [...inputs, ...existing.values()].flatMap(({ alias }) => alias ?? []);
  const holders = await sql.query<{ id: number; alias: string }>(
    "SELECT id, alias FROM nodes WHERE trashed = 0 AND alias IN (?)",
    [aliases],
  );
  const owners = new Map(holders.map(({ id, alias }) => [alias, id]));
  const takeId = await idGiver(
    sql,
    inputs.filter(({ uuid }) => !existing.has(uuid ?? "")),
  );
  const tokens = { siteName: site.siteName, nodes: (ids: number[]) => targetsOf(ids, reader, inputs) };
  const changes: Change[] = [];

  const save = async ({ html, ...input }: NodeInput): Promise<Saved> => {
    const known = existing.get(input.uuid ?? "");
    const before = known ?? blankNode(input, { author: editor ?? "admin", language: site.language });
    checkAllowed(before, input, options);
    const { body = before.body, format = before.format } = input;
    // Tokens are expanded afresh when a person saves the node, but a repeated import changes nothing.
    const isAfresh =
      origin === "cms" && (input.body !== undefined || (body !== before.html && hasTokens(body)));
    const retyped = body !== before.body || format !== before.format || isAfresh;
    const rendered =
      html !== undefined && FROM_FILES.includes(origin)
        ? { html, dropped: [] }
        : retyped
          ? await renderBody(body, format, tokens)
          : { html: before.html, dropped: [] };
    const node = nextNode(before, { ...input, html: rendered.html }, origin);
    if (node.revision === before.revision && !before.trashed)
      return { node, outcome: "unchanged", dropped: rendered.dropped };

    const owner = node.alias === null ? undefined : owners.get(node.alias);
    if (owner !== undefined && owner !== before.id) {
      throw new OffprintError(
        "alias-taken",
        `the alias "${node.alias}" belongs to node ${owner}. Choose another, or change that node's.`,
      );
    }
    node.id ||= takeId(input.id);
    if (before.alias !== null && !before.trashed) owners.delete(before.alias);
    if (node.alias !== null) owners.set(node.alias, node.id);
    changes.push({ before: known, after: node });
    return { node, outcome: known ? "updated" : "created", dropped: rendered.dropped };
  };

  const results: (Saved | OffprintError)[] = [];
  for (const input of inputs) results.push(await save(input).catch(refusal));
  await writeChanges(sql, changes, origin, editor);
  return { results, changes };
}

/** Turns a refusal into a value, so that the rest of a batch goes on. */
export function refusal(error: unknown): OffprintError {
  if (error instanceof OffprintError) return error;
  throw error;
}

/** Gives a new node the id it asks for if that is free, and otherwise one that none has had or asks for. */
async function idGiver(sql: Sql, inputs: NodeInput[]): Promise<(wanted?: number) => number> {
  const free = new Set(inputs.flatMap(({ id }) => id ?? []));
  let highest = inputs.length === 0 ? 0 : Math.max(await readCounter(sql, "node"), ...free);
  if (free.size > 0) {
    for (const { id } of await sql.query<{ id: number }>("SELECT id FROM nodes WHERE id IN (?)", [[...free]]))
      free.delete(id);
  }
  return (wanted) => (wanted !== undefined && free.delete(wanted) ? wanted : ++highest);
}
