import { filterHtml } from "../../plugin/html/index.ts";
import { PRIVATE_POST_FIELD, readPostFields } from "../../plugin/import/index.ts";
import type { Node } from "../../plugin/index.ts";

/** Ghost puts these comments around a block with a limited audience. A block without an end runs to the end of the text. */
const GATED = /<!--\s*kg-gated-block:begin\b(.*?)(?:-->|$)(.*?)(?:<!--\s*kg-gated-block:end\s*-->|$)/gs;
const FOR_VISITORS = /\bnonMember:["']?true\b/;

/** HTML, or the start of it, as Ghost shows it to someone who is not a member. */
export function withoutGatedBlocks(html: string): string {
  if (!html.includes("kg-gated-block")) return html;
  return html.replace(GATED, (_, audience: string, card: string) =>
    FOR_VISITORS.test(audience) ? withoutGatedBlocks(card) : "",
  );
}

/** A WordPress post's raw text has its hidden blocks and comments, and its password is beside it. */
function withoutPostSource(node: Node): Node {
  if (!(PRIVATE_POST_FIELD in node.fields)) return node;
  const { source, password } = readPostFields(node.fields);
  const { [PRIVATE_POST_FIELD]: _, ...fields } = node.fields;
  return source || password ? { ...node, fields } : node;
}

/**
 * A node for templates, XSL and page rules: without Ghost's members-only blocks or WordPress's raw text. The stored node
 * and its file keep them.
 */
export function nodeForVisitors(stored: Node): Node {
  const node = withoutPostSource(stored);
  const [html, body] = [withoutGatedBlocks(node.html), withoutGatedBlocks(node.body)];
  if (html === node.html && body === node.body) return node;
  // Removing a block may have left a tag open.
  return { ...node, body, html: filterHtml(html, "full_html").html };
}
