/** Decides whether a typed source can be believed: that its body is what its HTML was made from. */
import {
  earlierMarkdownHtml,
  htmlFingerprint,
  htmlOf,
  htmlWithoutIframeLinks,
  linksIn,
  parseBody,
  textOf,
} from "../../html/index.ts";
import type { ConfinedFolder } from "../archive/folder.ts";
import { readTypedSource, type TypedSource, typedSourcePath } from "../archive/sidecars.ts";
import { measureFile } from "../checksums/checksum.ts";
import { type ChecksumStore, checksumsIn, matchesAny } from "../checksums/store.ts";

/** Something that a host replaces when it saves, such as `[node:12:title]`. */
const TOKEN = /(?:\[|%5B)\w+(?::\w+)+(?:\]|%5D)/;

/** The letters and digits of the text, in the pieces between tokens. */
function wordsOf(html: string, split: RegExp = /$^/): string[] {
  const pieces = textOf(parseBody(html)).split(split);
  return pieces.map((piece) => piece.replace(/[^\p{L}\p{N}]+/gu, ""));
}

/** Returns true if `whole` is these pieces, in order, with anything between them. */
function isMadeOf(whole: string, [first = "", ...others]: string[]): boolean {
  if (others.length === 0) return first === whole;
  let at = whole.startsWith(first) ? first.length : -1;
  for (const piece of others)
    at = at < 0 || !whole.includes(piece, at) ? -1 : whole.indexOf(piece, at) + piece.length;
  return at >= 0 && whole.endsWith(others.at(-1) ?? "");
}

function hasSameWordsAndLinks(rendered: string, html: string): boolean {
  const links = new Set(linksIn(html));
  const hasLinks = linksIn(rendered).every((url) => links.has(url) || TOKEN.test(url));
  return hasLinks && isMadeOf(wordsOf(html).join(""), wordsOf(rendered, TOKEN));
}

/**
 * Converts the body again. Unless `exactly`, the same words and links are enough, which allows for a
 * host's own conversion.
 */
export async function doesBodyGiveHtml(
  { body, format, html }: TypedSource,
  exactly: boolean,
): Promise<boolean> {
  const rendered = (await htmlOf(body, format).catch(() => undefined))?.html;
  if (rendered === undefined) return false;
  const matches = (made: string): boolean =>
    // Refusing a source with tokens would leave their old values in the page, such as the title of a withdrawn one.
    isMadeOf(html, made.split(TOKEN)) ||
    htmlFingerprint(made) === htmlFingerprint(html) ||
    (!exactly && hasSameWordsAndLinks(made, html));
  if (matches(rendered)) return true;
  if (/<iframe/i.test(body) && matches(await htmlWithoutIframeLinks(body, format))) return true;
  return format === "markdown" && (await earlierMarkdownHtml(body)) === html;
}

/** A node's typed source, unless it is damaged. One that matches its checksum need not be converted again. */
export async function readCheckedSource(folder: ConfinedFolder, store: ChecksumStore, uuid: string) {
  const source = readTypedSource(folder, uuid);
  if (!source) return undefined;
  const path = typedSourcePath(uuid);
  const [lines, found] = [store.latest(path), await measureFile(folder, path)];
  if (found && matchesAny(lines, found)) return source;
  return (await doesBodyGiveHtml(source, checksumsIn(lines).length > 0)) ? source : undefined;
}
