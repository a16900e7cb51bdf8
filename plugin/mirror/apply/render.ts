import { hashOf, type Node } from "../../core/index.ts";
import {
  type FieldSerialisers,
  isUploadPath,
  relativeLink,
  resolveFileLink,
  resolveSiteLink,
  serialiseNodeFile,
  siteUrlOfFile,
} from "../../format/index.ts";
import { rewriteLinks } from "../../html/index.ts";
import type { TypedSource } from "../archive/sidecars.ts";
import type { LinkedFilesByPath } from "../ledger/link-index.ts";
import { addLinkedFile } from "../scan/site-links.ts";

/** A node's file, ready to write. */
export interface RenderedFile {
  path: string;
  bytes: Buffer;
  hash: string;
  /** Present if reading the file would not give the body back as it was typed. */
  source?: TypedSource;
  links: LinkedFilesByPath;
  extraHead?: string[];
}

/** Renders a node as the file at `path`. `files` maps the site paths that it links to onto their files. */
export function renderNodeFile(
  node: Node,
  { path, extraHead }: Pick<RenderedFile, "path" | "extraHead">,
  files: Map<string, string>,
  serialisers?: FieldSerialisers,
): RenderedFile {
  const links: LinkedFilesByPath = new Map();
  const written = new Map<string, string>();
  const { format, body } = node;
  let roundTrips = body === node.html && (format === "filtered_html" || format === "full_html");
  const html = rewriteLinks(node.html, (url) => {
    const target = resolveSiteLink(url, node.alias);
    if (!target) return url;
    const to = files.get(target.path) ?? (isUploadPath(target.path) ? target.path : undefined);
    const fileUrl = to === undefined ? url : relativeLink(path, to) + target.suffix;
    const back = to === undefined ? resolveFileLink(url, path) : { path: to, suffix: target.suffix };
    if (back && siteUrlOfFile(back) !== url) roundTrips = false;
    if (fileUrl !== url) written.set(url, fileUrl);
    addLinkedFile(links, target.path, back?.path);
    return fileUrl;
  });
  const bytes = Buffer.from(
    serialiseNodeFile({ ...node, html, extraHead: extraHead ?? [] }, { serialisers, file: path }),
  );
  const source = roundTrips ? undefined : { format, body, html: node.html, links: [...written] };
  return { path, bytes, hash: hashOf(bytes), source, links, extraHead };
}
