/** Removes the comments from a page's source, since they were written for its editors only. */
import { matchPositionsInCode } from "./syntax.ts";

export type CommentSyntax = keyof typeof COMMENTS;

interface StrippedBody {
  body: string;
  /** Set if private text may be left in the body. */
  draftReason?: string;
}

interface CommentRule {
  opener: RegExp;
  closer: RegExp;
  appliesInCode?: boolean;
  /** An opener that nothing closes is ordinary text. */
  mayBeProse?: boolean;
}

const liquidTag = (name: string) => new RegExp(String.raw`\{%-?\s*(?:${name})\b[^}]*?%\}`, "g");
const RAW_BLOCK = /\{%-?\s*(raw|verbatim)\s*-?%\}[\s\S]*?\{%-?\s*end\1\s*-?%\}/y;
const LIQUID: CommentRule = { opener: /\{%-?\s*(?:#|(?:comment|doc|liquid)\b)/g, closer: /%\}/g };
const PERCENTS = /(?<!\d)%%/g;
const OBSIDIAN: CommentRule = { opener: /%%/g, closer: /%%/g };

/**
 * `liquid` applies in code blocks too, as Liquid runs before Markdown. `liquid-in-prose` and `obsidian-guessed` are
 * for files of unknown origin: they leave code alone, and match only what is certainly a comment.
 */
const COMMENTS = {
  liquid: { ...LIQUID, appliesInCode: true },
  "liquid-in-prose": { ...LIQUID, mayBeProse: true },
  nunjucks: { opener: /\{#/g, closer: /#\}/g, appliesInCode: true },
  kramdown: { opener: /\{::comment\}/g, closer: /\{:\/(?:comment)?\}/g },
  shortcode: { opener: /\{\{[<%]\s*comment\s*[>%]\}\}/g, closer: /\{\{[<%]\s*\/comment\s*[>%]\}\}/g },
  html: { opener: /<!--(?!more-->)/g, closer: /-->/g },
  obsidian: OBSIDIAN,
  "obsidian-guessed": { ...OBSIDIAN, opener: /(?<!\S)%%(?=[^\s%](?:[^\n%]*[^\s%])?%%(?!\w))/g },
} satisfies Record<string, CommentRule>;

function matchFrom(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}

function endOfMatch(pattern: RegExp, text: string, from: number): number | undefined {
  return matchFrom(pattern, text, from) ? pattern.lastIndex : undefined;
}

/** Liquid's block comments nest, and a `raw` block inside one hides its tags. */
function endOfLiquidBlock(text: string, start: number): number | undefined {
  const tags = liquidTag("(end)?(?:comment|doc)|(raw)");
  let depth = 0;
  for (let found = matchFrom(tags, text, start); found; found = tags.exec(text)) {
    if (found[2]) tags.lastIndex = endOfMatch(RAW_BLOCK, text, found.index) ?? tags.lastIndex;
    else depth += found[1] ? -1 : 1;
    if (depth === 0) return tags.lastIndex;
  }
  return undefined;
}

/** A `{% liquid %}` tag holds one tag on each line, and some of those may be comments. */
function withoutCommentLines(source: string): string {
  const blocks = /(?<=^|\{%-?\s*liquid)[ \t]*comment\b[\s\S]*^[ \t]*endcomment\b/gm;
  return source.replace(blocks, "").replace(/(?<=^|\{%-?\s*liquid)[ \t]*#.*?(?=-?%\}|$)/gm, "");
}

function stripSyntax(text: string, comment: CommentRule, isHtml: boolean): StrippedBody {
  const { opener, closer, appliesInCode, mayBeProse } = comment;
  if (!matchFrom(opener, text, 0)) return { body: text };
  const isTemplate = opener === LIQUID.opener || appliesInCode;
  const marks = new RegExp(isTemplate ? `${opener.source}|\\{%-?\\s*(?:raw|verbatim)\\b` : opener, "g");
  const inCode = appliesInCode ? new Set<number>() : matchPositionsInCode(text, marks, isHtml);
  let [body, at] = ["", 0];
  let draftReason: string | undefined;
  for (let found = matchFrom(marks, text, 0); found; found = marks.exec(text)) {
    const { 0: mark, index } = found;
    if (inCode.has(index)) continue;
    if (/raw|verbatim/.test(mark)) {
      marks.lastIndex = endOfMatch(RAW_BLOCK, text, index) ?? marks.lastIndex;
      continue;
    }
    const isBlock = opener === LIQUID.opener && /comment|doc/.test(mark);
    const end = isBlock ? endOfLiquidBlock(text, index) : endOfMatch(closer, text, index + mark.length);
    if (end === undefined && mayBeProse) continue;
    if (end === undefined)
      return { body: body + text.slice(at), draftReason: `its comment "${mark}" is never closed` };
    if (mark === "%%" && inCode.has(end - mark.length))
      draftReason = 'one of its "%%" comments ends inside code';
    const removed = text.slice(index, end);
    body += text.slice(at, index);
    at = end;
    if (mark.endsWith("liquid")) body += withoutCommentLines(removed);
    else if (isTemplate) {
      // `{%-` and `-%}` also remove the white space on that side.
      if (removed[2] === "-") body = body.trimEnd();
      if (removed.at(-3) === "-") at = endOfMatch(/\s*/y, text, end) ?? end;
    }
    marks.lastIndex = at;
  }
  return { body: body + text.slice(at), draftReason };
}

/** Returns why the page should be a draft, if it has text that may be a comment. */
function hiddenTextReason(body: string, syntaxes: CommentSyntax[], isHtml: boolean): string | undefined {
  if (isHtml) return undefined;
  const marks = syntaxes.includes("obsidian-guessed") ? [...body.matchAll(PERCENTS)] : [];
  const inCode = marks.length > 1 ? matchPositionsInCode(body, PERCENTS, false) : undefined;
  const isPair = marks.filter(({ index }) => !inCode?.has(index)).length > 1;
  return isPair ? 'the text between its "%%" marks may be an Obsidian comment' : undefined;
}

export function stripComments(text: string, syntaxes: CommentSyntax[], isHtml: boolean): StrippedBody {
  let result: StrippedBody = { body: text };
  for (const syntax of new Set(syntaxes)) {
    if (isHtml && !/^(?:liquid|nunjucks|shortcode)/.test(syntax)) continue;
    const { body, draftReason } = stripSyntax(result.body, COMMENTS[syntax], isHtml);
    result = { body, draftReason: result.draftReason ?? draftReason };
  }
  return { ...result, draftReason: result.draftReason ?? hiddenTextReason(result.body, syntaxes, isHtml) };
}
