import { serialize } from "parse5";
import {
  createElement,
  decodeHtml,
  holderOf,
  isComment,
  isElement,
  isTag,
  type ParentNode,
  parseDocument,
} from "../../../html/index.ts";
import { isActiveAttribute, isActiveElement } from "./active-markup.ts";
import type { Inert } from "./index.ts";

/** The browser enforces this, also on whatever a second parsing makes of the cleaned markup. */
const POLICY = "script-src 'none'; object-src 'none'; base-uri 'none'; form-action 'none'";

/** An HTML document in UTF-8, in which no script runs. */
export function inertHtml(bytes: Buffer): Inert {
  const document = parseDocument(decodeHtml(bytes).text);
  let wasActive = false;
  const keepUnless = (isActive: boolean): boolean => {
    wasActive ||= isActive;
    return !isActive;
  };
  const clean = (parent: ParentNode): void => {
    parent.childNodes = parent.childNodes.filter((node) => {
      // Comments are where server code ends up.
      if (!isElement(node)) return !isComment(node);
      const { namespaceURI, tagName } = node;
      if (!keepUnless(isActiveElement(namespaceURI, tagName, node.attrs))) return false;
      node.attrs = node.attrs.filter((one) => keepUnless(isActiveAttribute(namespaceURI, tagName, one)));
      clean(holderOf(node));
      if (isTag(node, "head")) {
        const policy = [
          { name: "http-equiv", value: "Content-Security-Policy" },
          { name: "content", value: POLICY },
        ];
        node.childNodes.unshift(
          createElement("meta", [{ name: "charset", value: "utf-8" }]),
          createElement("meta", policy),
        );
      }
      return true;
    });
  };
  clean(document);
  return { content: serialize(document, { scriptingEnabled: false }), wasActive };
}
