/**
 * A token such as `[node:12]` is expanded when its node is saved, so the stored HTML holds the title and alias of
 * node 12, its target. When a target is published or stops being public, that HTML has to be made again.
 */
import { isPublic } from "../../plugin/core/index.ts";
import { type Node, OffprintError } from "../../plugin/index.ts";
import { type NodeChange, NodeEntity, storeNodeChanges } from "../database/index.ts";
import type { SaveContext } from "./save-batch.ts";
import { renderBody } from "./text-formats.ts";
import { nodeIdsInTokens } from "./tokens.ts";

/** A node that has tokens, and the ids of their targets. */
interface TokenSource {
  id: number;
  targets: number[];
}

/** A body that equals its HTML was never expanded, as when it came from a file. It has no tokens, only text. */
function tokenSources(nodes: (Pick<Node, "id" | "body"> & { html?: string })[]): TokenSource[] {
  return nodes.flatMap(({ id, body, html }) => {
    const targets = body === html ? [] : nodeIdsInTokens(body);
    return targets.length > 0 ? { id, targets } : [];
  });
}

export async function allNodesWithTokens({ db }: SaveContext): Promise<TokenSource[]> {
  const query = db.repository(NodeEntity).createQueryBuilder().select("id, body");
  // Spelled as in the index nodes_tokens, or that could not be used.
  return tokenSources(await query.where("body LIKE '%node:%'").getRawMany());
}

/** The ids of the targets that are not public. */
export async function privateTokenTargetIds(
  { reader }: SaveContext,
  sources: TokenSource[],
  { includeMissing }: { includeMissing: boolean },
): Promise<Set<number>> {
  const ids = [...new Set(sources.flatMap(({ targets }) => targets))];
  const hidden = new Set(includeMissing ? ids : []);
  for (const head of await reader.headsByIds(ids)) {
    if (isPublic(head)) hidden.delete(head.id);
    else hidden.add(head.id);
  }
  return hidden;
}

/** Counts `/node/<id>` for these ids. That is all that a token shows of a target that is not public. */
function countIdLinks(html: string, ids: number[]): number {
  return [...html.matchAll(/\/node\/(\d+)/g)].filter(([, id]) => ids.includes(Number(id))).length;
}

async function renderAgain({ reader, site }: SaveContext, node: Node): Promise<string> {
  try {
    const values = { siteName: site.siteName, nodes: (ids: number[]) => reader.byIds(ids) };
    return (await renderBody(node.body, node.format, values)).html;
  } catch (error) {
    // A body that an earlier release accepted may be refused now. That must not stop another node's save.
    if (error instanceof OffprintError) return node.html;
    throw error;
  }
}

/**
 * Expands tokens again where they still show a target in `hidden`, or have one in `published`. Returns the nodes
 * that got a new revision. Needs a transaction.
 */
export async function refreshTokens(
  context: SaveContext,
  sources: TokenSource[],
  { hidden, published = new Set() }: { hidden: Set<number>; published?: Set<number> },
): Promise<Node[]> {
  const affected = sources.filter(({ targets }) => targets.some((id) => hidden.has(id) || published.has(id)));
  const changes: NodeChange[] = [];
  for (const before of await context.reader.byIds(affected.map(({ id }) => id))) {
    // Leaving the trash is a save, which refreshes the node then.
    if (before.trashed) continue;
    const [html, targets] = [await renderAgain(context, before), nodeIdsInTokens(before.body)];
    const hiddenIds = targets.filter((id) => hidden.has(id));
    const showedHidden = countIdLinks(html, hiddenIds) > countIdLinks(before.html, hiddenIds);
    // `modified` stays, since nobody has edited the node.
    if (showedHidden || (html !== before.html && targets.some((id) => published.has(id))))
      changes.push({ before, after: { ...before, html, revision: before.revision + 1 } });
  }
  await storeNodeChanges(context.db, changes, "cms", null);
  return changes.map(({ after }) => after);
}

/** Refreshes the tokens that these changes affect. Needs their transaction. */
export async function refreshAffectedTokens(context: SaveContext, changes: NodeChange[]): Promise<Node[]> {
  const flipped = changes.flatMap(({ before, after }) =>
    before && isPublic(before) !== isPublic(after) ? after : [],
  );
  // A node from a file brings tokens that are expanded already. A missing target may be later in the same restore.
  const saved = tokenSources(changes.map(({ after }) => after));
  const hidden = await privateTokenTargetIds(context, saved, { includeMissing: false });
  const published = new Set<number>();
  for (const node of flipped) (isPublic(node) ? published : hidden).add(node.id);
  if (hidden.size + published.size === 0) return [];
  const sources = flipped.length > 0 ? await allNodesWithTokens(context) : saved;
  return refreshTokens(context, sources, { hidden, published });
}
