import { rewriteAttributeValue } from "../../html/index.ts";

/** From one WordPress to another. An id that gets no answer stays as it is. */
export interface SiteMove {
  url(old: string): string;
  mediaId(old: number): number | undefined;
  postId?(old: number): number | undefined;
  termId?(old: number): number | undefined;
}

type IdKind = Exclude<keyof SiteMove, "url">;

const PIECE =
  /<!--\s*wp:([\w/-]+)\s[\s\S]*?-->|<(pre|code)[\s>][\s\S]*?<\/\2>|<[a-z](?:"[^"]*"|'[^']*'|[^<>"'])*>|\[[a-z][\w-]*[\s=][^[\]]*\]|https?:\/\/[^\s<>"'[\]]+/gi;
const MEDIA_BLOCKS =
  /^(?:image|gallery|cover|file|audio|video|media-text|jetpack\/(?:tiled-gallery|slideshow))$/;

/** What the numbers under a key of a block's JSON are the ids of. */
function idKindOf(block: string, key: string, json: string): IdKind | undefined {
  if (/^(?:mediaId|imageId)$/i.test(key) || (MEDIA_BLOCKS.test(block) && /^ids?$/.test(key)))
    return "mediaId";
  if (/^(?:ref|parentPageID|parents|exclude)$/.test(key)) return "postId";
  if (/^(?:categories|category|post_tag|categoryIds|tagIds)$/.test(key)) return "termId";
  if (key !== "id") return undefined;
  if (block === "latest-posts" || json.includes('"kind":"taxonomy"')) return "termId";
  return block.startsWith("navigation-") ? "postId" : undefined;
}

function moveIds(text: string, kind: IdKind, move: SiteMove): string {
  return text.replace(/\d+/g, (id) => String(move[kind]?.(Number(id)) ?? id));
}

/** Maps an address, keeping the spelling of its ampersands. */
function moveUrl(written: string, move: SiteMove): string {
  const ampersand = /&(?:amp|#0?38);|\\u0026/.exec(written)?.[0] ?? "&";
  const url = written.replaceAll(ampersand, "&");
  const moved = move.url(url);
  return moved === url ? written : moved.replaceAll("&", ampersand);
}

function moveDelimiter(comment: string, block: string, move: SiteMove): string {
  return comment
    .replace(/(?<="|\\u0022)https?:(?:\\u0026|\\u002d|\\\/|[^"\\\s])+/g, (written) => {
      const url = written.replaceAll("\\/", "/").replaceAll("\\u002d", "-");
      const moved = moveUrl(url, move);
      if (moved === url) return written;
      return (written.includes("\\/") ? moved.replaceAll("/", "\\/") : moved).replaceAll(
        "--",
        "\\u002d\\u002d",
      );
    })
    .replace(/("(\w+)":\s*)(\d+|"\d+"|\[[\d\s,"]*\])/g, (all, start, key, ids) => {
      const kind = idKindOf(block.replace(/^core\//, ""), key, comment);
      return kind ? start + moveIds(ids, kind, move) : all;
    });
}

/** Moves the attributes of a tag or a shortcode. */
function moveAttributes(markup: string, move: SiteMove): string {
  const shortcode = /^\[([\w-]+)/.exec(markup)?.[1];
  const isLinkToPost = /\sdata-type="(?:post|page)"/.test(markup);
  const attribute = /(?<![\w-])([\w-]+)(\s*=\s*)(?:"([^"]*)"|'([^']*)'|([^\s\]>]+))|https?:\/\/[^\s\]"']+/g;
  return markup.replace(attribute, (all, written?: string, equals?, double?, single?, bare?) => {
    if (written === undefined) return moveUrl(all, move);
    const [name, value] = [written.toLowerCase(), double ?? single ?? bare];
    let moved = rewriteAttributeValue(name, value, (url) => moveUrl(url, move));
    if (moved === value && /^https?:\S+$/.test(value)) moved = moveUrl(value, move);
    if (/^(?:class|id|rel|aria-describedby)$/.test(name))
      moved = value.replace(/(?<=\b(?:wp-image-|wp-att-|attachment[_-]))\d+\b/g, (id: string) =>
        moveIds(id, "mediaId", move),
      );
    if (/^[\d, ]+$/.test(value)) {
      const listsMedia = /^(?:gallery|playlist)$/.test(shortcode ?? "");
      if (name === "id" ? listsMedia : name === "data-id" && isLinkToPost)
        moved = moveIds(value, "postId", move);
      else if (
        listsMedia
          ? /^(?:ids|include|exclude)$/.test(name)
          : shortcode
            ? /^(?:images?|gallery_ids)$/.test(name)
            : name === "data-id" && /^<img/i.test(markup)
      )
        moved = moveIds(value, "mediaId", move);
    }
    const quote = double !== undefined ? '"' : single !== undefined ? "'" : "";
    return `${written}${equals}${quote}${moved}${quote}`;
  });
}

/** Points the addresses and ids in a post's raw text at another WordPress. Code samples and all other bytes stay. */
export function moveRaw(raw: string, move: SiteMove): string {
  return raw.replace(PIECE, (piece, block?: string, code?: string) => {
    if (block) return moveDelimiter(piece, block, move);
    if (code) return piece.replace(/<[a-z](?:"[^"]*"|[^<>"])*>/gi, (tag) => moveAttributes(tag, move));
    return /^http/i.test(piece) ? moveUrl(piece, move) : moveAttributes(piece, move);
  });
}
