import { OffprintError } from "../../core/index.ts";
import {
  type ChildNode,
  createText,
  type Filter,
  filterHtml,
  fingerprint,
  holderOf,
  isBlank,
  isElement,
  isText,
  parseBody,
  serialise,
} from "../../html/index.ts";
import { align, keyOf } from "./align.ts";
import { shownOf, withChildren } from "./unseen.ts";

/** Text is split into words, since an element that the filter dropped may have stood between any two. */
function atomsOf(nodes: ChildNode[]): ChildNode[] {
  return nodes.flatMap((node): ChildNode[] =>
    isText(node) ? (node.value.match(/[ \t\n]+|[^ \t\n]+/g) ?? []).map(createText) : [node],
  );
}

function isSolid(node: ChildNode): boolean {
  return !isText(node) || !isBlank(node.value);
}

function graftNodes(stored: ChildNode[], edited: ChildNode[], filter: Filter): ChildNode[] {
  const olds = atomsOf(stored).map((node) => {
    const { nodes, dropped } = isText(node) ? { nodes: [node], dropped: [] } : shownOf(node, filter);
    return { node, hides: dropped.length > 0, shown: atomsOf(nodes).filter(isSolid) };
  });
  const atoms = atomsOf(edited);
  const solid = atoms.filter(isSolid);
  const positions = atoms.flatMap((atom, at) => (isSolid(atom) ? at : []));
  const fates = align(
    olds.flatMap(({ shown }) => shown),
    solid,
  );
  const slots = atoms.map((atom) => [atom]);
  /** The restored nodes to insert before each token, and after the last. */
  const inserts = Array.from({ length: atoms.length + 1 }, (): ChildNode[] => []);
  let [next, spaced] = [0, false];
  for (const { node, hides, shown } of olds) {
    const start = next;
    next += shown.length;
    spaced = shown.length === 0 && (spaced || !isSolid(node));
    if (!hides) continue;
    if (shown.length === 0) {
      const place = fates[start]?.place ?? solid.length;
      // The restored node stays on the same side of the white space between its neighbours.
      inserts[spaced ? (positions[place] ?? atoms.length) : (positions[place - 1] ?? -1) + 1]?.push(node);
      continue;
    }
    const first = fates[start]?.heir ?? -1;
    const [heir, from, to] = [solid[first], positions[first], positions[first + shown.length - 1]];
    if (!heir || from === undefined || to === undefined) continue;
    if (isElement(node) && isElement(heir) && shownOf(withChildren(node, []), filter).nodes.length > 0) {
      slots[from] = [
        withChildren(node, graftNodes(holderOf(node).childNodes, holderOf(heir).childNodes, filter)),
      ];
    } else if (
      shown.every(
        (atom, n) => fates[start + n]?.heir === first + n && keyOf(atom) === keyOf(solid[first + n] ?? heir),
      )
    ) {
      // The filter removed the tags and kept their content. They are restored only if that content is
      // unchanged.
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
export function graft(stored: string, edited: string, filter: Filter): string {
  // The parser would turn server code such as `<?php` into a comment.
  if (stored.includes("<?")) return edited;
  try {
    const body = serialise(graftNodes(parseBody(stored).childNodes, parseBody(edited).childNodes, filter));
    if (body === edited) return edited;
    // Markup that changes when parsed again could hide script (mutation XSS), so it is not stored.
    const isStable = serialise(parseBody(body).childNodes) === body;
    return isStable && fingerprint(filterHtml(body, filter).html) === fingerprint(edited) ? body : edited;
  } catch (error) {
    // The combined markup is over a size or depth limit.
    if (error instanceof OffprintError) return edited;
    throw error;
  }
}
