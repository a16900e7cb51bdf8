import { OffprintError } from "../../core/index.ts";
import {
  type ChildNode,
  childContainer,
  createText,
  filterHtml,
  type HtmlFilter,
  htmlFingerprint,
  isBlank,
  isElement,
  isText,
  type ParentNode,
  parseBody,
  serialiseHtml,
} from "../../html/index.ts";
import { alignMarkup, markupWithoutSpace } from "./align-markup.ts";
import { cloneWithChildren, filterMarkup } from "./filtered-markup.ts";

/** Text is split into words, since an element that the filter dropped may have stood between any two. */
function tokenise(nodes: ChildNode[]): ChildNode[] {
  return nodes.flatMap((node): ChildNode[] =>
    isText(node) ? (node.value.match(/[ \t\n]+|[^ \t\n]+/g) ?? []).map(createText) : [node],
  );
}

function isNotBlank(node: ChildNode): boolean {
  return !isText(node) || !isBlank(node.value);
}

function restoreChildren(stored: ParentNode, edited: ParentNode, filter: HtmlFilter): ChildNode[] {
  const storedTokens = tokenise(stored.childNodes).map((node) => {
    const { nodes, dropped } = isText(node) ? { nodes: [node], dropped: [] } : filterMarkup(node, filter);
    return { node, hasFiltered: dropped.length > 0, shown: tokenise(nodes).filter(isNotBlank) };
  });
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
    const isTagShown = isElement(node) && filterMarkup(cloneWithChildren(node, []), filter).nodes.length > 0;
    if (isTagShown && isElement(match)) {
      slots[from] = [
        cloneWithChildren(node, restoreChildren(childContainer(node), childContainer(match), filter)),
      ];
    } else if (shown.every(isUnchanged)) {
      // The filter kept only the tags' content, so they are restored only if that content is unchanged.
      slots.fill([], from, to + 1)[from] = [node];
    }
  }
  return inserts.flatMap((nodes, at) => [...nodes, ...(slots[at] ?? [])]);
}

/**
 * Puts markup that the filter kept out of a file, such as an `<iframe>`, back into the edited HTML where its
 * place is still clear. All restored markup comes from `stored`, so a file cannot use this to get past the
 * filter.
 */
export function restoreFilteredMarkup(stored: string, edited: string, filter: HtmlFilter): string {
  // The parser would turn server code such as `<?php` into a comment.
  if (stored.includes("<?")) return edited;
  try {
    const body = serialiseHtml(restoreChildren(parseBody(stored), parseBody(edited), filter));
    if (body === edited) return edited;
    // Markup that changes when parsed again could hide script (mutation XSS), so it is not stored.
    if (serialiseHtml(parseBody(body).childNodes) !== body) return edited;
    return htmlFingerprint(filterHtml(body, filter).html) === htmlFingerprint(edited) ? body : edited;
  } catch (error) {
    // The combined markup is over a size or depth limit.
    if (error instanceof OffprintError) return edited;
    throw error;
  }
}
