import { sanitize } from "hast-util-sanitize";
import { CSS_FUNCTIONS, MATHML, SCHEMA, STRIPPED } from "./allowed.ts";
import {
  type Attribute,
  type ChildNode,
  type Element,
  isComment,
  isElement,
  NS,
  type ParentNode,
  qualifiedName,
} from "./tree.ts";
import { rewriteAttributeValue } from "./url-attributes.ts";

/**
 * The sanitiser is asked about one element at a time, and its answer is applied to the parser's own tree.
 * That tells us what it dropped, and keeps attribute values exactly as they were written.
 */
function ask(tagName: string, properties: Record<string, string>): Record<string, unknown> | undefined {
  const answer = sanitize({ type: "element", tagName, properties, children: [] }, SCHEMA);
  return answer.type === "element" ? answer.properties : undefined;
}

const allowedTags = new Set<string>();

function isAllowed({ tagName, namespaceURI }: Element): boolean {
  if (namespaceURI !== (MATHML.has(tagName) ? NS.MATHML : NS.HTML)) return false;
  if (!allowedTags.has(tagName) && ask(tagName, {})) allowedTags.add(tagName);
  return allowedTags.has(tagName);
}

/** A URL's scheme as browsers see it: they skip tabs and newlines, and ignore its case. */
function asBrowsersRead(url: string): string {
  return url
    .replace(/[\t\n]/g, "")
    .trimStart()
    .replace(/^[a-z][a-z\d+.-]*:/i, (scheme) => scheme.toLowerCase());
}

function loadsOnlyImages(attribute: string, value: string): boolean {
  let safe = true;
  rewriteAttributeValue(attribute, value, (url) => {
    safe &&= ask("img", { src: asBrowsersRead(url) })?.src !== undefined;
    return url;
  });
  return safe;
}

function isHarmless(declaration: string): boolean {
  const css = declaration.toLowerCase();
  // Escapes and comments could disguise what follows. A positioned box could cover the site's own controls.
  if (/[\\@{}<]|\/\*|(?<!-)behavior\s*:|-ms-behavior|binding\s*:/.test(css)) return false;
  if (/(?<![\w-])position\s*:(?!\s*(?:static|relative)\b)/.test(css)) return false;
  for (const [, name = ""] of css.matchAll(/(?<![\w-])([\w-]*)\(/g)) {
    if (name !== "url" && !CSS_FUNCTIONS.test(name)) return false;
  }
  return loadsOnlyImages("style", declaration);
}

function harmlessStyle(style: string, dropped: Set<string>): string {
  if (isHarmless(style)) return style;
  // The semicolon of a data: URL does not end a declaration.
  const declarations = style.split(/;(?!base64,)/);
  const kept = declarations.filter((declaration) => {
    if (isHarmless(declaration)) return true;
    dropped.add(
      `${/^\s*([\w-]{1,40})\s*:/.exec(declaration)?.[1] ?? "unreadable text"} in a style attribute`,
    );
    return false;
  });
  const rest = kept.join(";").trim();
  return isHarmless(rest) ? rest : "";
}

function safeAttributes(element: Element, dropped: Set<string>): Attribute[] {
  const properties: Record<string, string> = {};
  for (const attribute of element.attrs) {
    const name = qualifiedName(attribute);
    properties[name] = SCHEMA.protocols?.[name] ? asBrowsersRead(attribute.value) : attribute.value;
  }
  const answer = ask(element.tagName, properties) ?? {};
  return element.attrs.filter((attribute) => {
    const name = qualifiedName(attribute);
    if (!Object.hasOwn(answer, name) || (name === "srcset" && !loadsOnlyImages(name, attribute.value))) {
      const scheme =
        Object.hasOwn(SCHEMA.protocols ?? {}, name) && /^[a-z]{1,20}:/.exec(properties[name] ?? "");
      dropped.add(scheme ? `${name} attribute (${scheme[0]} URL)` : `${name.slice(0, 40)} attribute`);
      return false;
    }
    if (name !== "style" || attribute.value === "") return true;
    attribute.value = harmlessStyle(attribute.value, dropped);
    return attribute.value !== "";
  });
}

function collect(nodes: ChildNode[], kept: ChildNode[], dropped: Set<string>): ChildNode[] {
  for (const node of nodes) {
    if (isComment(node) && /[<>]|^[?[]/.test(node.data)) {
      // Server code, or Internet Explorer's conditional markup. Plain remarks and `<!--more-->` stay.
      dropped.add("a comment holding markup");
    } else if (!isElement(node)) {
      kept.push(node);
    } else if (isAllowed(node)) {
      if (node.attrs.length > 0) node.attrs = safeAttributes(node, dropped);
      node.childNodes = collect(node.childNodes, [], dropped);
      kept.push(node);
    } else {
      dropped.add(`<${node.tagName.slice(0, 40)}>`);
      if (!STRIPPED.has(node.tagName)) collect(node.childNodes, kept, dropped);
    }
  }
  return kept;
}

/** Removes active content from a tree, and describes each removal in `dropped`. */
export function sanitise(root: ParentNode, dropped: Set<string>): void {
  root.childNodes = collect(root.childNodes, [], dropped);
}
