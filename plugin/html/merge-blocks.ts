import { diffIndices } from "node-diff3";
import { parseBody } from "./parse.ts";
import { serialiseHtml } from "./serialise.ts";
import { trimSpace } from "./text.ts";
import { BLOCK_TAGS, type ChildNode, type Element, isElement } from "./tree.ts";

/** The two edited versions of a body. */
export type MergeSide = "cms" | "file";

/** Gives equal strings for HTML that differs only in formatting, or whose links use other paths to the same node. */
export type HtmlComparisonKeyOf = (html: string) => string;

interface Block {
  html: string;
  key: string;
  /** Absent for a run of inline content. */
  element?: Element;
}

/** One side's change: the base's blocks from `start` up to `end` become `blocks`. */
interface Hunk {
  side: MergeSide;
  start: number;
  end: number;
  blocks: Block[];
}

type Versions<Value> = Record<"base" | MergeSide, Value>;

interface MergedHtml {
  html: string;
  /** Whether both sides changed the same block, so that one change was left out. */
  overlap: boolean;
}

interface Wrapper {
  /** The start tags of the base, the CMS and the file. */
  tags: string[];
  close: string;
  children: Versions<ChildNode[]>;
  keyInside(keyOf: HtmlComparisonKeyOf): HtmlComparisonKeyOf;
}

/** Past this many pairs of blocks, a changed stretch is one hunk: finding a finer diff could take minutes. */
const MAX_DIFF_PAIRS = 100_000_000;

const isBlock = (node: ChildNode): node is Element => isElement(node) && BLOCK_TAGS.has(node.tagName);

/** The top-level blocks among `nodes`. A run of inline content is one block. */
export function splitMergeBlocks(nodes: readonly ChildNode[], keyOf: HtmlComparisonKeyOf): Block[] {
  const blocks: Omit<Block, "key">[] = [{ html: "" }];
  for (const node of nodes) {
    const html = serialiseHtml([node]);
    const run = blocks.at(-1);
    if (isBlock(node)) blocks.push({ html, element: node }, { html: "" });
    else if (run) run.html += html;
  }
  return blocks.flatMap(({ html: untrimmed, element }) => {
    const html = trimSpace(untrimmed);
    return html === "" ? [] : [{ html, element, key: keyOf(html) }];
  });
}

/** How many blocks two lists share at their start, and then at their end. */
function sharedEnds(one: Block[], other: Block[]): [first: number, last: number] {
  const most = Math.min(one.length, other.length);
  let [first, last] = [0, 0];
  while (first < most && one[first]?.key === other[first]?.key) first++;
  while (first + last < most && one.at(-1 - last)?.key === other.at(-1 - last)?.key) last++;
  return [first, last];
}

function diffBlocks(side: MergeSide, base: Block[], changed: Block[]): Hunk[] {
  const [first, last] = sharedEnds(base, changed);
  const before = base.slice(first, base.length - last);
  const after = changed.slice(first, changed.length - last);
  const keys = (blocks: Block[]): string[] => blocks.map(({ key }) => key);
  const ranges: { buffer1: [number, number]; buffer2: [number, number] }[] =
    before.length * after.length > MAX_DIFF_PAIRS
      ? [{ buffer1: [0, before.length], buffer2: [0, after.length] }]
      : diffIndices(keys(before), keys(after));
  return ranges.flatMap(({ buffer1: [offset, removed], buffer2: [from, added] }) => {
    const [start, blocks] = [first + offset, after.slice(from, from + added)];
    if (removed !== added) return [{ side, start, end: start + removed, blocks }];
    // Neighbouring paragraphs that were each edited are separate changes.
    return blocks.map((block, at) => ({ side, start: start + at, end: start + at + 1, blocks: [block] }));
  });
}

/** Groups the hunks that change the same blocks, or insert at the same place. Unlike in diff3, touching is not enough. */
function groupOverlapping(hunks: Hunk[]): { start: number; end: number; hunks: Hunk[] }[] {
  const regions: ReturnType<typeof groupOverlapping> = [];
  for (const hunk of hunks.sort((one, other) => one.start - other.start || one.end - other.end)) {
    const last = regions.at(-1);
    if (last && (hunk.start < last.end || hunk.end === last.start)) {
      last.hunks.push(hunk);
      last.end = Math.max(last.end, hunk.end);
    } else regions.push({ start: hunk.start, end: hunk.end, hunks: [hunk] });
  }
  return regions;
}

