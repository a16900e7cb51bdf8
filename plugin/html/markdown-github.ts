/** What GitHub, Hugo and Jekyll add to CommonMark: heading ids, bare addresses, task lists and definition lists. */
import { slug } from "github-slugger";
import type { MarkdownIt, StateCore } from "markdown-it";
import anchor from "markdown-it-anchor";
import definitionLists from "markdown-it-deflist";

const HEADING_ID = /\s*\{\s*#([^\s{}]+)(?:\s+\.[\w-]+)*\s*\}$/;
const TASK_MARK = /^\[([ xX])\][ \t]+(?=\S)/;
const AFTER_WWW = /^[\p{L}\d-]+(?:\.[\p{L}\d-]+)+(?:\/(?:[^\s<>()]|\([^\s<>()]*\))*(?<![.,:;!?'"]))?/u;

/** Reads `{#id}` in headings only. An attribute plugin would also remove prose in braces from paragraphs. */
function givenHeadingIds({ tokens }: StateCore): void {
  for (const [at, token] of tokens.entries()) {
    const text = token.type === "heading_open" ? tokens[at + 1] : undefined;
    const found = text && HEADING_ID.exec(text.content);
    if (!text || !found?.[1] || text.content[found.index - 1] === "\\") continue;
    token.attrSet("id", found[1]);
    text.content = text.content.slice(0, found.index);
  }
}

function taskLists({ tokens }: StateCore): void {
  for (const [at, item] of tokens.entries()) {
    const isItem = item.type === "list_item_open" && tokens[at + 1]?.type === "paragraph_open";
    const text = isItem ? tokens[at + 2] : undefined;
    const mark = text && TASK_MARK.exec(text.content);
    if (!text || !mark) continue;
    const box = `<input type="checkbox" disabled=""${mark[1] === " " ? "" : ' checked=""'}> `;
    text.content = box + text.content.slice(mark[0].length);
    item.attrSet("class", "task-list-item");
    // In the markup, so that it holds in any theme, in the archive and in feed readers.
    item.attrSet("style", "list-style: none");
  }
}

/** An address needs a scheme or `www.`, or else file names such as `setup.py` would become links. */
function bareAddresses(markdown: MarkdownIt): void {
  markdown.set({ linkify: true });
  markdown.linkify.add("//", null).add("www.", {
    validate: (text, position) => AFTER_WWW.exec(text.slice(position))?.[0].length ?? 0,
    normalize: (match) => {
      match.url = `http://${match.url}`;
    },
  });
}

export function githubMarkdown(markdown: MarkdownIt): void {
  markdown.core.ruler.before("inline", "given_heading_ids", givenHeadingIds);
  markdown.core.ruler.before("inline", "task_lists", taskLists);
  const slugify = (text: string) => slug(text.trim()) || "section";
  markdown.use(anchor, { slugify, tabIndex: false, failOnNonUnique: false });
  markdown.use(bareAddresses).use(definitionLists);
}
