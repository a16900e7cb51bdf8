import { isPublic } from "../../plugin/core/index.ts";
import { nodeUrl } from "../../plugin/format/index.ts";
import { escapeHtml } from "../../plugin/html/index.ts";
import type { Node } from "../../plugin/index.ts";

/** The node that a token such as `[node:12]` refers to. */
export type TokenTarget = Pick<Node, "id" | "title" | "alias" | "status" | "trashed">;

export interface TokenValues {
  siteName: string;
  nodes(ids: number[]): Promise<TokenTarget[]>;
}

/** Markdown percent-encodes the brackets of a token that stands as a link's address. */
const TOKEN = /(?:\[|%5B)(?:site:name|node:(\d{1,9})(?::(url|title|link))?)(?:\]|%5D)/g;
/** Splits HTML at its tags. Canonical HTML escapes `>` in attributes. */
const MARKUP =
  /(<(?:pre|code|script|style|textarea)\b[^>]*>|<\/(?:pre|code|script|style|textarea)>|<[^<>]*>)/;
/** Inside these elements a token is an example, and stays as typed. */
const LITERAL = /^<(\/?)(?:pre|code|script|style|textarea)\b/;

export function hasTokens(text: string): boolean {
  return text.search(TOKEN) >= 0;
}

export function nodeIdsInTokens(text: string): number[] {
  return [...text.matchAll(TOKEN)].flatMap(([, id]) => (id ? [Number(id)] : []));
}

/** Replaces `[site:name]`, `[node:12]` (a link), `[node:12:url]` and `[node:12:title]` in canonical HTML. */
export async function expandTokens(html: string, values: TokenValues): Promise<string> {
  if (!hasTokens(html)) return html;
  const nodes = await values.nodes(nodeIdsInTokens(html));
  // A draft's title and alias must not reach a public page.
  const known = new Map(nodes.filter(isPublic).map((node) => [node.id, node]));

  const value = (id: string | undefined, part: string | undefined, inTag: boolean): string => {
    if (id === undefined) return escapeHtml(values.siteName);
    const node = known.get(Number(id));
    const url = nodeUrl(node ?? { id: Number(id), alias: null });
    const title = escapeHtml(node?.title ?? url);
    if (part === "title") return title;
    return part === "url" || inTag ? url : `<a href="${url}">${title}</a>`;
  };

  let literalDepth = 0;
  return html
    .split(MARKUP)
    .map((piece, index) => {
      const inTag = index % 2 === 1;
      const edge = inTag ? LITERAL.exec(piece) : null;
      if (edge) literalDepth = Math.max(0, literalDepth + (edge[1] ? -1 : 1));
      return literalDepth > 0 ? piece : piece.replace(TOKEN, (_, id, part) => value(id, part, inTag));
    })
    .join("");
}
