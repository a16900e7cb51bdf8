import {
  fileKey,
  insertRows,
  linksIn,
  type Node,
  type Sql,
  siteTarget,
  UPLOADS,
} from "../../plugin/internal.ts";
import { withoutGatedBlocks } from "./gated-blocks.ts";

/** A link to an upload. */
export type UploadLink = {
  /** Below `files/`, as `fileKey` spells it, since some file systems ignore letter case. */
  path: string;
  /** The host that a full address names. Empty for a link within the site. */
  host: string;
};

export type Linker = Pick<Node, "id" | "alias" | "html" | "fields">;

function uploadLink(url: string, alias: string | null): UploadLink | [] {
  const [, host = "", rest = url] = /^\s*(?:https?:)?\/\/([^/?#]+)(\/.*)$/is.exec(url) ?? [];
  const path = siteTarget(rest, alias)?.path;
  if (!path?.startsWith(`${UPLOADS}/`)) return [];
  return { path: fileKey(path.slice(UPLOADS.length + 1)), host: host.toLowerCase() };
}

/** Addresses in text that is not HTML: a field, a stylesheet, a script. Each is quoted, or ends at a space. */
export function uploadLinksInText(text: string): UploadLink[] {
  const urls = text.match(/(?<=["'(\s]|^)(?:(?:https?:)?\/\/[^/\s"']+)?[./]{0,99}files\/[^"'<>\\\n]+/g) ?? [];
  return urls.flatMap((url) => [url, ...url.split(/[\s),]/)]).flatMap((url) => uploadLink(url, "index"));
}

/** The uploads that a node links to, or that its fields or scripts name for a theme or a browser to load. */
export function uploadLinksOf({ alias, html, fields }: Omit<Linker, "id">): UploadLink[] {
  // A page below files/ can reach an upload without naming that folder.
  const mayLink = html.includes(`${UPLOADS}/`) || alias?.startsWith(`${UPLOADS}/`);
  const scripts = (mayLink && html.match(/<script\b.*?<\/script>| data-[\w-]+="[^"]*"/gs)) || [];
  return [
    ...(mayLink ? linksIn(html) : []).flatMap((url) => uploadLink(url, alias)),
    ...[JSON.stringify(fields), ...scripts].flatMap(uploadLinksInText),
  ];
}

/** The same, less those that only members may see. */
export function shownUploadLinksOf(node: Omit<Linker, "id">): UploadLink[] {
  return uploadLinksOf({ ...node, html: withoutGatedBlocks(node.html) });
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
    const ever = [...(before ? uploadLinksOf(before) : []), ...uploadLinksOf(after)];
    if (ever.length === 0) continue;
    for (const [shown, links] of [ever, shownUploadLinksOf(after)].entries()) {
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
