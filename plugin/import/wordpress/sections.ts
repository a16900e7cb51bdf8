/** A part of an export: the `head` before the items, one `item`, or `cut` if the file is truncated. */
export interface WxrSection {
  kind: "head" | "item" | "cut";
  xml: string;
  line: number;
}

const CLOSERS: Record<string, string> = { "<![CDATA[": "]]>", "<!--": "-->" };
/** Longer than any tag that we search for, so that one split between two chunks is still found. */
const OVERLAP = 16;

function linesIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** Splits an export into items before parsing any, so that an ill-formed item affects only itself. */
export async function* splitWxrSections(chunks: AsyncIterable<string>): AsyncGenerator<WxrSection> {
  const marks = /<!\[CDATA\[|<!--|<item[\s>]|<\/item\s?>|<\/channel\s?>/g;
  let kind: "head" | "item" | undefined = "head";
  let line = 1;
  let scanned = "";
  let text = "";
  let closer: string | undefined;
  let finished = false;

  for await (const chunk of chunks) {
    text += chunk;
    let at = 0;
    for (;;) {
      if (closer) {
        const end = text.indexOf(closer, at);
        if (end < 0) break;
        at = end + closer.length;
      }
      closer = undefined;
      marks.lastIndex = at;
      const match = marks.exec(text);
      if (!match) break;
      const [mark] = match;
      at = marks.lastIndex;
      closer = CLOSERS[mark];
      if (closer) continue;
      const end = mark.startsWith("</item") ? at : match.index;
      const xml = scanned + text.slice(0, end);
      if (kind) yield { kind, xml, line };
      line += linesIn(xml);
      scanned = "";
      text = text.slice(end);
      at -= end;
      kind = mark.startsWith("<item") ? "item" : undefined;
      finished = mark.startsWith("</channel");
    }
    const safe = Math.max(at, text.length - OVERLAP);
    scanned += text.slice(0, safe);
    text = text.slice(safe);
  }
  if (finished) return;
  const rest = scanned + text;
  if (kind === "head") yield { kind, xml: rest, line };
  yield { kind: "cut", xml: "", line: line + linesIn(rest.trimEnd()) };
}
