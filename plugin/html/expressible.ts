import { LIMITS } from "../core/index.ts";
import { needsCdata } from "./cdata.ts";
import { parseBody, tooDeep } from "./parse.ts";
import { cleanText } from "./text.ts";
import {
  type Attribute,
  attributeOf,
  type ChildNode,
  createText,
  type Element,
  holderOf,
  isComment,
  isElement,
  isText,
  NS,
  names,
  type ParentNode,
  qualifiedName,
  textOf,
} from "./tree.ts";

/** XML's NCName, as far as Latin, Greek, Cyrillic and East Asian letters go. */
const XML_NAME =
  /^(?![-.\d])[-.\wÀ-ÖØ-öø-ÿΑ-Ρα-ωА-я\u3041-\u3094\u30a1-\u30fa\u4e00-\u9fa5\uac00-\ud7a3]{1,1000}$/;
/** The parser makes these only inside SVG or MathML, where their end tags would pass for the file's own. */
const PAGE_PARTS = names("html head body frameset");
const SPECIAL = names("plaintext xmp listing pre textarea script style iframe noembed noframes");

function expressibleText(text: string, dropped: Set<string>): string {
  const clean = cleanText(text);
  if (clean !== text && clean !== text.replace(/\r\n?/g, "\n")) dropped.add("control characters");
  return clean;
}

/** Comments and code are written unescaped, so such a line would make the file look like a failed merge. */
function withoutMarkers(text: string, dropped: Set<string>): string {
  const clean = text.replace(/\n(?=<{7}|>{7})/g, "\n ");
  if (clean !== text) dropped.add("a conflict marker in a comment or code (indented)");
  return clean;
}

function expressibleComment(data: string, dropped: Set<string>): string {
  const text = withoutMarkers(expressibleText(data, dropped), dropped);
  const clean = text.replace(/-(?=-|$)/g, "- ");
  if (clean !== text) dropped.add('"--" in a comment (spaced out)');
  return clean;
}

function isExpressible(attribute: Attribute, dropped: Set<string>): boolean {
  const name = qualifiedName(attribute);
  if (name === "xmlns" || name.startsWith("xmlns:")) return false; // The writer declares what it needs.
  if (XML_NAME.test(name) || attribute.prefix === "xlink" || name === "xml:lang") return true;
  if (name === "xml:space" && /^(?:default|preserve)$/.test(attribute.value)) return true;
  dropped.add(`${cleanText(name.slice(0, 40))} attribute`);
  return false;
}

function expressibleCode(element: Element, dropped: Set<string>): string {
  let code = withoutMarkers(textOf(element), dropped);
  if (/<\/?s(?:cript|tyle)$/i.test(code.slice(-8))) {
    // The comment that closes the CDATA section would complete it.
    dropped.add(`half a tag at the end of <${element.tagName}> (";" added)`);
    code += ";";
  }
  if (element.tagName === "style") return code;
  // JSON has no comments to hide a CDATA section in, but these escapes mean the same in its strings.
  if (needsCdata(code) && /json|importmap|speculationrules/i.test(attributeOf(element, "type") ?? "")) {
    return code.replace(/[<>&]/g, (character) => `\\u00${character.charCodeAt(0).toString(16)}`);
  }
  // After `<!--<script>`, HTML reads past the element's end tag.
  if (code.includes("<!--") && textOf(parseBody(`<script>${code}</script>`)) !== code) {
    dropped.add('an unclosed "<!--" in a script (escaped)');
    return code.replaceAll("<!--", "\\x3C!--");
  }
  return code;
}

function adjustSpecial(element: Element, dropped: Set<string>): void {
  const name = element.tagName;
  if (name === "plaintext" || name === "xmp" || name === "listing") {
    dropped.add(`<${name}> (now <pre>)`);
    element.tagName = element.nodeName = "pre";
  }
  if (element.tagName === "pre") {
    const [first, second] = element.childNodes;
    const guarded = first && isComment(first) && first.data === "" && second && isText(second);
    if (guarded && second.value[0] === "\n") element.childNodes.shift();
  } else if (name === "textarea") {
    if (textOf(element)[0] !== "\n") return;
    dropped.add("blank lines at the start of <textarea>");
    element.childNodes = [createText(textOf(element).replace(/^\n+/, ""))];
  } else if (name === "script" || name === "style") {
    element.childNodes = [createText(expressibleCode(element, dropped))];
  } else if (needsCdata(textOf(element)) || textOf(element).includes(">>>>>>>")) {
    dropped.add(`fallback markup inside <${name}>`);
    element.childNodes = [];
  }
}

function collect(nodes: ChildNode[], kept: ChildNode[], dropped: Set<string>, depth: number): ChildNode[] {
  for (const node of nodes) {
    if (isText(node)) node.value = expressibleText(node.value, dropped);
    else if (isComment(node)) node.data = expressibleComment(node.data, dropped);
    else if (isElement(node)) {
      if (depth > LIMITS.depth) throw tooDeep();
      if (!XML_NAME.test(node.tagName) || PAGE_PARTS.has(node.tagName)) {
        dropped.add(`<${cleanText(node.tagName.slice(0, 40))}>`);
        collect(node.childNodes, kept, dropped, depth + 1);
        continue;
      }
      if (node.attrs.length > 0) {
        node.attrs = node.attrs.filter((attribute) => isExpressible(attribute, dropped));
        for (const attribute of node.attrs) attribute.value = expressibleText(attribute.value, dropped);
      }
      const holder = holderOf(node);
      holder.childNodes = collect(holder.childNodes, [], dropped, depth + 1);
      if (node.namespaceURI === NS.HTML && SPECIAL.has(node.tagName)) adjustSpecial(node, dropped);
    }
    kept.push(node);
  }
  return kept;
}

/** Changes what a polyglot file cannot hold, and describes each change in `dropped`. */
export function makeExpressible(root: ParentNode, dropped: Set<string>): void {
  root.childNodes = collect(root.childNodes, [], dropped, 1);
}
