import { isPublic } from "../../plugin/core/index.ts";
import { type Node, OffprintError, type Sql } from "../../plugin/index.ts";
import type { NodeReader } from "./node-reader.ts";
import { type Change, writeChanges } from "./node-writer.ts";
import { renderBody } from "./text-formats.ts";
import { idsInTokens } from "./tokens.ts";

export interface TokenContext {
  sql: Sql;
  reader: NodeReader;
  siteName: string;
}

/** A node whose tokens name other nodes, and the ids of those. */
export interface TokenHolder {
  id: number;
  targets: number[];
}

/** Text that looks like a token, in a body that was read from a file, is none. */
export function holdersAmong(nodes: Pick<Node, "id" | "body" | "html">[]): TokenHolder[] {
  return nodes.flatMap(({ id, body, html }) => {
    const targets = body === html ? [] : idsInTokens(body);
    return targets.length > 0 ? { id, targets } : [];
  });
}

export async function allHolders(sql: Sql): Promise<TokenHolder[]> {
  // The condition is that of the index nodes_tokens.
  const rows = await sql.query<{ id: number; body: string }>(
    "SELECT id, body FROM nodes WHERE body LIKE '%node:%'",
  );
  return holdersAmong(rows.map((row) => ({ ...row, html: "" })));
}

/** How often tokens stand for each of these nodes by its number alone, as they do for one that is not public. */
function numberedMentions(html: string, ids: number[]): number {
  return [...html.matchAll(/\/node\/(\d+)/g)].filter(([, id]) => ids.includes(Number(id))).length;
}

async function refilled(node: Node, { reader, siteName }: TokenContext): Promise<string> {
  try {
    return (await renderBody(node.body, node.format, { siteName, nodes: (ids) => reader.byIds(ids) })).html;
  } catch (error) {
    // A body that an earlier release took may be refused now. That must not stop another node's save.
    if (error instanceof OffprintError) return node.html;
    throw error;
  }
}

/**
 * Fills tokens in afresh where they still show a node in `hidden`, or name one in `published`. Gives the nodes
 * that got a new revision. Needs a transaction.
 */
export async function refillTokens(
  context: TokenContext,
  holders: TokenHolder[],
  { hidden, published = new Set() }: { hidden: Set<number>; published?: Set<number> },
): Promise<Node[]> {
  const affected = holders.filter(({ targets }) => targets.some((id) => hidden.has(id) || published.has(id)));
  const changes: Change[] = [];
  for (const before of await context.reader.byIds(affected.map(({ id }) => id))) {
    // Leaving the trash is a save, which comes here again.
    if (before.trashed) continue;
    const [html, targets] = [await refilled(before, context), idsInTokens(before.body)];
    const withheld = targets.filter((id) => hidden.has(id));
    const showsHidden = numberedMentions(html, withheld) > numberedMentions(before.html, withheld);
    // `modified` stays, since nobody has edited the node.
    if (showsHidden || (html !== before.html && targets.some((id) => published.has(id))))
      changes.push({ before, after: { ...before, html, revision: before.revision + 1 } });
  }
  await writeChanges(context.sql, changes, "cms", null);
  return changes.map(({ after }) => after);
}

/** The nodes that these tokens name and that are not public. `missing` says whether those that do not exist count. */
export async function hiddenTargets(
  reader: NodeReader,
  holders: TokenHolder[],
  missing: "hidden" | "unknown",
): Promise<Set<number>> {
  const ids = [...new Set(holders.flatMap(({ targets }) => targets))];
  const hidden = new Set(missing === "hidden" ? ids : []);
  for (const head of await reader.headsByIds(ids)) {
    if (isPublic(head)) hidden.delete(head.id);
    else hidden.add(head.id);
  }
  return hidden;
}

/** Keeps tokens true to who may see what, after these changes. Needs their transaction. */
export async function followChanges(context: TokenContext, changes: Change[]): Promise<Node[]> {
  const flipped = changes.flatMap(({ before, after }) =>
    before && isPublic(before) !== isPublic(after) ? after : [],
  );
  // A saved node may bring tokens that were filled in elsewhere, as a file does. Its targets may be yet to come.
  const saved = holdersAmong(changes.map(({ after }) => after));
  const hidden = await hiddenTargets(context.reader, saved, "unknown");
  const published = new Set<number>();
  for (const node of flipped) (isPublic(node) ? published : hidden).add(node.id);
  if (hidden.size + published.size === 0) return [];
  return refillTokens(context, flipped.length > 0 ? await allHolders(context.sql) : saved, {
    hidden,
    published,
  });
}
