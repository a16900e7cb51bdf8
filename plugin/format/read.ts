import { OffprintError } from "../core/index.ts";
import {
  attributeOf,
  type ChildNode,
  type Element,
  fastParseFile,
  filterHtmlTree,
  isElement,
  isSafeForJsdom,
  parseDocument,
  parseWithJsdom,
  toXmlSafeLine,
  unwrapCdataSections,
} from "../html/index.ts";
import { availableTime, withoutAvailable } from "./available.ts";
import { removeStrayHeadElements, removeTitleAndContentDiv } from "./body.ts";
import type { FieldSerialisers } from "./fields.ts";
import { decodeArchiveFile, emptyFileError, halfSavedError, prepareForParsing } from "./file-text.ts";
import { readHtmlHead } from "./head.ts";
import { cleanLibreOfficeBody } from "./libreoffice.ts";
import { metadataFromHtmlHead } from "./metadata.ts";
import type { ParsedPage } from "./page.ts";

interface ReadOptions {
  /** Both give the same page. parse5, which is jsdom's own parser, is for reading files in bulk. */
  parser?: "jsdom" | "parse5";
  serialisers?: FieldSerialisers;
  /** The zone of a scheduled time that names none. Default: UTC. */
  timeZone?: string;
}

const elementNamed = (nodes: ChildNode[], name: string) =>
  nodes.filter(isElement).find((element) => element.tagName === name);

/** The `html` element of a file. One parser runs: parse5 stands in for jsdom where that is not known to be safe. */
async function parseFile(html: string, parser: ReadOptions["parser"]): Promise<Element | undefined> {
  const useJsdom = parser !== "parse5" && isSafeForJsdom(html);
  return elementNamed(useJsdom ? await parseWithJsdom(html) : parseDocument(html).childNodes, "html");
}

/** Reads a file, however it was saved. Throws an OffprintError whose message does not name the file. */
export async function parseNodeFile(bytes: Uint8Array, options: ReadOptions = {}): Promise<ParsedPage> {
  const { text, notes } = decodeArchiveFile(bytes);
  const simple = options.parser === "parse5" ? fastParseFile(text) : undefined;
  const source = simple ? { html: text, closed: true, hasOpenDiv: false } : prepareForParsing(text, notes);
  const root = simple ?? (await parseFile(source.html, options.parser));
  const body = root && elementNamed(root.childNodes, "body");
  if (!root || !body) {
    const remedy = "Import the pages that it shows.";
    throw new OffprintError("frameset", `it is a frameset, with no content of its own. ${remedy}`);
  }
  if (/<s(?:cript|tyle)/i.test(text)) unwrapCdataSections(root);

  const headNodes = elementNamed(root.childNodes, "head")?.childNodes ?? [];
  const head = readHtmlHead([...headNodes, ...removeStrayHeadElements(body)], options.serialisers ?? {});
  if (head.savedByLibreOffice) cleanLibreOfficeBody(body);
  const dc = toXmlSafeLine(head.values.get("title")?.content ?? "");
  const { h1, hasContentDiv } = removeTitleAndContentDiv(body, [head.title, dc], head.hasOffprintMeta);
  const { html, dropped } = filterHtmlTree(body.childNodes, "full_html");
  const titles = Object.fromEntries(
    Object.entries({ h1, title: head.title, dc }).filter(([, title]) => title),
  );

  // HTML may leave out its last end tags, but XHTML may not, and neither may leave out a `</div>`.
  const mustClose =
    attributeOf(root, "xmlns") !== undefined || (hasContentDiv ? source.hasOpenDiv : head.hasOffprintMeta);
  const isBlank = !h1 && html === "";
  if (!source.closed && (mustClose || isBlank)) throw halfSavedError("the file ends before </html>");
  if (isBlank && !hasContentDiv) throw emptyFileError();

  if (dropped.length > 0) notes.push(`XHTML cannot hold these as they were: ${dropped.join(", ")}.`);
  const metadata = metadataFromHtmlHead(head, attributeOf(root, "lang") ?? attributeOf(root, "xml:lang"));
  const page = { titles, html, ...metadata, extraHead: head.extra, closed: source.closed, notes };
  const publishAt = head.values.has("scheduled") && availableTime(head.extra, options.timeZone ?? "UTC");
  return publishAt ? { ...page, publishAt, extraHead: withoutAvailable(head.extra) } : page;
}
