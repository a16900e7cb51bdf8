/**
 * A host may copy one node's title and alias into another's HTML, as a token does. The other node's history then
 * holds them too. A redactor puts `/node/<id>` in their place.
 */
import { filePathForNode, percentEncodePath, urlOfPath } from "../../format/index.ts";
import { escapeHtml } from "../../html/index.ts";
import type { PurgeTarget } from "./ownership.ts";

export interface Redactor {
  html(html: string): string;
  /** For JSON that holds versions of a node, or a typed source. What was typed stays as it is. */
  json(json: string): string;
}

const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** `typed` is all that the other node's authors wrote. A title or an alias that is in it stays: those words are theirs. */
export function createRedactor(targets: PurgeTarget[], typed: string): Redactor {
  const rules = targets.flatMap(({ id, titles, sitePaths }) => {
    const to = `/node/${id}`;
    const spellings = (title: string) => [escapeHtml(title), escapeHtml(title).replaceAll("&quot;", '"')];
    const words = [...titles].flatMap((title) =>
      spellings(title)
        .concat(title)
        .some((each) => typed.includes(each))
        ? []
        : spellings(title),
    );
    const aliases = [...sitePaths].filter((alias) => alias !== "index" && !typed.includes(urlOfPath(alias)));
    // A file links to the other page's file, by a path that may leave out the folders that they share.
    const files = aliases.map((alias) =>
      percentEncodePath(filePathForNode({ id, alias })).replace(/.*\//, ""),
    );
    const urls = [
      ...aliases.map((alias) => literal(urlOfPath(alias))),
      ...files.map((file) => `[^"\\s<>]*(?<![^"/])${literal(file)}`),
    ];
    const longestFirst = words.sort((a, b) => b.length - a.length).map(literal);
    // Only whole words, and of a tag only the attributes that hold text, so that a title such as "div" breaks no markup.
    const inText = `(?:(?![^<>]*>)|(?<= (?:title|alt)="[^"<>]*))`;
    return [
      ...(words.length > 0
        ? [String.raw`(?<![\p{L}\p{N}&#])(?:${longestFirst.join("|")})(?![\p{L}\p{N}])${inText}`]
        : []),
      ...(urls.length > 0 ? [String.raw`(?<=^|[">\s])(?:${urls.join("|")})(?![\w/%-]|\.\w)`] : []),
    ].map((pattern) => ({ pattern: new RegExp(pattern, "gu"), to }));
  });
  const html = (text: string): string =>
    rules.reduce((rest, { pattern, to }) => rest.replace(pattern, to), text);
  const json = (text: string): string => {
    let isChanged = false;
    const redacted = JSON.parse(text, (key, value) => {
      if (key !== "html" && key !== "links") return value;
      const each = (part: unknown): unknown =>
        Array.isArray(part) ? part.map(each) : typeof part === "string" ? html(part) : part;
      isChanged ||= JSON.stringify(each(value)) !== JSON.stringify(value);
      return each(value);
    });
    return isChanged ? JSON.stringify(redacted) : text;
  };
  return { html, json };
}
