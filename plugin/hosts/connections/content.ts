/** Converts and compares the content of posts and nodes. */
import type { Node, NodeInput } from "../../core/index.ts";
import { htmlOf, toXmlSafeLine } from "../../html/index.ts";
import { differingParts, type NodeContent, pickNodeContent } from "../../mirror/index.ts";
import { cleanNodeInput } from "../nodes/node-input.ts";
import { aliasFromSlug, isBelowPrefix, standsForAlias } from "./alias.ts";
import { contentHash } from "./content-hash.ts";
import { LINK_FIELD, type RemoteLink, remoteLinkOf } from "./link.ts";
import type { LocalContent, RemoteContent, RemotePost } from "./remote.ts";
import type { ConnectionRun, NodeVersion } from "./run.ts";

function omit(fields: Node["fields"], names: string[]): Node["fields"] {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => !names.includes(name)));
}

/** A schedule is left out too. It is this site's own, and the post hears of it when the node is published. */
export function withoutLink({ publishAt: _publishAt, ...content }: NodeContent): NodeContent {
  return { ...pickNodeContent(content), fields: omit(content.fields, [LINK_FIELD]) };
}

/** The parts that a person changed. The HTML alone changes when a token in the body is refreshed. */
export function editedParts(base: NodeContent, content: NodeContent): string[] {
  return differingParts(withoutLink(base), { ...withoutLink(content), html: base.html });
}

export function wantedAlias({ alias }: RemoteContent, prefix: string): string | null {
  return aliasFromSlug(alias ?? "", prefix);
}

/** Throws an OffprintError if no node can hold the post. */
function cleanContent(content: RemoteContent): NodeInput {
  return cleanNodeInput({ ...content, alias: null, title: content.title.trim() || "Untitled" });
}

/** Whether a post still has the date, the title or the address of a node. If not, it may be another with the same key. */
export function resembles({ content }: RemotePost, node: NodeContent, prefix: string): boolean {
  if (Date.parse(content.created) === Date.parse(node.created) || toXmlSafeLine(content.title) === node.title)
    return true;
  return node.alias !== null && standsForAlias(node.alias, wantedAlias(content, prefix));
}

export function oneWayReason({ remote }: ConnectionRun, post: RemotePost): string | undefined {
  return remote.writer ? post.oneWay : (remote.oneWay ?? "the connection only reads");
}

/** The parts of a node that its post has no place for. */
function unheldParts({ holds, content }: RemotePost, node: NodeContent | undefined): Partial<RemoteContent> {
  if (!holds || !node) return {};
  const terms = Object.entries(node.terms).filter(([vocabulary]) => !holds.vocabularies.includes(vocabulary));
  return {
    terms: { ...Object.fromEntries(terms), ...content.terms },
    ...(!holds.description && { description: node.description }),
    ...(!holds.author && { author: node.author }),
  };
}

/** The save that makes a node hold a post. Custom fields that `earlier` did not have from the post stay. */
export function inputFromPost(
  run: ConnectionRun,
  post: RemotePost,
  { uuid, alias }: Pick<Node, "uuid" | "alias">,
  earlier?: NodeVersion,
): NodeInput {
  const content = cleanContent({ ...post.content, ...unheldParts(post, earlier) });
  const fromPost = omit(content.fields ?? {}, [LINK_FIELD]);
  const names = Object.keys(fromPost);
  const formerNames = (earlier && remoteLinkOf(earlier)?.fields) ?? [];
  const fields = { ...omit(earlier?.fields ?? {}, [LINK_FIELD, ...formerNames, ...names]), ...fromPost };
  const oneWay = oneWayReason(run, post);
  const link: RemoteLink = {
    site: run.site,
    key: post.key,
    node: uuid,
    remote: post.hash,
    local: contentHash({ ...content, alias, fields }),
    fields: names.length > 0 ? names : undefined,
    restricted: post.restricted || undefined,
    oneWay,
  };
  return {
    ...content,
    uuid,
    alias,
    fields: { ...fields, [LINK_FIELD]: link },
    managedBy: oneWay ? `connection:${run.name}` : null,
    // A scheduled post may be dated years ahead.
    modified: Date.parse(post.modified ?? "") <= Date.now() ? post.modified : undefined,
  };
}

/** A version of a post as `node` would hold it, for a version that is not saved. */
export async function renderRemoteContent(content: RemoteContent, node: NodeContent, prefix: string) {
  const { html } = await htmlOf(content.body, content.format);
  return withoutLink({ ...node, ...cleanContent(content), html, alias: wantedAlias(content, prefix) });
}

export function toLocalContent(content: NodeContent, prefix: string): LocalContent {
  const { alias } = content;
  const hasPrefix = prefix !== "" && isBelowPrefix(alias, prefix);
  return { ...withoutLink(content), alias: hasPrefix && alias ? alias.slice(prefix.length + 1) : alias };
}

/** The words of a body without its markup, which a CMS may rewrite as it saves. */
export function wordsOf({ html }: Pick<Node, "html">): string {
  return html.replace(/<!--.*?-->|<[^<>]*>|&nbsp;|\s+/gs, "");
}
