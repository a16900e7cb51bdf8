/** Sorts the trimmed lines of one page into blocks of links. Which of them are menus is decided for the whole site. */
import { urlOfPath } from "../../../format/index.ts";
import { attributeOf, BLOCK_TAGS, type ChildNode, type Element } from "../../../html/index.ts";
import { incrementCount } from "../../maps.ts";
import { countWords } from "../content/words.ts";
import { parentElementOf } from "../elements.ts";
import { readDropDowns } from "./drop-downs.ts";
import { cleanLabel, type Line, type LinePart } from "./lines.ts";

/** A link, or else text that may be a heading, or the entry for the page itself. */
export interface BlockEntry {
  label: string;
  url?: string;
  depth: number;
  /** `strong` text heads the links after it. So does `plain` text, if those are indented. */
  text?: "strong" | "plain";
  /** A rule comes before it, which ends a heading's group. */
  isAfterBreak?: true;
}

export type LinkBlock = BlockEntry[];

/** Gives the new URL of a link, or undefined if it is broken or only runs a script. */
export type LinkResolver = (href: string) => string | undefined;

const MENU_URL = /^(?:https?:\/\/\S|ftp:\/\/\S|mailto:\S|tel:\S|\/)/i;
const URL_IN_SCRIPT = /^javascript:.*?['"]([^'"]+\.s?html?)['"]/i;
const MAX_ENTRIES = 500;
const MAX_LABEL_WORDS = 20;
const MAX_HEADING_WORDS = 6;

export const isInternal = (url = ""): boolean => /^\/(?!\/)/.test(url);

/** `rewrite` gives a link's new URL. `alias` is that of the page, for links to its own parts. */
export function linkResolverOf(
  rewrite: (href: string) => { url: string; broken?: boolean },
  alias: string | null,
): LinkResolver {
  return (given) => {
    const href = given.trim();
    if (href === "") return undefined;
    if (href.startsWith("#")) return href.length > 1 && alias ? urlOfPath(alias) + href : undefined;
    const { url, broken } = rewrite(URL_IN_SCRIPT.exec(href)?.[1] ?? href);
    return !broken && MENU_URL.test(url) ? url : undefined;
  };
}

function ancestorsOf(node: ChildNode): Element[] {
  const parent = parentElementOf(node);
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

/**
 * Maps each link to a key that the links of one block share: the outermost list that they are in, or else the
 * nearest element that holds several links, and whether they lie directly in it.
 */
function blockKeysOf(links: LinePart[]): Map<LinePart, string> {
  const chains = new Map(links.map((link) => [link, ancestorsOf(link.node)]));
  const counts = new Map<Element, number>();
  for (const chain of chains.values()) for (const each of chain) incrementCount(counts, each);
  const numbers = new Map([...counts.keys()].map((element, number) => [element, number]));
  const keyOf = (chain: Element[]): string => {
    const list = chain.findLast(({ tagName }) => /^(?:[uod]l|menu|dir)$/.test(tagName));
    if (list) return `${numbers.get(list)}`;
    const at = chain.findIndex((each) => (counts.get(each) ?? 0) > 1);
    const between = chain.slice(0, at).filter(({ tagName }) => BLOCK_TAGS.has(tagName));
    return `${chain[at] && numbers.get(chain[at])} ${between.length > 0}`;
  };
  return new Map([...chains].map(([link, chain]) => [link, keyOf(chain)]));
}

/** A trail such as "Home > Fish > Pike" says where the page is, and is no menu. */
function isBreadcrumb({ parts }: Line): boolean {
  const named = (each: Element) => /crumb/i.test(`${attributeOf(each, "class")} ${attributeOf(each, "id")}`);
  if (parts[0] && ancestorsOf(parts[0].node).some(named)) return true;
  const between = parts.slice(parts.findIndex(({ href }) => href !== undefined));
  return between.some(
    ({ href, text }, at) =>
      !href && /^\s*(?:>+|[»›→])(?:\s|$)/.test(text) && (at < between.length - 1 || /\p{L}/u.test(text)),
  );
}

function isProse({ parts }: Line): boolean {
  const texts = parts.flatMap(({ href, text }) => (href === undefined ? text : []));
  if (parts.some(({ text }) => text.includes("©"))) return true;
  return texts.some(
    (text) => countWords(text) > MAX_HEADING_WORDS || /copyright|\b(?:by|under)\b/i.test(text),
  );
}

/** `skipped` are links that are no part of a menu, such as those of a pager. */
export function linkBlocksOf(
  body: Element,
  lines: Line[],
  resolve: LinkResolver,
  skipped = new Set<LinePart>(),
): LinkBlock[] {
  const { dropDownOf, otherLines } = readDropDowns(body, lines);
  const keys = blockKeysOf(otherLines.flatMap(({ parts }) => parts.filter(({ href }) => href !== undefined)));
  const blocks: LinkBlock[] = [];
  let key: string | undefined;
  /** Text on lines of its own goes with the next link. */
  let waiting: BlockEntry[] = [];
  let count = 0;
  for (const line of otherLines.filter((each) => !isBreadcrumb(each))) {
    const { parts, depth } = line;
    const [inProse, hasLink] = [isProse(line), parts.some(({ href }) => href !== undefined)];
    let isAfterBreak = line.isAfterBreak || undefined;
    if (isAfterBreak || inProse) blocks.at(-1)?.push(...waiting.splice(0).map(withoutHeading));
    for (const [at, part] of parts.entries()) {
      const label = cleanLabel(part.text);
      const url = part.href === undefined ? undefined : resolve(part.href);
      const words = countWords(label);
      if (skipped.has(part) || words > MAX_LABEL_WORDS || (inProse && !isInternal(url))) continue;
      const isDate = parentElementOf(part.node)?.tagName === "time";
      if (!url && (isDate || words === 0 || words > MAX_HEADING_WORDS)) continue;
      const children = dropDownOf(part).flatMap((child) => {
        const target = resolve(child.href);
        return target ? { label: cleanLabel(child.label), url: target, depth: depth + 1 } : [];
      });
      const leads = !hasLink || (at === 0 && /:\s*$/.test(part.text));
      const isStrong = part.href === undefined && leads && (part.isStrong || /:\s*$/.test(part.text));
      waiting.push(
        { label, url, depth, text: url ? undefined : isStrong ? "strong" : "plain", isAfterBreak },
        ...children,
      );
      isAfterBreak = undefined;
      if (!url && children.length === 0) continue;
      if (keys.get(part) !== key) blocks.push([]);
      key = keys.get(part);
      blocks.at(-1)?.push(...waiting);
      count += waiting.length;
      waiting = [];
    }
    if (hasLink && !parts.some(({ href }) => /^\s*(?:#|javascript:|$)/i.test(href ?? "-")))
      blocks.at(-1)?.push(...waiting.splice(0).map(withoutHeading));
    if (count > MAX_ENTRIES) break;
  }
  blocks.at(-1)?.push(...waiting.map(withoutHeading));
  return blocks;
}

function withoutHeading(entry: BlockEntry): BlockEntry {
  return { ...entry, text: "plain" };
}
