// Walks a site as a visitor without scripts would: an old folder, a built folder, or a running server.
import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "parse5";
import { decodeHtml } from "../../dist/plugin/html/index.js";
import { textOf } from "../plugin/import/legacy/scoring.js";

const ORIGIN = "http://site.invalid";
const INDEXES = ["index.html", "index.htm", "index.shtml", "default.htm", "default.html"];
const BLOCK = /^(?:p|div|h[1-6]|li|t[dh]|d[td])$/;
const BLOCK_END = { nodeName: "#text", value: "¶" };
const MAX_REDIRECTS = 8;
export const PAGE_FILE = /\.s?html?$/i;

const isFile = (path) => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
const attribute = (node, name) => node.attrs?.find((each) => each.name === name)?.value;
const nodesIn = (node) => [node, ...(node.childNodes ?? []).flatMap(nodesIn)];

/** A path and query on the same site, or undefined. */
function resolveLink(href, base) {
  const url = href !== undefined && URL.canParse(href, ORIGIN + base) && new URL(href, ORIGIN + base);
  return url && url.origin === ORIGIN ? url.pathname + url.search : undefined;
}

function readPage(url, html) {
  const document = parse(html, { scriptingEnabled: false });
  const nodes = nodesIn(document);
  const urls = (tags, name) =>
    nodes.flatMap((node) => (tags.includes(node.nodeName) && resolveLink(attribute(node, name), url)) || []);
  const refresh = nodes.find((node) => /^refresh$/i.test(attribute(node, "http-equiv") ?? ""));
  // Only prose tells pages apart: menus move, and forms are left out with a flag.
  for (const node of nodes) if (node.nodeName === "form" || attribute(node, "href")) node.childNodes = [];
  // Blocks may change places, so no phrase runs from one into the next.
  for (const node of nodes)
    if (BLOCK.test(node.nodeName)) node.childNodes = [BLOCK_END, ...node.childNodes, BLOCK_END];
  return {
    url,
    text: textOf(nodes.find(({ nodeName }) => nodeName === "body") ?? { nodeName: "none" }),
    links: urls(["a", "area"], "href"),
    frames: urls(["frame", "iframe"], "src"),
    pictures: urls(["img"], "src"),
    redirect: resolveLink(refresh && /^0\s*;\s*url=(.+)/i.exec(attribute(refresh, "content"))?.[1], url),
    isNode: html.includes('<meta name="DC.identifier" content="urn:uuid:'),
  };
}

/** Adds redirects and a cache to `get`, which gives `{bytes}`, `{html}`, `{redirect}` or nothing for a URL. */
function siteFrom(get) {
  const cache = new Map();
  const load = async (url, hops) => {
    const found = await get(url);
    const page = found?.html === undefined ? found && { url, ...found } : readPage(url, found.html);
    return page?.redirect && hops < MAX_REDIRECTS ? open(page.redirect, hops + 1) : page;
  };
  const open = async (url, hops = 0) => {
    if (!cache.has(url)) cache.set(url, await load(url, hops));
    return cache.get(url);
  };
  return open;
}

function withIncludes(root, file, depth = 0) {
  return decodeHtml(readFileSync(file)).text.replace(/<!--\s*#include\s+\w+="([^"]+)"\s*-->/g, (_, path) => {
    const other = join(path.startsWith("/") ? root : dirname(file), path);
    return depth < MAX_REDIRECTS && other.startsWith(root) && isFile(other)
      ? withIncludes(root, other, depth + 1)
      : "";
  });
}

/** A folder as a plain file server shows it. */
export function folderSite(root) {
  return siteFrom((url) => {
    const path = url.replace(/\?.*/s, "");
    const name = Buffer.from(
      path.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(`0x${hex}`)),
      "latin1",
    );
    const file = join(root, name.toString().replaceAll("\0", ""));
    if (!isFile(file)) {
      const index = INDEXES.find(
        (each) => statSync(file, { throwIfNoEntry: false })?.isDirectory() && isFile(join(file, each)),
      );
      return index && { redirect: `${path.replace(/\/?$/, "/")}${index}` };
    }
    // A file has one URL, however a link spells it.
    const plain = name.toString().split("/").map(encodeURIComponent).join("/");
    if (plain !== url) return { redirect: plain };
    return PAGE_FILE.test(file) ? { html: withIncludes(root, file) } : { bytes: readFileSync(file) };
  });
}

export function serverSite(origin) {
  return siteFrom(async (url) => {
    const response = await fetch(origin + url, { redirect: "manual" });
    const bytes = Buffer.from(await response.arrayBuffer());
    const location = response.headers.get("location");
    if (location) return { redirect: resolveLink(location, url) };
    if (!response.ok) return undefined;
    return /html/.test(response.headers.get("content-type")) ? { html: decodeHtml(bytes).text } : { bytes };
  });
}

/** The pages that can be reached from `/`, by their URLs, with the clicks that each needs. Frames need none. */
export async function crawl(open, mayEnter = () => true) {
  const reached = new Map();
  const queue = [["/", 0]];
  while (queue.length > 0) {
    const [url, clicks] = queue.shift();
    const page = /^\/(?:admin|search)\b/.test(url) ? undefined : await open(url);
    if (!page?.links || reached.has(page.url) || (clicks > 0 && !mayEnter(page))) continue;
    reached.set(page.url, clicks);
    queue.unshift(...page.frames.map((frame) => [frame, clicks]));
    queue.push(...page.links.map((link) => [link, clicks + 1]));
  }
  return reached;
}
