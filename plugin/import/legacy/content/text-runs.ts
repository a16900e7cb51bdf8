import {
  attributeOf,
  BLOCK_TAGS,
  type ChildNode,
  type Element,
  isElement,
  isText,
} from "../../../html/index.ts";
import { hrefOf, INVISIBLE_TAGS, isLargeFont } from "../elements.ts";
import { countWords, hashIgnoringSpace } from "./words.ts";

/** One text node or one image: the unit in which pages are compared. */
export interface TextRun {
  node: ChildNode;
  /** Equal on two pages that have the same text inside the same chain of block elements. */
  hash: number;
  words: number;
  /** Set inside a link: `page` if it leads to a page, `other` for a download or another site. */
  link?: "page" | "other";
}

const MEDIA = /^(?:img|video|audio|object|embed|svg|math)$/;
const NOT_A_PAGE =
  /^[a-z][\w+.-]*:|^\/\/|^[^?#]*\.(?![a-z]?html?\b|php|aspx?\b|jsp|cfm|cgi)[a-z]\w{1,3}(?:[?#]|$)/i;
/** A picture counts as many words as a short caption. */
const PICTURE_WORDS = 5;

/** Whether a picture's width or height is under 20 pixels, like a spacer or a bullet. */
export function isSpacerImage(element: Element): boolean {
  return ["width", "height"].some((side) => /^1?\d(?:px)?$/.test(attributeOf(element, side) ?? ""));
}

/** The visible text runs of a page, in order. */
export function textRunsOf(body: Element): TextRun[] {
  const runs: TextRun[] = [];
  const visit = (node: ChildNode, blockHash: number, link: TextRun["link"]): void => {
    if (isText(node)) {
      if (/\S/.test(node.value)) {
        runs.push({
          node,
          hash: hashIgnoringSpace(node.value, blockHash),
          words: countWords(node.value),
          link,
        });
      }
      return;
    }
    if (!isElement(node) || INVISIBLE_TAGS.has(node.tagName)) return;
    if (MEDIA.test(node.tagName)) {
      // Only the name is hashed, since the relative path of a shared image differs between folders.
      const source =
        attributeOf(node, "src") ?? attributeOf(node, "data") ?? attributeOf(node, "viewBox") ?? "";
      const name = source.slice(Math.max(source.lastIndexOf("/"), source.lastIndexOf("\\")) + 1);
      const words = link === "page" ? 1 : isSpacerImage(node) ? 0 : PICTURE_WORDS;
      runs.push({ node, hash: hashIgnoringSpace(name, blockHash), words, link });
      if (node.tagName !== "svg") return;
    }
    const href = hrefOf(node);
    const inner = href === undefined ? link : NOT_A_PAGE.test(href) ? "other" : "page";
    // A large font counts as a block, so that a headline differs from the menu entry with the same words.
    const below =
      BLOCK_TAGS.has(node.tagName) || isLargeFont(node)
        ? hashIgnoringSpace(node.tagName, blockHash)
        : blockHash;
    for (const child of node.childNodes) visit(child, below, inner);
  };
  for (const child of body.childNodes) visit(child, 1, undefined);
  return runs;
}
