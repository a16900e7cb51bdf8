import { withoutGatedBlocks } from "./gated-blocks.ts";

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', nbsp: " " };
/** Code and comments, or as much of one as there is. */
const UNSEEN = /<(script|style|template)\b.*?(?:<\/\1>|$)|<!--.*?(?:-->|$)/gs;
const INLINE = /<\/?(?:a|abbr|b|code|em|font|i|mark|s|small|span|strong|sub|sup|u)(?: [^>]*)?>/g;

/** The words that a visitor sees of a node's `html`, or of its opening. That HTML is canonical, so patterns are enough. */
export function plainText(html: string): string {
  return withoutGatedBlocks(html)
    .replace(UNSEEN, " ")
    .replace(INLINE, "")
    .replace(/<[^>]*(?:>|$)/g, " ")
    .replace(/&(\w+)(?:;|$)/g, (_, name) => ENTITIES[name] ?? "")
    .replace(/\s{2,}|[^\S ]/g, " ")
    .trim();
}
