import { caseFoldedPath, resolveSiteLink, UPLOADS_FOLDER } from "../../plugin/format/index.ts";
import { linksIn } from "../../plugin/html/index.ts";
import type { Node, Sql } from "../../plugin/index.ts";
import { ownLinkHosts, type UploadLinkRow, writeUploadLinks } from "../database/index.ts";
import { withoutGatedBlocks } from "./gated-blocks.ts";

export type UploadLink = {
  /** Below `files/`, as `caseFoldedPath` spells it, since some file systems ignore letter case. */
  path: string;
  /** The host that a full address names. Empty for a link within the site. */
  host: string;
};

type LinkingNode = Pick<Node, "id" | "alias" | "body" | "html" | "fields">;

/** A host name in lower case and without `www.`, for comparing. */
export function normaliseHostName(host: string): string {
  return host.toLowerCase().replace(/^www\./, "");
}

/** `hosts` are the site's own, as `normaliseHostName` spells them. */
export function isLinkToOwnSite({ host }: UploadLink, hosts: string[]): boolean {
  return ownLinkHosts(hosts).includes(host);
}

function uploadLink(url: string, alias: string | null): UploadLink | [] {
  const [, host = "", rest = url] = /^\s*(?:https?:)?\/\/([^/?#]+)(\/.*)$/is.exec(url) ?? [];
  const path = resolveSiteLink(rest, alias)?.path;
  if (!path?.startsWith(`${UPLOADS_FOLDER}/`)) return [];
  return { path: caseFoldedPath(path.slice(UPLOADS_FOLDER.length + 1)), host: normaliseHostName(host) };
}

const URL_START = String.raw`(?:(?:https?:)?//[^/\s"']+)?[./]{0,99}files/`;
/** In quotes, a file's name may hold spaces. Elsewhere an address ends at a space, less any punctuation before that. */
const URL_IN_TEXT = new RegExp(
  String.raw`(?<=["'<])${URL_START}[^"'<>\\\n]{1,999}\.[a-z]\w*(?=["'>])|` +
    String.raw`(?<=["'(<>,\s]|^)${URL_START}[^\s"'<>()\\]*[^\s"'<>()\\.,;:!]`,
  "g",
);

/** Finds links to uploads in any text: a field, a stylesheet, a script, Markdown. */
export function uploadLinksInText(text: string): UploadLink[] {
  // The pattern is slow, and most texts name no upload.
  if (!text.includes("files/")) return [];
  return (text.match(URL_IN_TEXT) ?? []).flatMap((url) => uploadLink(url, "index"));
}

/** The uploads that a visitor can reach from a node: by a link, a URL in its text or scripts, or a custom field. */
export function visibleUploadLinks({ alias, html: whole, fields }: Omit<LinkingNode, "id">): UploadLink[] {
  const inFields = uploadLinksInText(JSON.stringify(fields));
  // A page below files/ can reach an upload without naming that folder.
  if (!whole.includes(`${UPLOADS_FOLDER}/`) && !alias?.startsWith(`${UPLOADS_FOLDER}/`)) return inFields;
  const html = withoutGatedBlocks(whole);
  return [
    ...inFields,
    ...linksIn(html).flatMap((url) => uploadLink(url, alias)),
    ...(html.match(/<script\b.*?<\/script>| data-[\w-]+="[^"]*"/gs) ?? []).flatMap(uploadLinksInText),
    ...uploadLinksInText(html.replace(/<!--.*?-->|<[^>]*>/gs, " ")),
  ];
}

/** The uploads that a node names anywhere, also in a comment or in markup that the filter drops. */
function mentionedUploadLinks({ body }: LinkingNode): UploadLink[] {
  return body.includes(`${UPLOADS_FOLDER}/`) ? uploadLinksInText(body) : [];
}

/**
 * Records which uploads each node shows. The row of a link that has been taken out stays, with `shown` at 0.
 * Returns the ids of the nodes that have rows. Needs a transaction.
 */
export async function indexUploadLinks(
  sql: Sql,
  changes: { before?: LinkingNode; after: LinkingNode }[],
): Promise<number[]> {
  const rows = new Map<string, UploadLinkRow>();
  for (const { before, after } of changes) {
    const notShown = [
      ...(before ? [...visibleUploadLinks(before), ...mentionedUploadLinks(before)] : []),
      ...mentionedUploadLinks(after),
    ];
    for (const [shown, links] of [notShown, visibleUploadLinks(after)].entries()) {
      // A longer path names no file, and PostgreSQL could not index it.
      for (const link of links.filter(({ path, host }) => Buffer.byteLength(path + host) < 2000))
        rows.set(`${after.id} ${link.host} ${link.path}`, { ...link, node_id: after.id, shown });
    }
  }
  await writeUploadLinks(sql, [...rows.values()]);
  return [...new Set([...rows.values()].map(({ node_id }) => node_id))];
}
