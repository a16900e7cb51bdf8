import { diffArrays } from "diff";
import { isObject } from "../../../../plugin/core/index.ts";
import { toClockTime } from "../../../../plugin/format/index.ts";
import type { NodeContent } from "../../../../plugin/mirror/index.ts";
import { type Html, type HtmlPart, html } from "../../../theme/index.ts";
import { joinTerms } from "../browser/term-list.ts";
import { FORMAT_NAMES, partNames } from "../plain-words.ts";
import { localTimeWithZone } from "./time.ts";

/** When diffing takes longer than this, the texts are shown as wholly different. */
const DIFF_TIMEOUT_MS = 400;
/** Unchanged lines shown on each side of a change. */
const CONTEXT_LINES = 1;
const BLOCK_END = /(?<=<\/(?:p|h[1-6]|li|dt|dd|tr|pre|div|blockquote|figure|table|ul|ol)>)|(?<=<br\/?>)/;
const TOKEN = /<[^<>]*>|&\w+;|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[\p{L}\p{N}\p{M}]+|\s+|./gsu;
const ENTITIES = new Map(
  Object.entries({ "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'" }),
);

type DiffRun = { same: string[] } | { before: string[]; after: string[] };

function diffRuns(before: string[], after: string[], deadline: number): DiffRun[] {
  const changes =
    Date.now() < deadline ? diffArrays(before, after, { timeout: deadline - Date.now() }) : undefined;
  if (!changes) return [{ before, after }];
  const runs: DiffRun[] = [];
  for (const { value, added, removed } of changes) {
    const last = runs.at(-1);
    if (!added && !removed) runs.push({ same: value });
    else if (last && "before" in last) last[added ? "after" : "before"] = value;
    else runs.push({ before: added ? [] : value, after: added ? value : [] });
  }
  return runs;
}

/** Renders diff tokens. HTML tags are shown in small print, so that a changed link is visible too. */
function renderTokens(tokens: string[], isHtml: boolean): HtmlPart[] {
  return tokens.map((token) => {
    if (!isHtml) return token;
    if (/^<\/?p>$/.test(token)) return "";
    return /^<.*>$/s.test(token) ? html`<span class="tag">${token}</span>` : (ENTITIES.get(token) ?? token);
  });
}

/** Moves a space that ends both sides of a change out of the change. */
function withoutLastSpace(run: DiffRun): DiffRun[] {
  if ("same" in run || run.before.at(-1) !== " " || run.after.at(-1) !== " ") return [run];
  return [{ before: run.before.slice(0, -1), after: run.after.slice(0, -1) }, { same: [" "] }];
}

/** Joins changed words that are separated only by a space, so that they are marked as one phrase. */
function asPhrases(runs: DiffRun[]): DiffRun[] {
  const joined: DiffRun[] = [];
  for (const run of runs) {
    const [change, gap] = [joined.at(-2), joined.at(-1)];
    const isAfterSpace = gap && "same" in gap && gap.same.join("") === " ";
    if (isAfterSpace && "before" in run && change && "before" in change) {
      joined.pop();
      for (const side of ["before", "after"] as const) change[side] = change[side].concat(" ", run[side]);
    } else joined.push(run);
  }
  return joined.flatMap(withoutLastSpace);
}

function changedRow(before: string, after: string, isHtml: boolean, deadline: number): Html {
  const runs = asPhrases(diffRuns(before.match(TOKEN) ?? [], after.match(TOKEN) ?? [], deadline));
  const cell = (side: "before" | "after"): Html => {
    const parts = runs.map((run) => {
      if ("same" in run) return renderTokens(run.same, isHtml);
      const words = run[side].length > 0 && renderTokens(run[side], isHtml);
      return words && (side === "before" ? html`<del>${words}</del>` : html`<ins>${words}</ins>`);
    });
    return html`<td class="${(side === "before" ? before : after) && side}">${parts}</td>`;
  };
  return html`<tr>${cell("before")}${cell("after")}</tr>`;
}

function sameRows(lines: string[], isHtml: boolean, isFirst: boolean, isLast: boolean): Html[] {
  const [lead, tail] = [isFirst ? 0 : CONTEXT_LINES, isLast ? 0 : CONTEXT_LINES];
  const row = (line: string): Html => {
    const text = renderTokens(line.match(TOKEN) ?? [], isHtml);
    return html`<tr class="minor"><td>${text}</td><td>${text}</td></tr>`;
  };
  const hidden = lines.length - lead - tail;
  if (hidden < 2) return lines.map(row);
  const gap = html`<tr><td colspan="2" class="gap">${hidden} unchanged passages</td></tr>`;
  return [...lines.slice(0, lead).map(row), gap, ...lines.slice(lead + hidden).map(row)];
}

