import { decodeHTMLAttribute } from "entities/decode";
import { embedPageUrl } from "../../../html/index.ts";
import { matchPositionsInCode } from "../syntax.ts";
import { linkTo } from "./markup.ts";

const EMBED = /<(iframe|script)\b[^<>]*?\ssrc\s*=\s*["']?([^\s"'<>]+)[^<>]*>(?:(?!<\1\b).)*?<\/\1>/gis;
const GIST = /^(?:https?:)?\/\/(gist\.github\.com\/[\w/-]+)\.js\b/;

/** Turns players, maps and gists into links, since the filter would remove them and leave nothing. */
export function embedsAsLinks(body: string, isHtml: boolean): string {
  const inCode = matchPositionsInCode(body, /<(?:iframe|script)\s/gi, isHtml);
  const comments = [...body.matchAll(/<!--.*?-->/gs)];
  return body.replace(EMBED, (all, name: string, source: string, at: number) => {
    const url = decodeHTMLAttribute(source);
    const gist = GIST.exec(url)?.[1];
    if (inCode.has(at) || (name.toLowerCase() === "script" && !gist)) return all;
    if (comments.some(({ 0: text, index }) => index < at && at < index + text.length)) return all;
    const title = /^[^>]*\stitle="([^"]+)"/i.exec(all)?.[1];
    const target = gist ? `https://${gist}` : embedPageUrl(url).replace(/^\/\//, "https://");
    return linkTo(target, title && decodeHTMLAttribute(title));
  });
}
