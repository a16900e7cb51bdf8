// Word processors say "bold" or "superscript" with tags, inline styles or classes. The editor reads only tags.

type Styles = Partial<Record<"strong" | "em" | "s" | "sup" | "sub", boolean>>;

const STYLE_TAGS: Record<string, keyof Styles> = {
  b: "strong",
  strong: "strong",
  i: "em",
  em: "em",
  s: "s",
  strike: "s",
  del: "s",
  sup: "sup",
  sub: "sub",
};
/** These are bold already. */
const BOLD_BLOCKS = "h1, h2, h3, h4, h5, h6, th";

/** Copies the rules for classes into style attributes. Excel and Pages style their text in that way. */
export function inlineClassStyles(doc: Document): void {
  const rules = [...doc.styleSheets].flatMap((sheet) => [...sheet.cssRules]);
  // Each goes in front, so that later rules and the element's own style win.
  for (const rule of rules.reverse()) {
    if (!(rule instanceof CSSStyleRule) || !/^[\w\s,.-]*\.[\w\s,.-]*$/.test(rule.selectorText)) continue;
    for (const element of doc.body.querySelectorAll(rule.selectorText))
      element.setAttribute("style", `${rule.style.cssText};${element.getAttribute("style") ?? ""}`);
  }
}

/** The styles of the text in an element. Its own style wins over its tag: Google Docs wraps all in a b of normal weight. */
function stylesIn(element: HTMLElement, inherited: Styles): Styles {
  const styles = { ...inherited };
  const ofTag = STYLE_TAGS[element.localName];
  if (ofTag) styles[ofTag] = true;
  const { fontWeight, fontStyle, textDecoration, textDecorationLine, verticalAlign } = element.style;
  if (/^(?:normal|bold|\d)/.test(fontWeight)) styles.strong = /^(?:bold|[6-9]\d\d)/.test(fontWeight);
  if (/^(?:normal|italic|oblique)/.test(fontStyle)) styles.em = fontStyle !== "normal";
  if (`${textDecoration} ${textDecorationLine}`.includes("line-through") || element.matches(".Strikethrough"))
    styles.s = true;
  // The classes are those of Word on the web, and of Word's footnote marks.
  if (verticalAlign === "super" || element.matches(".Superscript, .MsoFootnoteReference")) styles.sup = true;
  if (verticalAlign === "sub" || element.matches(".Subscript")) styles.sub = true;
  return styles;
}

function wrapText(text: Text, styles: Styles): void {
  for (const [tag, isOn] of Object.entries(styles)) {
    if (!isOn || (tag === "strong" && text.parentElement?.closest(BOLD_BLOCKS))) continue;
    const wrapper = text.ownerDocument.createElement(tag);
    text.replaceWith(wrapper);
    wrapper.append(text);
  }
}

/** Puts each piece of text in the tags for its styles, in place of those that it had. */
export function stylesToTags(parent: Element, inherited: Styles = {}): void {
  for (const child of [...parent.childNodes]) {
    if (child instanceof Text) {
      // White space between blocks must not become content.
      const isBetweenBlocks = child.data.trim() === "" && parent.querySelector("p, div, li, tr, td, th, col");
      if (!isBetweenBlocks) wrapText(child, inherited);
    } else if (child instanceof HTMLElement && child.localName !== "pre") {
      stylesToTags(child, stylesIn(child, inherited));
      if (STYLE_TAGS[child.localName]) child.replaceWith(...child.childNodes);
    }
  }
}