/** The list, table or other element with blocks inside that is all of each version, if there is one. */
export function sharedWrapper(versions: Versions<Block[]>): Wrapper | undefined {
  const [base, cms, file] = [versions.base, versions.cms, versions.file].map((blocks) =>
    blocks.length === 1 ? blocks[0]?.element : undefined,
  );
  if (!base || !cms || !file || cms.tagName !== base.tagName || file.tagName !== base.tagName)
    return undefined;
  if (base.tagName === "pre" || !base.childNodes.some(isBlock)) return undefined;
  const close = `</${base.tagName}>`;
  const tags = [base, cms, file].map((element) =>
    serialiseHtml([{ ...element, childNodes: [] }]).slice(0, -close.length),
  );
  // A row or an item means nothing outside its table or list, so it is compared inside one.
  const keyInside = (keyOf: HtmlComparisonKeyOf) => (html: string) => keyOf(`${tags[0]}${html}${close}`);
  return {
    tags,
    close,
    keyInside,
    children: { base: base.childNodes, cms: cms.childNodes, file: file.childNodes },
  };
}

/** Merges inside a list, table or wrapper that both sides changed. */
function mergeInside(
  versions: Versions<Block[]>,
  prefer: MergeSide,
  keyOf: HtmlComparisonKeyOf,
): MergedHtml | undefined {
  const wrapper = sharedWrapper(versions);
  if (!wrapper) return undefined;
  const [baseTag, cmsTag, fileTag] = wrapper.tags;
  const open = cmsTag !== baseTag && (fileTag === baseTag || prefer === "cms") ? cmsTag : fileTag;
  const inner = mergeNodes(wrapper.children, prefer, wrapper.keyInside(keyOf));
  const overlap = inner.overlap || new Set(wrapper.tags).size === 3;
  return { html: `${open}\n${inner.html}\n${wrapper.close}`, overlap };
}

export function mergeRegion(
  versions: Versions<Block[]>,
  prefer: MergeSide,
  keyOf: HtmlComparisonKeyOf,
): MergedHtml {
  const { base, cms, file } = versions;
  const [first, last] = sharedEnds(cms, file);
  const isAlike = first === cms.length && first === file.length;
  // If what both sides share is as long as the base, each side only added blocks, and both additions are kept.
  if (isAlike || first + last >= base.length) {
    return { html: joinBlocks([...cms.slice(0, cms.length - last), ...file.slice(first)]), overlap: false };
  }
  return mergeInside(versions, prefer, keyOf) ?? { html: joinBlocks(versions[prefer]), overlap: true };
}

export function joinBlocks(parts: { html: string }[]): string {
  return parts.flatMap(({ html }) => html || []).join("\n");
}

/** The base's blocks, and each stretch of them that was changed, with what each side made of it. */
export function changedRegions(versions: Versions<ChildNode[]>, keyOf: HtmlComparisonKeyOf) {
  const base = splitMergeBlocks(versions.base, keyOf);
  const hunks = (["cms", "file"] as const).flatMap((side) =>
    diffBlocks(side, base, splitMergeBlocks(versions[side], keyOf)),
  );
  const regions = groupOverlapping(hunks).map(({ start, end, hunks: changes }) => {
    const version = (side: MergeSide): Block[] => {
      let at = start;
      const blocks = changes.flatMap((hunk) => {
        if (hunk.side !== side) return [];
        const untouched = base.slice(at, hunk.start);
        at = hunk.end;
        return [...untouched, ...hunk.blocks];
      });
      return [...blocks, ...base.slice(at, end)];
    };
    const sides = { base: base.slice(start, end), cms: version("cms"), file: version("file") };
    return { start, end, sides, changes, isOneSided: changes.length === 1 };
  });
  return { base, regions };
}

function mergeNodes(
  versions: Versions<ChildNode[]>,
  prefer: MergeSide,
  keyOf: HtmlComparisonKeyOf,
): MergedHtml {
  const { base, regions } = changedRegions(versions, keyOf);
  const parts: MergedHtml[] = [];
  let done = 0;
  for (const { start, end, sides, changes, isOneSided } of regions) {
    parts.push({ html: joinBlocks(base.slice(done, start)), overlap: false });
    if (isOneSided) parts.push({ html: joinBlocks(changes[0]?.blocks ?? []), overlap: false });
    else parts.push(mergeRegion(sides, prefer, keyOf));
    done = end;
  }
  return { html: joinBlocks([...parts, ...base.slice(done)]), overlap: parts.some(({ overlap }) => overlap) };
}

/** Merges three bodies block by block, however their lines are broken. On overlap, `prefer` wins. */
export function mergeBlocks(
  bodies: Versions<string>,
  prefer: MergeSide,
  keyOf: HtmlComparisonKeyOf,
): MergedHtml {
  const nodes = (html: string): ChildNode[] => parseBody(html).childNodes;
  return mergeNodes(
    { base: nodes(bodies.base), cms: nodes(bodies.cms), file: nodes(bodies.file) },
    prefer,
    keyOf,
  );
}
