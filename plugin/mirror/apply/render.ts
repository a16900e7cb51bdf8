import type { Node } from "../../core/index.ts";
import {
  type FieldSerialisers,
  isUploadPath,
  relativeLink,
  resolveFileLink,
  resolveSiteLink,
  siteUrlOfFile,
  writePage,
} from "../../format/index.ts";
import { linksIn, rewriteLinks } from "../../html/index.ts";
import type { TypedSource } from "../archive/sidecars.ts";
import type { LinkedFiles } from "../ledger/link-index.ts";
import { addLinkedFile } from "../scan/site-links.ts";

interface RenderedFile {
  text: string;
  /** Present if reading the file would not give the body back as it was typed. */
  source?: TypedSource;
  links: LinkedFiles;
}

export function* pathsLinkedFrom(nodes: Node[]): Generator<string> {
  for (const { html, alias } of nodes) {
    for (const url of linksIn(html)) {
      const target = resolveSiteLink(url, alias);
      if (target) yield target.path;
    }
  }
}

/** Renders a node as the text of `file`. `files` maps the site paths that it links to onto their files. */
export function renderNodeFile(
  node: Node,
  { file, extraHead = [] }: { file: string; extraHead?: string[] },
  files: Map<string, string>,
  serialisers?: FieldSerialisers,
): RenderedFile {
  const links: LinkedFiles = new Map();
  const written = new Map<string, string>();
  let roundTrips =
    node.body === node.html && (node.format === "filtered_html" || node.format === "full_html");
  const html = rewriteLinks(node.html, (url) => {
    const target = resolveSiteLink(url, node.alias);
    if (!target) return url;
    const to = files.get(target.path) ?? (isUploadPath(target.path) ? target.path : undefined);
    const fileUrl = to === undefined ? url : relativeLink(file, to) + target.suffix;
    const back = to === undefined ? resolveFileLink(url, file) : { path: to, suffix: target.suffix };
    if (back && siteUrlOfFile(back) !== url) roundTrips = false;
    if (fileUrl !== url) written.set(url, fileUrl);
    addLinkedFile(links, target.path, back?.path);
    return fileUrl;
  });
  const text = writePage({ ...node, html, extraHead }, { serialisers });
  if (roundTrips) return { text, links };
  return {
    text,
    links,
    source: { format: node.format, body: node.body, html: node.html, links: [...written] },
  };
}
