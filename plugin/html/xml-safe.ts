// Removes or changes what HTML allows but a file that is also XML cannot hold. docs/file-format.md lists each case.
import { LIMITS } from "../core/index.ts";
import { needsCdata } from "./cdata.ts";
import { parseBody, tooDeepError } from "./parse.ts";
import { toXmlSafeText } from "./text.ts";
import {
  type Attribute,
  attributeOf,
  type ChildNode,
  childContainer,
  createText,
  type Element,
  isComment,
  isElement,
  isText,
  NS,
  type ParentNode,
  qualifiedName,
  textOf,
  wordSet,
} from "./tree.ts";

/** XML's NCName, as far as Latin, Greek, Cyrillic and East Asian letters go. */
const XML_NAME =
  /^(?![-.\d])[-.\wÀ-ÖØ-öø-ÿΑ-Ρα-ωА-я\u3041-\u3094\u30a1-\u30fa\u4e00-\u9fa5\uac00-\ud7a3]{1,1000}$/;
/** In a body these occur only inside SVG or MathML, where their end tags would be taken for the file's own. */
const DOCUMENT_TAGS = wordSet("html head body frameset");
const TEXT_ELEMENTS = wordSet("plaintext xmp listing pre textarea script style iframe noembed noframes");

function safeText(text: string, dropped: Set<string>): string {
  const clean = toXmlSafeText(text);
  if (clean !== text && clean !== text.replace(/\r\n?/g, "\n")) dropped.add("control characters");
  return clean;
}

/** Comments and code are written unescaped, so a line that starts `<<<<<<<` would look like a merge conflict. */
function indentConflictMarkers(text: string, dropped: Set<string>): string {
  const clean = text.replace(/\n(?=<{7}|>{7})/g, "\n ");
  if (clean !== text) dropped.add("a conflict marker in a comment or code (indented)");
  return clean;
}

function safeComment(data: string, dropped: Set<string>): string {
  const text = indentConflictMarkers(safeText(data, dropped), dropped);
  const clean = text.replace(/-(?=-|$)/g, "- ");
  if (clean !== text) dropped.add('"--" in a comment (spaced out)');
  return clean;
}

function isSafeAttribute(attribute: Attribute, dropped: Set<string>): boolean {
  const name = qualifiedName(attribute);
  if (name === "xmlns" || name.startsWith("xmlns:")) return false; // `toPolyglot` adds its own.
  if (XML_NAME.test(name) || attribute.prefix === "xlink" || name === "xml:lang") return true;
  if (name === "xml:space" && /^(?:default|preserve)$/.test(attribute.value)) return true;
  dropped.add(`${toXmlSafeText(name.slice(0, 40))} attribute`);
  return false;
}

function safeCode(element: Element, dropped: Set<string>): string {
  let code = indentConflictMarkers(textOf(element), dropped);
  if (/<\/?s(?:cript|tyle)$/i.test(code.slice(-8))) {
    // The `/` of the comment that closes the CDATA section would make this a whole tag.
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

function adjustTextElement(element: Element, dropped: Set<string>): void {
  const name = element.tagName;
  if (name === "plaintext" || name === "xmp" || name === "listing") {
    dropped.add(`<${name}> (now <pre>)`);
    element.tagName = element.nodeName = "pre";
  }
  if (element.tagName === "pre") {
    const [first, second] = element.childNodes;
    // `toPolyglot` writes this empty comment to protect a leading newline.
    const isGuard = first && isComment(first) && first.data === "" && second && isText(second);
    if (isGuard && second.value[0] === "\n") element.childNodes.shift();
  } else if (name === "textarea") {
    if (textOf(element)[0] !== "\n") return;
    dropped.add("blank lines at the start of <textarea>");
    element.childNodes = [createText(textOf(element).replace(/^\n+/, ""))];
  } else if (name === "script" || name === "style") {
    element.childNodes = [createText(safeCode(element, dropped))];
  } else if (needsCdata(textOf(element)) || textOf(element).includes(">>>>>>>")) {
    dropped.add(`fallback markup inside <${name}>`);
    element.childNodes = [];
  }
}

/** Appends the nodes to `kept`. An element that has to go is replaced by its children. */
function safeNodes(nodes: ChildNode[], kept: ChildNode[], dropped: Set<string>, depth: number): ChildNode[] {
  for (const node of nodes) {
    if (isText(node)) node.value = safeText(node.value, dropped);
    else if (isComment(node)) node.data = safeComment(node.data, dropped);
    else if (isElement(node)) {
      if (depth > LIMITS.depth) throw tooDeepError();
      if (!XML_NAME.test(node.tagName) || DOCUMENT_TAGS.has(node.tagName)) {
        dropped.add(`<${toXmlSafeText(node.tagName.slice(0, 40))}>`);
        safeNodes(node.childNodes, kept, dropped, depth + 1);
        continue;
      }
      if (node.attrs.length > 0) {
        node.attrs = node.attrs.filter((attribute) => isSafeAttribute(attribute, dropped));
        for (const attribute of node.attrs) attribute.value = safeText(attribute.value, dropped);
      }
      const holder = childContainer(node);
      holder.childNodes = safeNodes(holder.childNodes, [], dropped, depth + 1);
      if (node.namespaceURI === NS.HTML && TEXT_ELEMENTS.has(node.tagName)) adjustTextElement(node, dropped);
    }
    kept.push(node);
  }
  return kept;
}

/** Changes the tree so that it can be written as XML, and describes each change in `dropped`. */
export function makeXmlSafe(root: ParentNode, dropped: Set<string>): void {
  root.childNodes = safeNodes(root.childNodes, [], dropped, 1);
}
