import { attributeOf, BLOCKS, type ChildNode, type Element, isElement, isText } from "../../../html/index.ts";
import { hrefOf, INVISIBLE_TAGS, isLargeFont } from "../elements.ts";
import { countWords, hashText } from "./words.ts";

/** One run of text, or one image: the unit in which pages are compared. */
export interface TextRun {
  node: ChildNode;
  /** The same on two pages that have this text inside the same chain of blocks. */
  hash: number;
  words: number;
  /** Inside a link to a page, or inside a link to a download or another site. */
  link?: "page" | "other";
}

const MEDIA = /^(?:img|video|audio|object|embed|svg|math)$/;
const NOT_A_PAGE =
  /^[a-z][\w+.-]*:|^\/\/|^[^?#]*\.(?![a-z]?html?\b|php|aspx?\b|jsp|cfm|cgi)[a-z]\w{1,3}(?:[?#]|$)/i;
/** A picture says about as much as a caption does. */
const PICTURE_WORDS = 5;

/** Whether a picture is as thin as a spacer or a bullet. */
export function isSpacerImage(element: Element): boolean {
  return ["width", "height"].some((side) => /^1?\d(?:px)?$/.test(attributeOf(element, side) ?? ""));
}

/** The visible pieces of a page, in order. */
export function textRunsOf(body: Element): TextRun[] {
  const runs: TextRun[] = [];
  const visit = (node: ChildNode, blockHash: number, link: TextRun["link"]): void => {
    if (isText(node)) {
      if (/\S/.test(node.value)) {
        runs.push({ node, hash: hashText(node.value, blockHash), words: countWords(node.value), link });
      }
      return;
    }
    if (!isElement(node) || INVISIBLE_TAGS.has(node.tagName)) return;
    if (MEDIA.test(node.tagName)) {
      // The way to a shared image differs from folder to folder; its name does not.
      const source =
        attributeOf(node, "src") ?? attributeOf(node, "data") ?? attributeOf(node, "viewBox") ?? "";
      const name = source.slice(Math.max(source.lastIndexOf("/"), source.lastIndexOf("\\")) + 1);
      const words = link === "page" ? 1 : isSpacerImage(node) ? 0 : PICTURE_WORDS;
      runs.push({ node, hash: hashText(name, blockHash), words, link });
      if (node.tagName !== "svg") return;
    }
    const href = hrefOf(node);
    const inner = href === undefined ? link : NOT_A_PAGE.test(href) ? "other" : "page";
    // A headline in large type is not the menu entry that has the same words.
    const below =
      BLOCKS.has(node.tagName) || isLargeFont(node) ? hashText(node.tagName, blockHash) : blockHash;
    for (const child of node.childNodes) visit(child, below, inner);
  };
  for (const child of body.childNodes) visit(child, 1, undefined);
  return runs;
}
