import { withoutGatedBlocks } from "./gated-blocks.ts";

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', nbsp: " " };
/** Scripts, styles, templates and comments, even if the text is cut off inside one. */
const INVISIBLE = /<(script|style|template)\b.*?(?:<\/\1>|$)|<!--.*?(?:-->|$)/gs;
const INLINE = /<\/?(?:a|abbr|b|code|em|font|i|mark|s|small|span|strong|sub|sup|u)(?: [^>]*)?>/g;

/** The visible text of a node's `html`, or of its start. That HTML is canonical, so regular expressions are enough. */
export function visibleTextOfHtml(html: string): string {
  return withoutGatedBlocks(html)
    .replace(INVISIBLE, " ")
    .replace(INLINE, "")
    .replace(/<[^>]*(?:>|$)/g, " ")
    .replace(/&(\w+)(?:;|$)/g, (_, name) => ENTITIES[name] ?? "")
    .replace(/\s{2,}|[^\S ]/g, " ")
    .trim();
}
