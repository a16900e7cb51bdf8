import { OffprintError } from "../core/index.ts";
import { alignMarkup, markupWithoutSpace } from "./align-markup.ts";
import { filterHtml, type HtmlFilter } from "./filter.ts";
import { cloneWithChildren, filterMarkup } from "./filtered-markup.ts";
import { htmlFingerprint } from "./fingerprint.ts";
import { isIframeOnOwnLine } from "./iframe-link.ts";
import { linksIn } from "./links.ts";
import { parseBody } from "./parse.ts";
import type { FilterOptions } from "./sanitise.ts";
import { serialiseHtml } from "./serialise.ts";
import { isBlank } from "./text.ts";
import {
  type ChildNode,
  childContainer,
  createText,
  isElement,
  isHtmlTag,
  isText,
  type ParentNode,
} from "./tree.ts";

/** Text is split into words, since an element that the filter dropped may have stood between any two. */
function tokenise(nodes: ChildNode[]): ChildNode[] {
  return nodes.flatMap((node): ChildNode[] =>
    isText(node) ? (node.value.match(/[ \t\n]+|[^ \t\n]+/g) ?? []).map(createText) : [node],
  );
}

function isNotBlank(node: ChildNode): boolean {
  return !isText(node) || !isBlank(node.value);
}

/** The children of a stored element, each with what its file showed of it. */
function tokeniseStored(stored: ParentNode, filter: HtmlFilter, options: FilterOptions) {
  return tokenise(stored.childNodes).map((node, at, siblings) => {
    const { nodes, dropped } = isText(node)
      ? { nodes: [node], dropped: [] }
      : filterMarkup(node, filter, options);
    // Filtered by itself, an iframe's link gets a paragraph. Beside text it had none.
    const isInText = isHtmlTag(node, "iframe") && !isIframeOnOwnLine(stored.nodeName, siblings, at);
    const shown = nodes.flatMap((each) =>
      isInText && isElement(each) && each.tagName === "p" ? each.childNodes : each,
    );
    return { node, hasFiltered: dropped.length > 0, shown: tokenise(shown).filter(isNotBlank) };
  });
}

function restoreChildren(
  stored: ParentNode,
  edited: ParentNode,
  filter: HtmlFilter,
  options: FilterOptions,
): ChildNode[] {
  const storedTokens = tokeniseStored(stored, filter, options);
  const tokens = tokenise(edited.childNodes);
  const nonBlank = tokens.filter(isNotBlank);
  const positions = tokens.flatMap((token, at) => (isNotBlank(token) ? at : []));
  const alignment = alignMarkup(
    storedTokens.flatMap(({ shown }) => shown),
    nonBlank,
  );
  const slots = tokens.map((token) => [token]);
  /** The restored nodes to insert before each token, and after the last. */
  const inserts = Array.from({ length: tokens.length + 1 }, (): ChildNode[] => []);
  let [next, spaced] = [0, false];
  for (const { node, hasFiltered, shown } of storedTokens) {
    const start = next;
    next += shown.length;
    spaced = shown.length === 0 && (spaced || !isNotBlank(node));
    if (!hasFiltered) continue;
    if (shown.length === 0) {
      const place = alignment[start]?.place ?? nonBlank.length;
      // The restored node stays on the same side of the white space between its neighbours.
      inserts[spaced ? (positions[place] ?? tokens.length) : (positions[place - 1] ?? -1) + 1]?.push(node);
      continue;
    }
    const first = alignment[start]?.match ?? -1;
    const [match, from, to] = [nonBlank[first], positions[first], positions[first + shown.length - 1]];
    if (!match || from === undefined || to === undefined) continue;
    const isUnchanged = (token: ChildNode, n: number): boolean =>
      alignment[start + n]?.match === first + n &&
      markupWithoutSpace(token) === markupWithoutSpace(nonBlank[first + n] ?? match);
    const isTagShown =
      isElement(node) &&
      filterMarkup(cloneWithChildren(node, []), filter, { dropIframes: true }).nodes.length > 0;
    if (isTagShown && isElement(match)) {
      slots[from] = [
        cloneWithChildren(
          node,
          restoreChildren(childContainer(node), childContainer(match), filter, options),
        ),
      ];
    } else if (shown.every(isUnchanged)) {
      // The filter kept only the tags' content, or made a link. They are restored only if that is unchanged.
      slots.fill([], from, to + 1)[from] = [node];
    }
  }
  return inserts.flatMap((nodes, at) => [...nodes, ...(slots[at] ?? [])]);
}

/** Whether filtering `source` gives `html`, with or without links for its iframes, and `source` is safe to store. */
export function isSourceOf(source: string, html: string, filter: HtmlFilter): boolean {
  // Markup that changes when parsed again could hide script (mutation XSS).
  if (serialiseHtml(parseBody(source).childNodes) !== source) return false;
  const wanted = htmlFingerprint(html);
  const gives = (dropIframes: boolean): boolean =>
    htmlFingerprint(filterHtml(source, filter, { dropIframes }).html) === wanted;
  return gives(false) || (source.includes("<iframe") && gives(true));
}

/** Whether `shown` was made of `stored` at a time when an iframe left no link. */
function lacksIframeLinks(stored: string, shown: string, filter: HtmlFilter): boolean {
  return /<iframe/i.test(stored) && linksIn(shown).length < linksIn(filterHtml(stored, filter).html).length;
}

/**
 * Puts markup that the filter kept out of a file, such as an `<iframe>`, back into the edited HTML where its
 * place is still clear. All restored markup comes from `stored`, so a file cannot use this to get past the
 * filter. `shown` is the HTML that the file had before the edit.
 */
export function restoreFilteredMarkup(
  stored: string,
  edited: string,
  filter: HtmlFilter,
  shown?: string,
): string {
  // The parser would turn server code such as `<?php` into a comment.
  if (stored.includes("<?")) return edited;
  try {
    const options = { dropIframes: shown !== undefined && lacksIframeLinks(stored, shown, filter) };
    const body = serialiseHtml(restoreChildren(parseBody(stored), parseBody(edited), filter, options));
    return body !== edited && isSourceOf(body, edited, filter) ? body : edited;
  } catch (error) {
    // The combined markup is over a size or depth limit.
    if (error instanceof OffprintError) return edited;
    throw error;
  }
}
