import { serialize } from "parse5";
import {
  childContainer,
  createElement,
  decodeHtml,
  isComment,
  isElement,
  isHtmlTag,
  type ParentNode,
  parseDocument,
} from "../../../html/index.ts";
import { isActiveContentAttribute, isActiveContentElement } from "./active-markup.ts";
import type { ScriptFreeFile } from "./remove-scripts.ts";

/** A second defence, in case the browser parses the cleaned markup differently. */
const POLICY = "script-src 'none'; object-src 'none'; base-uri 'none'; form-action 'none'";

function meta(attributes: Record<string, string>) {
  const list = Object.entries(attributes).map(([name, value]) => ({ name, value }));
  return createElement("meta", list);
}

/** The result is always UTF-8. */
export function removeHtmlScripts(bytes: Buffer): ScriptFreeFile {
  const document = parseDocument(decodeHtml(bytes).text);
  let wasActive = false;
  const keepUnless = (isActive: boolean): boolean => {
    wasActive ||= isActive;
    return !isActive;
  };
  const clean = (parent: ParentNode): void => {
    parent.childNodes = parent.childNodes.filter((node) => {
      // Comments go too, because the parser turns server code such as `<?php` into comments.
      if (!isElement(node)) return !isComment(node);
      const { namespaceURI, tagName } = node;
      if (!keepUnless(isActiveContentElement(namespaceURI, tagName, node.attrs))) return false;
      node.attrs = node.attrs.filter((one) =>
        keepUnless(isActiveContentAttribute(namespaceURI, tagName, one)),
      );
      clean(childContainer(node));
      if (isHtmlTag(node, "head")) {
        const policy = meta({ "http-equiv": "Content-Security-Policy", content: POLICY });
        node.childNodes.unshift(meta({ charset: "utf-8" }), policy);
      }
      return true;
    });
  };
  clean(document);
  return { content: serialize(document, { scriptingEnabled: false }), wasActive };
}
