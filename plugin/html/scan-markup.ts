import { NS, wordSet } from "./tree.ts";

/** A tag, comment or declaration. Its `kind` is `cut` if the text ends inside it. */
export interface MarkupToken {
  kind: "start" | "end" | "comment" | "cdata" | "declaration" | "cut";
  /** A tag's name, in lower case. */
  name: string;
  start: number;
  end: number;
  selfClosing: boolean;
}

const OPENER = /<(?:(\/?)([a-z][^\s/>]*)|!--|!\[CDATA\[|[!?]|\/?$)/gi;
/** One attribute by HTML's rules, or else the end of the tag. */
const IN_TAG = /[\s/]*(?:(>)|[^\s/>][^\s/>=]*(?:\s*=\s*(?:"[^"]*"?|'[^']*'?|[^\s>]*))?)/y;
const COMMENT_END = /--!?>/g;
/** Elements whose content is text, even where it looks like tags. */
export const TEXT_ONLY_TAGS = wordSet("script style title textarea xmp iframe noembed noframes");

function search(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}

function readToTagEnd(text: string, token: MarkupToken): void {
  for (let part = search(IN_TAG, text, token.end); part; part = IN_TAG.exec(text)) {
    if (part[1]) {
      token.end = IN_TAG.lastIndex;
      token.selfClosing = part[0].endsWith("/>");
      return;
    }
  }
  token.kind = "cut";
}

/** Where the text of an element such as `style` ends, given where it starts. Undefined if it has no end tag. */
export function endOfRawText(name: string, text: string, from: number): number | undefined {
  if (name !== "script") return search(new RegExp(`</${name}[\\s/>]`, "gi"), text, from)?.index;
  // Between `<!--<script>` and `-->`, HTML passes over one `</script>`. `level` counts those two openers.
  const marks = /<!(?=--)|-->|<\/?script[\s/>]/gi;
  let level = 0;
  for (let mark = search(marks, text, from); mark; mark = marks.exec(text)) {
    if (mark[0] === "<!") level ||= 1;
    else if (mark[0] === "-->") level = 0;
    else if (mark[0][1] !== "/") level &&= 2;
    else if (level === 2) level = 1;
    else return mark.index;
  }
  return undefined;
}

export interface OpenElement {
  name: string;
  attributes: string;
  namespace: string;
}

/** The namespace that HTML's parser gives to a child called `name`. See "integration point" in the HTML standard. */
export function namespaceInside(parent: OpenElement | undefined, name: string): string {
  if (parent?.namespace === NS.SVG && !/^(?:foreignObject|desc|title)$/i.test(parent.name)) return NS.SVG;
  if (parent?.namespace === NS.MATHML) {
    const followsHtmlRules =
      parent.name === "annotation-xml"
        ? name === "svg" || / encoding="(?:text\/html|application\/xhtml\+xml)"/i.test(parent.attributes)
        : /^(?:mi|mo|mn|ms|mtext)$/.test(parent.name) && name !== "mglyph" && name !== "malignmark";
    if (!followsHtmlRules) return NS.MATHML;
  }
  return name === "svg" ? NS.SVG : name === "math" ? NS.MATHML : NS.HTML;
}

/** Visits the tags, comments and declarations of `text` in one pass, without building a tree. */
export function scanMarkup(text: string, visit: (token: MarkupToken) => void): void {
  // Once no `]]>` is left, searching for one again at each opener would take quadratic time.
  let cdataEnds = true;
  for (let at = 0, match = search(OPENER, text, 0); match; match = search(OPENER, text, at)) {
    const [opener, slash, name] = match;
    const [start, end] = [match.index, OPENER.lastIndex];
    const token: MarkupToken = { kind: "declaration", name: "", start, end, selfClosing: false };
    if (name) {
      token.kind = slash ? "end" : "start";
      token.name = name.toLowerCase();
      readToTagEnd(text, token);
    } else if (opener === "<!--") {
      token.kind = search(COMMENT_END, text, start + 2) ? "comment" : "cut";
      token.end = COMMENT_END.lastIndex;
    } else {
      const close: number = opener === "<![CDATA[" && cdataEnds ? text.indexOf("]]>", start) : -1;
      if (opener === "<![CDATA[") cdataEnds = close >= 0;
      token.end = close >= 0 ? close + 3 : text.indexOf(">", start) + 1;
      token.kind = close >= 0 ? "cdata" : token.end > 0 ? "declaration" : "cut";
    }
    const holdsText = token.kind === "start" && !token.selfClosing && TEXT_ONLY_TAGS.has(token.name);
    at = holdsText ? (endOfRawText(token.name, text, token.end) ?? -1) : token.end;
    if (at < 0) token.kind = "cut";
    visit(token);
    if (token.kind === "cut") return;
  }
}
