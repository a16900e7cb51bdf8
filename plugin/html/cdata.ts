// HTML takes the text of `script` and `style` literally, while XML wants `<` and `&` escaped. A CDATA
// section satisfies both, when its delimiters are inside comments of JavaScript and CSS.
import { createText, isHtmlTag, type ParentNode, textOf, walkTree } from "./tree.ts";

const OPEN = "/*<![CDATA[*/";
const CLOSE = "/*]]>*/";
/** A `]]>` in the code would end the section, so it is split over two sections. */
const SPLIT_END = "]]/*]]><![CDATA[*/>";

export function needsCdata(text: string): boolean {
  return /[<&]|\]\]>/.test(text);
}

export function wrapCdata(text: string): string {
  return needsCdata(text) ? OPEN + text.replaceAll("]]>", SPLIT_END) + CLOSE : text;
}

/** The reverse of `wrapCdata`, also after a formatter has indented it or an XML tool has escaped it. */
function unwrapCdata(text: string): string {
  const code = text.trim();
  if (code.startsWith(OPEN) && code.endsWith(CLOSE)) {
    return code.slice(OPEN.length, -CLOSE.length).replaceAll(SPLIT_END, "]]>");
  }
  // HTML Tidy's own wrappers. The bare one would stop the script from running.
  for (const lead of ["", "//"]) {
    const [open, close] = [`${lead}<![CDATA[`, `${lead}]]>`];
    if (code.startsWith(open) && code.endsWith(close)) return code.slice(open.length, -close.length);
  }
  if (code.startsWith("/**/") && code.endsWith("/**/") && code.includes("&") && !code.includes("<")) {
    return code
      .slice(4, -4)
      .replaceAll("&lt;", "<")
      .replaceAll("&gt;", ">")
      .replaceAll("&amp;", "&")
      .replaceAll("]]/**/>", "]]>");
  }
  return text;
}

/** Takes the CDATA delimiters out of each `script` and `style` below `root`. */
export function unwrapCdataSections(root: ParentNode): void {
  walkTree(root, (node) => {
    if ("childNodes" in node && (isHtmlTag(node, "script") || isHtmlTag(node, "style")))
      node.childNodes = [createText(unwrapCdata(textOf(node)))];
  });
}
