import { filterHtml, rewriteLinks } from "../../../html/index.ts";
import { decodeEntities } from "../../plain-text.ts";
import { tryParseDate } from "../../publish-status.ts";
import { EMAIL_ADDRESS } from "../channel.ts";
import type { PostComment } from "../fields.ts";
import { addImpliedParagraphs } from "../paragraphs.ts";
import { childrenNamed, childText, type XmlElement } from "../xml.ts";

/** Plugins also keep their own records as comments, such as a shop's notes on an order. */
const SHOWN_TYPE = /^(?:|comment|review|pingback|trackback|webmention)$/;
const PRIVATE_META = /^(?:_?is_private|private_comment|jpc_private)$/;

function isShown(comment: XmlElement): boolean {
  const isPrivate = childrenNamed(comment, "wp:commentmeta").some(
    (meta) =>
      PRIVATE_META.test(childText(meta, "wp:meta_key")) && !/^0?$/.test(childText(meta, "wp:meta_value")),
  );
  return (
    childText(comment, "wp:comment_approved") === "1" &&
    SHOWN_TYPE.test(childText(comment, "wp:comment_type")) &&
    !isPrivate
  );
}

/** A post's approved comments, oldest first. */
export function commentsOf(
  item: XmlElement,
  postDate: string | undefined,
  relink: (url: string) => string,
): PostComment[] {
  const comments = childrenNamed(item, "wp:comment").filter(isShown);
  return comments
    .map((comment) => {
      const read = (name: string) => childText(comment, `wp:comment_${name}`);
      const [author, url] = [decodeEntities(read("author")), decodeEntities(read("author_url"))];
      const text = addImpliedParagraphs(read("content").replace(/<!--[\s\S]*?-->/g, ""));
      return {
        id: Number(read("id")) || 0,
        parent: Number(read("parent")) || 0,
        author: EMAIL_ADDRESS.test(author) ? "" : author,
        ...(/^https?:\/\/[^@]+$/i.test(url) && { url }),
        date: tryParseDate(read("date_gmt")) ?? tryParseDate(read("date")) ?? postDate ?? "",
        html: rewriteLinks(filterHtml(text, "filtered_html").html, relink),
      };
    })
    .sort((one, other) => one.date.localeCompare(other.date) || one.id - other.id);
}
