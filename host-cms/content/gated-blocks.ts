import { filterHtml } from "../../plugin/html/index.ts";
import type { Node } from "../../plugin/index.ts";

/** Ghost puts these comments around a card that not everyone may see. One that never ends takes the rest. */
const GATED = /<!--\s*kg-gated-block:begin\b(.*?)(?:-->|$)(.*?)(?:<!--\s*kg-gated-block:end\s*-->|$)/gs;
const FOR_VISITORS = /\bnonMember:["']?true\b/;

/** HTML, or its opening, as Ghost shows it to someone who is not a member. */
export function withoutGatedBlocks(html: string): string {
  if (!html.includes("kg-gated-block")) return html;
  return html.replace(GATED, (_, audience: string, card: string) =>
    FOR_VISITORS.test(audience) ? withoutGatedBlocks(card) : "",
  );
}

/** A node as templates, stylesheets and page rules get it. The stored node and its file keep every card. */
export function forVisitors(node: Node): Node {
  const [html, body] = [withoutGatedBlocks(node.html), withoutGatedBlocks(node.body)];
  if (html === node.html && body === node.body) return node;
  // A card may have left a tag open.
  return { ...node, body, html: filterHtml(html, "full_html").html };
}
