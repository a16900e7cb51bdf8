// Turns canonical HTML into polyglot markup, which reads the same as XML and as HTML. Canonical HTML is well
// nested and has `<`, `>` and `"` escaped in its attributes, so this needs no parser.
import { wrapCdata } from "./cdata.ts";
import { endOfRawText, namespaceInside, type OpenElement } from "./scan-markup.ts";
import { escapeAttribute } from "./text.ts";
import { NS, RAW_TEXT_TAGS, VOID_TAGS } from "./tree.ts";

const markupPattern = (condition: string) =>
  new RegExp(String.raw`<!--[^]*?-->|&nbsp;|<${condition}([^\s>]+)([^>]*)>`, "g");
const ANY_MARKUP = markupPattern("");
/** Skips the tags that are the same in both syntaxes, which is nearly all outside SVG and MathML. */
const DIFFERING_MARKUP = markupPattern(
  String.raw`(?=(?:${[...VOID_TAGS, ...RAW_TEXT_TAGS].join("|")}|pre|svg|math)[ >]|[^\s>]+ [^>\t\n]*[\t\n])`,
);

/** XML does not know `&nbsp;`, and would turn a bare tab or newline in an attribute into a space. */
function toXmlEntities(escaped: string): string {
  if (!/[&\t\n]/.test(escaped)) return escaped;
  return escaped.replaceAll("&nbsp;", "&#160;").replaceAll("\n", "&#10;").replaceAll("\t", "&#9;");
}

export function escapeXmlAttribute(value: string): string {
  return toXmlEntities(escapeAttribute(value));
}

/** The markup that a file holds for a body. `html` must be canonical, as `filterHtml` gives it. */
export function toPolyglot(html: string): string {
  /** The open elements, from the outermost `svg` or `math` inwards. */
  const open: OpenElement[] = [];
  for (let result = "", at = 0; ; ) {
    const parent = open.at(-1);
    const pattern = parent ? ANY_MARKUP : DIFFERING_MARKUP;
    pattern.lastIndex = at;
    const match = pattern.exec(html);
    if (!match) return result + html.slice(at);
    const [markup, name, attributes = ""] = match;
    result += html.slice(at, match.index);
    at = pattern.lastIndex;
    if (name === undefined || name[0] === "/") {
      if (name) open.pop();
      result += markup === "&nbsp;" ? "&#160;" : markup;
      continue;
    }
    const namespace = namespaceInside(parent, name);
    const isHtml = namespace === NS.HTML;
    const isVoid = isHtml && VOID_TAGS.has(name);
    result += `<${name}`;
    if (namespace !== (parent?.namespace ?? NS.HTML)) result += ` xmlns="${namespace}"`;
    if (!isHtml && attributes.replace(/"[^"]*"/g, "").includes(" xlink:"))
      result += ` xmlns:xlink="${NS.XLINK}"`;
    result += toXmlEntities(attributes) + (isVoid ? "/>" : ">");
    if (!isVoid && (parent || !isHtml)) open.push({ name, attributes, namespace });
    if (isHtml && RAW_TEXT_TAGS.has(name)) {
      const text = html.slice(at, endOfRawText(name, html, at));
      result += wrapCdata(text);
      at += text.length;
    } else if (isHtml && name === "pre" && html[at] === "\n") {
      // HTML drops this newline, and XML would not. After a comment, both keep the newline that comes next.
      result += "<!---->";
      at++;
    }
  }
}