function linesOf(text: string, isHtml: boolean): string[] {
  if (!isHtml) return text.split(/\r\n?|\n/).filter((line) => line.trim() !== "");
  const tidy = (line: string): string =>
    (line.includes("<pre") ? line : line.replace(/[ \t\n]+/g, " ")).trim();
  return text.split(BLOCK_END).map(tidy).filter(Boolean);
}

/** Compares the source text if both sides are Markdown or both plain text, and otherwise the HTML. */
function bodyRows(before: NodeContent, after: NodeContent, deadline: number): Html[] {
  const isHtml = before.format !== after.format || before.format.endsWith("_html");
  const part = isHtml && (before.html !== after.html || before.format !== after.format) ? "html" : "body";
  const runs = diffRuns(linesOf(before[part], isHtml), linesOf(after[part], isHtml), deadline);
  if (runs.every((run) => "same" in run)) return [];
  return runs.flatMap((run, index) => {
    if ("same" in run) return sameRows(run.same, isHtml, index === 0, index === runs.length - 1);
    return Array.from({ length: Math.max(run.before.length, run.after.length) }, (_, line) =>
      changedRow(run.before[line] ?? "", run.after[line] ?? "", isHtml, deadline),
    );
  });
}

/** Leaves out a connection's hashes, and the encoded copy of a WordPress post, which only repeats the body. */
function readableFields(fields: NodeContent["fields"]): NodeContent["fields"] {
  const { connection, wordpress } = fields;
  return {
    ...fields,
    ...(isObject(connection) && { connection: { ...connection, remote: undefined, local: undefined } }),
    ...(isObject(wordpress) && { wordpress: { ...wordpress, source: undefined } }),
  };
}

/** Everything but the body, as text by label. */
function labelledValues(content: NodeContent, timeZone: string): Map<string, string> {
  const { title, alias, status, type, author, language, description, created, format, terms, fields } =
    content;
  // The stored date stays in view, since two dates read alike in the repeated hour when clocks go back.
  const date = timeZone === "UTC" ? created : `${localTimeWithZone(created, timeZone)} (${created})`;
  const values = {
    title,
    alias,
    status,
    type,
    author,
    language,
    description,
    created: date,
    format: FORMAT_NAMES[format],
  };
  const scheduled = content.publishAt
    ? `${toClockTime(content.publishAt, timeZone).replace("T", " ")} ${timeZone}`
    : "";
  return new Map([
    ["scheduled for", scheduled],
    ...Object.entries(values).map(([name, value]) => [partNames([name]), value ?? ""] as const),
    ...Object.entries(terms).map(
      ([name, names]) => [name === "tags" ? name : `tags: ${name}`, joinTerms(names)] as const,
    ),
    ...Object.entries(readableFields(fields)).map(
      ([name, value]) => [`field: ${name}`, JSON.stringify(value)] as const,
    ),
  ]);
}

type ComparedVersion = { label: HtmlPart; content: NodeContent };

/** Two versions side by side, with their differences marked. */
export function versionDiffTable(before: ComparedVersion, after: ComparedVersion, timeZone: string): Html {
  const deadline = Date.now() + DIFF_TIMEOUT_MS;
  const [one, other] = [labelledValues(before.content, timeZone), labelledValues(after.content, timeZone)];
  const group = (name: string, rows: Html[]): Html =>
    html`<tbody><tr><th colspan="2" scope="rowgroup">${name}</th></tr>${rows}</tbody>`;
  const groups = [...new Set([...one.keys(), ...other.keys()])]
    .filter((name) => one.get(name) !== other.get(name))
    .map((name) => group(name, [changedRow(one.get(name) ?? "", other.get(name) ?? "", false, deadline)]));
  const body = bodyRows(before.content, after.content, deadline);
  if (body.length > 0) groups.push(group("body", body));
  if (groups.length === 0) return html`<p class="empty">The two read the same.</p>`;
  return html`<table class="comparison"><thead><tr>${[before, after].map(({ label }) => html`<th scope="col">${label}</th>`)}</tr></thead>${groups}</table>`;
}
