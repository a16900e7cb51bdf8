import { compile, type Options } from "css-select";
import { errorMessage, OffprintError } from "../../../core/index.ts";
import {
  attributeOf,
  type ChildNode,
  type Element,
  isElement,
  type ParentNode,
  textOf,
  walkTree,
} from "../../../html/index.ts";

type TreeNode = ChildNode | ParentNode;

const parentOf = (node: TreeNode) => ("parentNode" in node ? node.parentNode : null);

const adapter: Options<TreeNode, Element>["adapter"] = {
  isTag: isElement,
  getAttributeValue: attributeOf,
  hasAttrib: (element, name) => attributeOf(element, name) !== undefined,
  getChildren: (node) => ("childNodes" in node ? node.childNodes : []),
  getName: (element) => element.tagName,
  getParent: parentOf,
  getSiblings: (node) => parentOf(node)?.childNodes ?? [node],
  getText: textOf,
  removeSubsets: (nodes) => nodes,
};

/** Gives the outermost elements that match. */
export type CompiledSelector = (root: ParentNode) => Element[];

export function compileSelector(selector: string): CompiledSelector {
  let matches: (element: Element) => boolean;
  try {
    matches = compile<TreeNode, Element>(selector, { adapter });
  } catch (cause) {
    const why = `the selector ${JSON.stringify(selector)} is not valid CSS (${errorMessage(cause).trim()}).`;
    throw new OffprintError("bad-selector", `${why} Write one such as "#content" or "td.main".`, { cause });
  }
  return (root) => {
    const found: Element[] = [];
    walkTree(root, (node) => {
      if (!isElement(node) || !matches(node)) return true;
      found.push(node);
      return false;
    });
    return found;
  };
}

/** Compiles a selector that a user gave. A blank one counts as none. */
export function compileOptionalSelector(selector: string | undefined): CompiledSelector | undefined {
  return selector?.trim() ? compileSelector(selector) : undefined;
}
