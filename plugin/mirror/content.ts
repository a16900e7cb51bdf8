import { isDeepStrictEqual } from "node:util";
import type { Host, Node, NodeInput } from "../core/index.ts";
import { resolveSiteLink } from "../format/index.ts";
import { type HtmlComparisonKeyOf, htmlFingerprint, linksIn, rewriteLinks } from "../html/index.ts";

export const METADATA_KEYS = [
  "title",
  "alias",
  "type",
  "status",
  "author",
  "language",
  "description",
  "created",
] as const;
const BODY_KEYS = ["format", "body", "html"] as const;
const CONTENT_KEYS = [...METADATA_KEYS, "terms", "fields", ...BODY_KEYS] as const;

/** The parts of a node that people edit. */
export type NodeContent = Pick<Node, (typeof CONTENT_KEYS)[number] | "publishAt">;
export type NodeBody = Pick<Node, (typeof BODY_KEYS)[number]>;

export function pickNodeContent(node: NodeContent): NodeContent {
  const content = Object.fromEntries(CONTENT_KEYS.map((key) => [key, node[key]])) as NodeContent;
  if (node.publishAt) content.publishAt = node.publishAt;
  return content;
}

/** The save that gives `node` this content. It names `publishAt` only if one of them has it, so some hosts never see it. */
export function inputFromContent(content: NodeContent, node: Pick<Node, "uuid" | "publishAt">): NodeInput {
  return { ...(node.publishAt && { publishAt: null }), ...content, uuid: node.uuid };
}

/** A status and a schedule are one decision, and so are compared and merged together. */
export function pickVisibility({ status, publishAt }: NodeContent): Pick<Node, "status" | "publishAt"> {
  return publishAt ? { status, publishAt } : { status };
}

/** `content` with the status and the schedule of `other`. */
export function withVisibilityOf(
  other: NodeContent,
  { publishAt: _own, ...content }: NodeContent,
): NodeContent {
  return { ...content, ...pickVisibility(other) };
}

export function pickBody({ format, body, html }: NodeBody): NodeBody {
  return { format, body, html };
}

function termSets({ terms }: NodeContent): Map<string, Set<string>> {
  return new Map(Object.entries(terms).map(([vocabulary, names]) => [vocabulary, new Set(names)]));
}

/** The names of the parts that differ. The order of terms and fields does not count. */
export function differingParts(one: NodeContent, other: NodeContent): string[] {
  return [
    ...METADATA_KEYS.filter((key) => one[key] !== other[key]),
    ...((one.publishAt ?? null) === (other.publishAt ?? null) ? [] : ["publishAt"]),
    ...(isDeepStrictEqual(termSets(one), termSets(other)) ? [] : ["terms"]),
    ...(isDeepStrictEqual(one.fields, other.fields) ? [] : ["fields"]),
    ...(BODY_KEYS.every((key) => one[key] === other[key]) ? [] : ["body"]),
  ];
}

export function sameContent(one: NodeContent, other: NodeContent): boolean {
  return differingParts(one, other).length === 0;
}

export function linkedSitePaths(html: string, alias: string | null): string[] {
  return linksIn(html).flatMap((url) => resolveSiteLink(url, alias)?.path ?? []);
}

/**
 * Makes a function that gives equal keys for HTML that means the same, whatever its layout and whichever of a
 * node's paths its links use. It works on `bodies`, of the node at `alias`, and on any part of them.
 */
export async function createHtmlComparisonKey(
  host: Pick<Host, "locate">,
  alias: string | null,
  bodies: { html: string }[],
): Promise<HtmlComparisonKeyOf> {
  const paths = bodies.flatMap(({ html }) => linkedSitePaths(html, alias));
  const nodes = await host.locate([...new Set(paths)]);
  const identity = (url: string): string => {
    const target = resolveSiteLink(url, alias);
    return target ? `/${nodes.get(target.path)?.uuid ?? target.path}${target.suffix}` : url;
  };
  return (html) => htmlFingerprint(rewriteLinks(html, identity));
}
