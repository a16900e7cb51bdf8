import {
  changedRegions,
  type HtmlComparisonKeyOf,
  joinBlocks,
  type MergeSide,
  mergeRegion,
  sharedWrapper,
} from "./merge-blocks.ts";
import { parseBody } from "./parse.ts";
import type { ChildNode } from "./tree.ts";

type Versions<Value> = Record<"base" | MergeSide, Value>;

function clashesAmong(
  nodes: Versions<ChildNode[]>,
  keyOf: HtmlComparisonKeyOf,
  isMerged: boolean,
): Versions<string>[] {
  return changedRegions(nodes, keyOf).regions.flatMap(({ sides, isOneSided }) => {
    const [base, cms, file] = [joinBlocks(sides.base), joinBlocks(sides.cms), joinBlocks(sides.file)];
    const isClash = isMerged
      ? !isOneSided && mergeRegion(sides, "cms", keyOf).overlap
      : keyOf(cms) !== keyOf(file);
    if (!isClash) return [];
    const wrapper = sharedWrapper(sides);
    const inner = wrapper ? clashesAmong(wrapper.children, wrapper.keyInside(keyOf), isMerged) : [];
    return inner.length > 0 ? inner : { base, cms, file };
  });
}

/**
 * The three versions of each paragraph, item or cell that both sides changed in their own way. Unless the bodies
 * were merged, one side is taken whole, and so every block in which the two differ counts.
 */
export function clashingBlocks(
  bodies: Versions<string>,
  keyOf: HtmlComparisonKeyOf,
  isMerged: boolean,
): Versions<string>[] {
  const nodes = (html: string): ChildNode[] => parseBody(html).childNodes;
  return clashesAmong(
    { base: nodes(bodies.base), cms: nodes(bodies.cms), file: nodes(bodies.file) },
    keyOf,
    isMerged,
  );
}
