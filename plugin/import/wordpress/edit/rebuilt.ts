// LibreOffice Writer rebuilds all markup when it saves, so its version of a body cannot be compared tag by tag.
// Here the changes to words, paragraphs, links and pictures are read from it, and made in the original markup.
import { filterHtml } from "../../../html/index.ts";
import { RENDERED_ATTRIBUTE } from "../conversion.ts";
import type { Token } from "../tokens.ts";
import { applySplices, hunksOf, keysOf, type Splice, unchangedPairs } from "./diff.ts";
import { kindOfLine, type Line, linesOf } from "./lines.ts";
import { contentKeys, type Unit } from "./outline.ts";
import { pairInOrder, shareInCommon } from "./pair-units.ts";
import { attributesOf } from "./write-new.ts";

const DROPPED_BY_WRITER = new RegExp(
  `<(?:figure|audio|video|abbr|q|details)[ >]| class="(?:wp-|has-|align)| ${RENDERED_ATTRIBUTE}=`,
);
const ADDED_BY_WRITER = /\n\t+<p[ >]| name="Image\d| style="[^"]*\d(?:in|cm)\b/g;

export function wasRebuilt(before: string, after: string): boolean {
  if (DROPPED_BY_WRITER.test(after)) return false;
  const count = (html: string, pattern: RegExp) => html.match(pattern)?.length ?? 0;
  if (count(after, ADDED_BY_WRITER) > count(before, ADDED_BY_WRITER)) return true;
  // Writer indents with tabs, but does not indent the first paragraph.
  const markup = /<\w| (?:style|class|id)=/g;
  const isPlainer =
    count(after, markup) < count(before, markup) &&
    [before, after].every((html) => linesOf(html).length === 1);
  const mayBeWriter = count(after, /\n\t/g) > count(before, /\n\t/g) || isPlainer;
  return (
    mayBeWriter &&
    (DROPPED_BY_WRITER.test(before) || /<(?:blockquote|div|span|pre)\b|<\w+ (?:style|class|id)=/.test(before))
  );
}

const rangeOf = ({ tokens }: { tokens: Token[] }) => ({
  start: tokens[0]?.start ?? 0,
  end: tokens.at(-1)?.end ?? 0,
});

/** Tokens of Writer's as HTML, with only the markup that a person chose. */
function cleanHtml(tokens: Token[], html: string): string {
  const written = tokens.map((token) => {
    if (!token.name) return token.kind === "space" ? " " : html.slice(token.start, token.end);
    if (!/^(?:a|b|strong|i|em|code|sub|sup|br|img)$/.test(token.name)) return "";
    const kept = [...attributesOf(token)].filter(([name]) => /^(?:href|src|alt)$/.test(name));
    return token.kind === "close"
      ? token.text
      : `<${token.name}${kept.map(([name, value]) => ` ${name}="${value}"`).join("")}>`;
  });
  return filterHtml(written.join(""), "full_html").html;
}

/** Changes the words only. Where a tag lies between two words, Writer may have added or removed a space. */
function spliceWords(before: Token[], after: Token[], html: string): Splice[] {
  const keys = (tokens: Token[]) => keysOf(tokens).map((key) => (key.trim() === "" ? " " : key));
  const letters = (tokens: Token[]) => tokens.map(({ key, name }) => (name ? "" : key.trim())).join("");
  return hunksOf(keys(before), keys(after)).flatMap(({ start, end, from, to }): Splice[] => {
    const [removed, added] = [before.slice(start, end), after.slice(from, to)];
    const around = before.slice(Math.max(0, start - 1), end + 1);
    const isPlain = around.every(
      (token, at) => token.start === (around[at - 1]?.end ?? token.start) && token.key !== "\u00a0",
    );
    const isSpacing = [...around, ...added].every(({ kind, key }) => kind !== "word" || key.trim() !== "");
    if (letters(removed) === letters(added) && !(isPlain && isSpacing)) return [];
    const at =
      removed.find(({ kind }) => kind === "word")?.start ??
      removed[0]?.start ??
      before[start - 1]?.end ??
      before[end]?.start ??
      0;
    const text = added
      .map((token) => (token.kind === "space" ? " " : html.slice(token.start, token.end)))
      .join("");
    return [{ start: at, end: at, text }, ...removed.map(({ start, end }) => ({ start, end, text: "" }))];
  });
}

function editLine(before: Line, after: Line, html: string, unsent: Set<string>): Splice[] {
  if (before.isPicture)
    return before.key === after.key ? [] : [{ ...rangeOf(before), text: cleanHtml(after.tokens, html) }];
  const parent = before.parents.at(-1);
  const [open, close] = [parent?.tokens[0], parent?.tokens.at(-1)];
  const [oldKind, newKind] = [kindOfLine(before), kindOfLine(after)];
  const isRetagged =
    oldKind !== newKind &&
    parent?.name === oldKind &&
    [oldKind, newKind].every((kind) => /^(?:p|h\d)$/.test(kind));
  const retag =
    isRetagged && open && close
      ? [
          { ...open, text: `<${newKind}>` },
          { ...close, text: `</${newKind}>` },
        ]
      : [];
  // Only text with no other markup can take Writer's links, bold and italics without a loss.
  const isSimple =
    before.run.tokens.every(({ name }) => /^(?:a|b|strong|i|em|br|)$/.test(name)) &&
    after.run.tokens.every(({ name }) => name !== "img") &&
    before.parents
      .slice(1)
      .every(
        ({ name, tokens }) =>
          !attributesOf(tokens[0]).has("style") && !/^(?:pre|th|figure|address)$/.test(name),
      );
  const pairs = unchangedPairs(
    before.tokens,
    after.tokens,
    hunksOf(keysOf(before.tokens), keysOf(after.tokens)),
  );
  const known = new Set(["", ...before.marks.values()]);
  const hasNewMarks =
    pairs.some(([old, now]) => before.marks.get(old) !== after.marks.get(now)) ||
    [...after.marks.values()].some((marks) => !known.has(marks));
  if (isSimple && hasNewMarks)
    return [...retag, { ...rangeOf(before.run), text: cleanHtml(after.run.tokens, html) }];
  const linksOf = ({ marks }: Line) => [
    ...new Set([...marks.values()].flatMap((all) => all.match(/\bhttp\w*/) ?? [])),
  ];
  if (linksOf(after).some((link) => !linksOf(before).includes(link)))
    unsent.add(
      "a link was changed in text whose markup the word processor dropped. Undo that, and change it in another editor.",
    );
  return [...retag, ...spliceWords(before.tokens, after.tokens, html)];
}

/** Removes lines, and the elements that have nothing else. */
function removeLines(lines: Line[], all: Line[]): Splice[] {
  const gone = new Set(lines);
  const isEmptied = (unit: Unit) =>
    !/^(?:#root|t[dh])$/.test(unit.name) &&
    !unit.tokens.some(({ name }) => /^(?:audio|video)$/.test(name)) &&
    all.every((line) => gone.has(line) || !line.parents.includes(unit));
  return lines.flatMap((line) => {
    const emptied = line.parents.find(isEmptied);
    return (emptied ? [rangeOf(emptied)] : line.tokens).map(({ start, end }) => ({ start, end, text: "" }));
  });
}

/** Adds lines after `previous`: in its list or wrapper if they belong there, or else after its outermost element. */
function insertLines(
  lines: Line[],
  previous: Line | undefined,
  next: Line | undefined,
  html: string,
): Splice {
  const item = previous?.parents.findLast(({ name }) => name === "li");
  const isInList = item && lines.every((line) => /^[ou]l$/.test(kindOfLine(line)));
  const blocks = lines.map((line) => {
    const isAlone = line.run.tokens.every(
      (token) => line.tokens.includes(token) || (token.name ? token.name !== "img" : token.kind === "space"),
    );
    const [kind, text] = [kindOfLine(line), cleanHtml(isAlone ? line.run.tokens : line.tokens, html)];
    if (isInList) return `<li>${text}</li>`;
    return `<${kind}>${/^[ou]l$/.test(kind) ? `<li>${text}</li>` : kind === "blockquote" ? `<p>${text}</p>` : text}</${kind}>`;
  });
  const [wrapper, paragraph] = previous?.parents.slice(-2) ?? [];
  const isInWrapper =
    wrapper?.name === "div" &&
    /^(?:p|h\d)$/.test(paragraph?.name ?? "") &&
    (!next || next.parents.includes(wrapper));
  const anchor = isInList ? item : isInWrapper ? paragraph : (previous?.parents[1] ?? previous?.run);
  const at = anchor ? rangeOf(anchor).end : 0;
  return { start: at, end: at, text: blocks.join("").replace(/<\/([ou]l)><\1>/g, "") };
}

/** `before` with the changes that a person made in Writer, which saved it as `after`. */
export function restoreRebuiltMarkup(before: string, after: string, unsent: Set<string>): string {
  const [old, now] = [linesOf(before), linesOf(after)];
  const hunks = hunksOf(keysOf(old), keysOf(now));
  const splices = unchangedPairs(old, now, hunks).flatMap((pair) => editLine(...pair, after, unsent));
  for (const { start, end, from, to } of hunks) {
    const [gone, fresh] = [old.slice(start, end), now.slice(from, to)];
    // Writer runs captions and other such text together.
    const mayBeJoined = gone.some(
      ({ parents }) => !/^(?:p|h\d|li|t[dh]|blockquote)$/.test(parents.at(-1)?.name ?? ""),
    );
    if (
      mayBeJoined &&
      gone.length > fresh.length &&
      fresh.length > 0 &&
      [...gone, ...fresh].every(({ isPicture }) => !isPicture)
    ) {
      splices.push(
        ...spliceWords(
          gone.flatMap(({ tokens }) => tokens),
          fresh.flatMap(({ tokens }) => tokens),
          after,
        ),
      );
      continue;
    }
    const pairs = pairInOrder(gone, fresh, (one, other) => {
      const share = shareInCommon(contentKeys(one.tokens), contentKeys(other.tokens));
      return one.isPicture !== other.isPicture || (share === 0 && kindOfLine(one) !== kindOfLine(other))
        ? -1
        : share;
    });
    splices.push(...pairs.flatMap((pair) => editLine(...pair, after, unsent)));
    splices.push(
      ...removeLines(
        gone.filter((line) => !pairs.some(([paired]) => paired === line)),
        old,
      ),
    );
    let [previous, first] = [old[start - 1], 0];
    for (const [paired, line] of [...pairs, [old[end], undefined]]) {
      const added = fresh.slice(first, line && fresh.indexOf(line));
      // What follows an edited paragraph may be its second half, so it stays in the same wrapper.
      const isSplit = first > 0;
      if (added.length > 0) splices.push(insertLines(added, previous, isSplit ? undefined : paired, after));
      [previous, first] = [paired, first + added.length + 1];
    }
  }
  return applySplices(before, splices);
}
