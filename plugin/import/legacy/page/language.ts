/** Detects the language of text, for pages that do not declare theirs. */

import { type ChildNode, isElement, isText } from "../../../html/index.ts";

const NOT_PROSE = /^(?:pre|code|tt|kbd|samp|script|style)$/;
const SAMPLE_LENGTH = 2048;
/** With fewer letters than this, a guess is little better than chance. */
const MIN_LETTERS = 120;
/** It takes this many letters, and a clear lead, to find that a page is not in its site's language. */
const LETTERS_TO_DIFFER = 300;
const CLEAR_LEAD = 0.9;
/** Languages that many sites are in. Any other must lead them clearly, since close relatives are often confused. */
const COMMON = "en de fr es it pt nl ru pl sv da nb fi cs hu ro tr el uk ja zh ko ar he".split(" ");
const SLIGHT_LEAD = 0.94;

/** `deu` gives `de`. Languages with no such short tag are rare on the web, and left out. */
function shortTag(code: string): string | undefined {
  const [tag] = Intl.getCanonicalLocales(code);
  return tag?.length === 2 ? tag : undefined;
}

/** The start of an element's text, without code. */
export function proseOf(root: ChildNode): string {
  let text = "";
  const visit = (node: ChildNode): void => {
    if (isText(node)) text += `${node.value.trim()} `;
    else if (isElement(node) && !NOT_PROSE.test(node.tagName) && text.length < 2 * SAMPLE_LENGTH)
      node.childNodes.forEach(visit);
  };
  visit(root);
  return text;
}

/** The language of `text` as a tag such as `de`. Where the text does not settle it, the answer is `usual`. */
export async function detectLanguage(text: string, usual?: string): Promise<string | undefined> {
  const sample = text
    .replace(/\S*[\d_/@=<>{}]\S*|&\w+;/g, " ")
    .replace(/\s+/g, " ")
    .slice(0, SAMPLE_LENGTH);
  // One Chinese, Japanese or Korean character says about as much as three letters.
  const letters = sample.replace(/\P{L}/gu, "").replace(/[\u3040-\ud7af]/g, "...").length;
  if (letters < (usual ? LETTERS_TO_DIFFER : MIN_LETTERS)) return usual;
  const { francAll } = await import("franc");
  const ranked = francAll(sample).flatMap(([code, score]) => {
    const tag = shortTag(code);
    return tag ? { tag, score } : [];
  });
  const [best] = ranked;
  const isClose = (score: number, share: number) => score >= share * (best?.score ?? 1);
  if (ranked.some(({ tag, score }) => tag === usual?.slice(0, 2).toLowerCase() && isClose(score, CLEAR_LEAD)))
    return usual;
  return (
    (ranked.find(({ tag, score }) => COMMON.includes(tag) && isClose(score, SLIGHT_LEAD)) ?? best)?.tag ??
    usual
  );
}
