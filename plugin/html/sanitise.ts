import { sanitize } from "hast-util-sanitize";
import {
  MATHML_TAGS,
  SAFE_CSS_FUNCTIONS,
  SANITISER_SCHEMA,
  TAGS_REMOVED_WITH_CONTENT,
} from "./allow-list.ts";
import { isIframeOnOwnLine, linkForIframe } from "./iframe-link.ts";
import {
  attributeOf,
  type ChildNode,
  createFragment,
  type Element,
  isComment,
  isElement,
  isHtmlTag,
  NS,
  type ParentNode,
  qualifiedName,
} from "./tree.ts";
import { rewriteAttributeValue } from "./url-attributes.ts";

/**
 * The attributes that hast-util-sanitize allows, or undefined if it removes the element. Asking about one
 * element at a time shows what it drops, and lets attribute values stay exactly as they were written.
 */
function allowedAttributes(tagName: string, properties: Record<string, string>) {
  const result = sanitize({ type: "element", tagName, properties, children: [] }, SANITISER_SCHEMA);
  return result.type === "element" ? result.properties : undefined;
}

const allowedTags = new Set<string>();

/** The box of a task list is the only form control that is kept. It takes no input. */
function isTaskBox(input: Element): boolean {
  return attributeOf(input, "type") === "checkbox" && attributeOf(input, "disabled") !== undefined;
}

function isAllowed(element: Element): boolean {
  const { tagName, namespaceURI } = element;
  if (tagName === "input" && !isTaskBox(element)) return false;
  if (namespaceURI !== (MATHML_TAGS.has(tagName) ? NS.MATHML : NS.HTML)) return false;
  if (!allowedTags.has(tagName) && allowedAttributes(tagName, {})) allowedTags.add(tagName);
  return allowedTags.has(tagName);
}

/** A URL as browsers read it: without tabs and newlines, and with its scheme in lower case. */
function normaliseUrl(url: string): string {
  return url
    .replace(/[\t\n]/g, "")
    .trimStart()
    .replace(/^[a-z][a-z\d+.-]*:/i, (scheme) => scheme.toLowerCase());
}

function hasOnlySafeImageUrls(attribute: string, value: string): boolean {
  let safe = true;
  rewriteAttributeValue(attribute, value, (url) => {
    safe &&= allowedAttributes("img", { src: normaliseUrl(url) })?.src !== undefined;
    return url;
  });
  return safe;
}

function isSafeCss(declaration: string): boolean {
  const css = declaration.toLowerCase();
  // Escapes and comments could disguise what follows. A positioned box could cover the site's own controls.
  if (/[\\@{}<]|\/\*|(?<!-)behavior\s*:|-ms-behavior|binding\s*:/.test(css)) return false;
  if (/(?<![\w-])position\s*:(?!\s*(?:static|relative)\b)/.test(css)) return false;
  for (const [, name = ""] of css.matchAll(/(?<![\w-])([\w-]*)\(/g)) {
    if (name !== "url" && !SAFE_CSS_FUNCTIONS.test(name)) return false;
  }
  return hasOnlySafeImageUrls("style", declaration);
}

function safeStyle(style: string, dropped: Set<string>): string {
  if (isSafeCss(style)) return style;
  // The semicolon of a data: URL does not end a declaration.
  const declarations = style.split(/;(?!base64,)/);
  const kept = declarations.filter((declaration) => {
    if (isSafeCss(declaration)) return true;
    const property = /^\s*([\w-]{1,40})\s*:/.exec(declaration)?.[1] ?? "unreadable text";
    dropped.add(`${property} in a style attribute`);
    return false;
  });
  const rest = kept.join(";").trim();
  return isSafeCss(rest) ? rest : "";
}

function safeAttributes(element: Element, dropped: Set<string>): Element["attrs"] {
  const properties: Record<string, string> = {};
  for (const attribute of element.attrs) {
    const name = qualifiedName(attribute);
    properties[name] = SANITISER_SCHEMA.protocols?.[name] ? normaliseUrl(attribute.value) : attribute.value;
  }
  const result = allowedAttributes(element.tagName, properties) ?? {};
  return element.attrs.filter((attribute) => {
    const name = qualifiedName(attribute);
    if (!Object.hasOwn(result, name) || (name === "srcset" && !hasOnlySafeImageUrls(name, attribute.value))) {
      const scheme =
        Object.hasOwn(SANITISER_SCHEMA.protocols ?? {}, name) && /^[a-z]{1,20}:/.exec(properties[name] ?? "");
      dropped.add(scheme ? `${name} attribute (${scheme[0]} URL)` : `${name.slice(0, 40)} attribute`);
      return false;
    }
    if (name !== "style" || attribute.value === "") return true;
    attribute.value = safeStyle(attribute.value, dropped);
    return attribute.value !== "";
  });
}

export interface FilterOptions {
  /** Leaves nothing in place of an iframe, as version 0.1 did. The HTML that it stored is still compared with its bodies. */
  dropIframes?: boolean;
}

function safeNodes(
  parent: ParentNode,
  kept: ChildNode[],
  dropped: Set<string>,
  options: FilterOptions,
): ChildNode[] {
  const nodes = parent.childNodes;
  for (const [at, node] of nodes.entries()) {
    if (isComment(node) && /[<>]|^[?[]/.test(node.data)) {
      // Server code, or Internet Explorer's conditional markup. Plain remarks and `<!--more-->` stay.
      dropped.add("a comment holding markup");
    } else if (!isElement(node)) {
      kept.push(node);
    } else if (isAllowed(node)) {
      if (node.attrs.length > 0) node.attrs = safeAttributes(node, dropped);
      node.childNodes = safeNodes(node, [], dropped, options);
      kept.push(node);
    } else {
      const isLinked = isHtmlTag(node, "iframe") && !options.dropIframes;
      const link = isLinked && linkForIframe(node, isIframeOnOwnLine(parent.nodeName, nodes, at));
      dropped.add(link ? "<iframe> (now a link)" : `<${node.tagName.slice(0, 40)}>`);
      // The link is filtered like any other.
      if (link) safeNodes(createFragment([link]), kept, dropped, options);
      else if (!TAGS_REMOVED_WITH_CONTENT.has(node.tagName)) safeNodes(node, kept, dropped, options);
    }
  }
  return kept;
}

/** Removes active content from a tree, and describes each removal in `dropped`. */
export function sanitiseTree(root: ParentNode, dropped: Set<string>, options: FilterOptions = {}): void {
  root.childNodes = safeNodes(root, [], dropped, options);
}
