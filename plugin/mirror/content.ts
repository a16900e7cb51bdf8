import { isDeepStrictEqual } from "node:util";
import type { Host, Node } from "../core/index.ts";
import { siteTarget } from "../format/index.ts";
import { fingerprint, type KeyOf, rewriteLinks } from "../html/index.ts";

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

/** The parts of a node that people edit. */
export type NodeContent = Pick<
  Node,
  (typeof METADATA_KEYS)[number] | "terms" | "fields" | "format" | "body" | "html"
>;
export type NodeBody = Pick<NodeContent, "format" | "body" | "html">;

export function contentOf(node: NodeContent): NodeContent {
  const { title, alias, type, status, author, language, description, created, terms, fields } = node;
  return {
    title,
    alias,
    type,
    status,
    author,
    language,
    description,
    created,
    terms,
    fields,
    ...pickBody(node),
  };
}

export function pickBody({ format, body, html }: NodeBody): NodeBody {
  return { format, body, html };
}

export function sameBody(one: NodeBody, other: NodeBody): boolean {
  return one.format === other.format && one.body === other.body && one.html === other.html;
}

function termSets({ terms }: NodeContent): Map<string, Set<string>> {
  return new Map(Object.entries(terms).map(([vocabulary, names]) => [vocabulary, new Set(names)]));
}

/** The names of the parts that differ. The order of terms and fields does not count. */
export function differingParts(one: NodeContent, other: NodeContent): string[] {
  return [
    ...METADATA_KEYS.filter((key) => one[key] !== other[key]),
    ...(isDeepStrictEqual(termSets(one), termSets(other)) ? [] : ["terms"]),
    ...(isDeepStrictEqual(one.fields, other.fields) ? [] : ["fields"]),
    ...(sameBody(one, other) ? [] : ["body"]),
  ];
}

export function sameContent(one: NodeContent, other: NodeContent): boolean {
  return differingParts(one, other).length === 0;
}

/** Every URL in canonical HTML. */
export function linksIn(html: string): string[] {
  const urls: string[] = [];
  rewriteLinks(html, (url) => {
    urls.push(url);
    return url;
  });
  return urls;
}

/** A `KeyOf` for these bodies of the node at `alias`, and for any part of them. */
export async function comparisonKeyFor(
  host: Pick<Host, "locate">,
  alias: string | null,
  bodies: string[],
): Promise<KeyOf> {
  const paths = bodies.flatMap(linksIn).flatMap((url) => siteTarget(url, alias)?.path ?? []);
  const nodes = await host.locate([...new Set(paths)]);
  const identity = (url: string): string => {
    const target = siteTarget(url, alias);
    return target ? `/${nodes.get(target.path)?.uuid ?? target.path}${target.suffix}` : url;
  };
  return (html) => fingerprint(rewriteLinks(html, identity));
}
