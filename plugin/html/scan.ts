/** A piece of markup, found without building a tree. */
export interface Markup {
  kind: "start" | "end" | "comment" | "cdata" | "declaration" | "cut";
  /** A tag's name, in lower case. */
  name: string;
  start: number;
  end: number;
  selfClosing: boolean;
  attributes: number;
}

const OPENER = /<(?:(\/?)([a-z][^\s/>]*)|!--|!\[CDATA\[|[!?]|\/?$)/gi;
/** One attribute by HTML's rules, or else the end of the tag. */
const IN_TAG = /[\s/]*(?:(>)|[^\s/>][^\s/>=]*(?:\s*=\s*(?:"[^"]*"?|'[^']*'?|[^\s>]*))?)/y;
const COMMENT_END = /--!?>/g;
const TEXT_ENDS = new Map(
  ["script", "style", "title", "textarea", "xmp", "iframe", "noembed", "noframes"].map((name) => [
    name,
    new RegExp(`</${name}[\\s/>]`, "gi"),
  ]),
);

function search(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}

function finishTag(text: string, markup: Markup): void {
  for (let part = search(IN_TAG, text, markup.end); part; part = IN_TAG.exec(text)) {
    if (part[1]) {
      markup.end = IN_TAG.lastIndex;
      markup.selfClosing = part[0].endsWith("/>");
      return;
    }
    markup.attributes++;
  }
  markup.kind = "cut";
}

/** Where the text of an element such as `style` ends, given where it starts. Undefined if it has no end tag. */
export function endOfRawText(name: string, text: string, from: number): number | undefined {
  const endTag = TEXT_ENDS.get(name);
  if (name !== "script") return endTag && search(endTag, text, from)?.index;
  // Between `<!--<script>` and `-->`, HTML passes over one `</script>`.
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

/** Visits the tags, comments and declarations of `text` in one pass. The last is `cut` if the text ends inside it. */
export function scanMarkup(text: string, visit: (markup: Markup) => void): void {
  let cdataEnds = true;
  for (let at = 0, match = search(OPENER, text, 0); match; match = search(OPENER, text, at)) {
    const [opener, slash, name] = match;
    const start = match.index;
    const markup: Markup = {
      kind: "declaration",
      name: "",
      start,
      end: OPENER.lastIndex,
      selfClosing: false,
      attributes: 0,
    };
    if (name) {
      markup.kind = slash ? "end" : "start";
      markup.name = name.toLowerCase();
      finishTag(text, markup);
    } else if (opener === "<!--") {
      markup.kind = search(COMMENT_END, text, start + 2) ? "comment" : "cut";
      markup.end = COMMENT_END.lastIndex;
    } else {
      const close: number = opener === "<![CDATA[" && cdataEnds ? text.indexOf("]]>", start) : -1;
      if (opener === "<![CDATA[") cdataEnds = close >= 0;
      markup.end = close >= 0 ? close + 3 : text.indexOf(">", start) + 1;
      markup.kind = close >= 0 ? "cdata" : markup.end > 0 ? "declaration" : "cut";
    }
    const holdsText = markup.kind === "start" && !markup.selfClosing && TEXT_ENDS.has(markup.name);
    at = holdsText ? (endOfRawText(markup.name, text, markup.end) ?? -1) : markup.end;
    if (at < 0) markup.kind = "cut";
    visit(markup);
    if (markup.kind === "cut") return;
  }
}
