import { insertRows } from "../../plugin/core/index.ts";
import { fileKey, siteTarget, UPLOADS } from "../../plugin/format/index.ts";
import type { Node, Sql } from "../../plugin/index.ts";
import { linksIn } from "../../plugin/mirror/index.ts";
import { withoutGatedBlocks } from "./gated-blocks.ts";

/** A link to an upload. */
export type UploadLink = {
  /** Below `files/`, as `fileKey` spells it, since some file systems ignore letter case. */
  path: string;
  /** The host that a full address names. Empty for a link within the site. */
  host: string;
};

export type Linker = Pick<Node, "id" | "alias" | "body" | "html" | "fields">;

/** A site is the same with and without `www.` */
export function siteHost(host: string): string {
  return host.toLowerCase().replace(/^www\./, "");
}

function uploadLink(url: string, alias: string | null): UploadLink | [] {
  const [, host = "", rest = url] = /^\s*(?:https?:)?\/\/([^/?#]+)(\/.*)$/is.exec(url) ?? [];
  const path = siteTarget(rest, alias)?.path;
  if (!path?.startsWith(`${UPLOADS}/`)) return [];
  return { path: fileKey(path.slice(UPLOADS.length + 1)), host: siteHost(host) };
}

const START = String.raw`(?:(?:https?:)?//[^/\s"']+)?[./]{0,99}files/`;
/** In quotes, a file's name may hold spaces. Elsewhere an address ends at a space, less any punctuation before that. */
const ADDRESS_IN_TEXT = new RegExp(
  String.raw`(?<=["'<])${START}[^"'<>\\\n]{1,999}\.[a-z]\w*(?=["'>])|` +
    String.raw`(?<=["'(<>,\s]|^)${START}[^\s"'<>()\\]*[^\s"'<>()\\.,;:!]`,
  "g",
);

/** Addresses in any text: a field, a stylesheet, a script, Markdown. */
export function uploadLinksInText(text: string): UploadLink[] {
  return (text.match(ADDRESS_IN_TEXT) ?? []).flatMap((url) => uploadLink(url, "index"));
}

/** The uploads that a visitor's browser is led to: by a link, an address in the text, a script, or a field for the theme. */
export function shownUploadLinksOf({ alias, html: whole, fields }: Omit<Linker, "id">): UploadLink[] {
  const inFields = uploadLinksInText(JSON.stringify(fields));
  // A page below files/ can reach an upload without naming that folder.
  if (!whole.includes(`${UPLOADS}/`) && !alias?.startsWith(`${UPLOADS}/`)) return inFields;
  const html = withoutGatedBlocks(whole);
  return [
    ...inFields,
    ...linksIn(html).flatMap((url) => uploadLink(url, alias)),
    ...(html.match(/<script\b.*?<\/script>| data-[\w-]+="[^"]*"/gs) ?? []).flatMap(uploadLinksInText),
    ...uploadLinksInText(html.replace(/<!--.*?-->|<[^>]*>/gs, " ")),
  ];
}

/** The uploads that a node names anywhere, also in a comment or in markup that the filter drops. */
function namedUploadsOf({ body }: Linker): UploadLink[] {
  return body.includes(`${UPLOADS}/`) ? uploadLinksInText(body) : [];
}

/**
 * Records which uploads each node shows. The row of a link that has been taken out stays, with `shown` at 0.
 * Gives the ids of the nodes that have rows. Needs a transaction.
 */
export async function indexUploadLinks(
  sql: Sql,
  changes: { before?: Linker; after: Linker }[],
): Promise<number[]> {
  const rows = new Map<string, UploadLink & { node_id: number; shown: number }>();
  for (const { before, after } of changes) {
    const others = [
      ...(before ? [...shownUploadLinksOf(before), ...namedUploadsOf(before)] : []),
      ...namedUploadsOf(after),
    ];
    for (const [shown, links] of [others, shownUploadLinksOf(after)].entries()) {
      // A longer path names no file, and PostgreSQL could not index it.
      for (const link of links.filter(({ path, host }) => Buffer.byteLength(path + host) < 2000))
        rows.set(`${after.id} ${link.host} ${link.path}`, { ...link, node_id: after.id, shown });
    }
  }
  await insertRows(sql, "upload_links", [...rows.values()], "path, host, node_id");
  return [...new Set([...rows.values()].map(({ node_id }) => node_id))];
}

const IS_PUBLIC = "l.shown = 1 AND n.trashed + 0 = 0 AND n.status || '' = 'published'";

/** Whether a published node shows the upload, or only others use it or once did. `hosts` are the site's own. */
export async function useOfUpload(
  sql: Sql,
  path: string,
  hosts: string[],
): Promise<"public" | "private" | undefined> {
  const links =
    "SELECT 1 FROM upload_links l CROSS JOIN nodes n WHERE l.path = ? AND l.host IN (?) AND n.id = l.node_id";
  const values = [fileKey(path), ["", ...hosts]];
  if ((await sql.query(`${links} AND ${IS_PUBLIC} LIMIT 1`, values)).length > 0) return "public";
  return (await sql.query(`${links} LIMIT 1`, values)).length > 0 ? "private" : undefined;
}

/** The uploads that these nodes, or any, use without showing them to visitors, or have stopped using. */
export async function privatelyUsedUploads(sql: Sql, hosts: string[], ids?: number[]): Promise<string[]> {
  const rows = await sql.query<{ path: string }>(
    `SELECT DISTINCT l.path FROM upload_links l CROSS JOIN nodes n
     WHERE ${ids ? "l.node_id IN (?) AND" : ""} l.host || '' IN (?) AND n.id = l.node_id AND NOT (${IS_PUBLIC})`,
    [...(ids ? [ids] : []), ["", ...hosts]],
  );
  return rows.map(({ path }) => path);
}
