import { LIMITS, OffprintError } from "../core/index.ts";
import {
  attributeOf,
  cleanLine,
  cleanOfficeBody,
  createFragment,
  createText,
  decodeHtml,
  type Element,
  filterTree,
  isElement,
  isOfficeNoise,
  isSafeForJsdom,
  isTag,
  loadDomParser,
  namesOffice,
  type ParentNode,
  parseDocument,
  parsePlainFile,
  parseWithJsdom,
  textOf,
  unwrapCdata,
  walk,
} from "../html/index.ts";
import { takeFrame, takeStrayHead } from "./content.ts";
import type { FieldSerialisers } from "./fields.ts";
import { readHead } from "./head.ts";
import { readMetadata } from "./metadata.ts";
import type { Page } from "./page.ts";
import { checkConflictMarkers, prepareSource, unfinished } from "./source.ts";

export interface ReadOptions {
  /** Both give the same page. parse5, which is jsdom's own parser, is for reading files in bulk. */
  parser?: "jsdom" | "parse5";
  serialisers?: FieldSerialisers;
}

/** Loads jsdom ahead of the first edit. */
export async function preloadReader(): Promise<void> {
  await loadDomParser();
}

function empty(): OffprintError {
  return new OffprintError("empty", "the file is empty. Give it a title or some content, or delete it.");
}

function textOfFile(bytes: Uint8Array): { text: string; notes: string[] } {
  if (bytes.length > LIMITS.fileBytes) {
    throw new OffprintError(
      "too-large",
      `the file is larger than ${LIMITS.fileBytes / 2 ** 20} MB. Split it, or move embedded images into files.`,
    );
  }
  // Part of a byte-order mark.
  if (bytes.length < 3 && bytes.every((byte) => byte > 0x7f)) throw empty();
  const { text, encoding, note } = decodeHtml(bytes);
  if (!/[^\s\0]/.test(text)) throw empty();
  if (encoding.startsWith("UTF-16") && bytes.length % 2 === 1)
    throw unfinished("the file ends inside a character");
  // A crash can leave a file at its full length, with zeros where the data never arrived.
  if (text.endsWith("\0") || text.includes("\0\0\0\0"))
    throw unfinished("the file holds zero bytes in place of text");
  checkConflictMarkers(text);
  return { text, notes: note ? [note] : [] };
}

async function parsePage(html: string, parser: ReadOptions["parser"]): Promise<ParentNode> {
  return parser !== "parse5" && isSafeForJsdom(html) ? parseWithJsdom(html) : parseDocument(html);
}

function childNamed(parent: ParentNode | undefined, name: string): Element | undefined {
  return parent?.childNodes.filter(isElement).find((node) => node.tagName === name);
}

function unwrapCode(root: ParentNode): void {
  walk(root, (node) => {
    if (isElement(node) && (isTag(node, "script") || isTag(node, "style"))) {
      node.childNodes = [createText(unwrapCdata(textOf(node)))];
    }
  });
}

/** Reads a file, however it was saved. Throws an OffprintError whose message does not name the file. */
export async function readPage(bytes: Uint8Array, options: ReadOptions = {}): Promise<Page> {
  const { text, notes } = textOfFile(bytes);
  const plain = options.parser === "parse5" ? parsePlainFile(text) : undefined;
  const source = plain ? { html: text, closed: true, openDiv: false, notes: [] } : prepareSource(text);
  const root = plain ?? childNamed(await parsePage(source.html, options.parser), "html");
  const body = childNamed(root, "body");
  if (!root || !body) {
    throw new OffprintError(
      "frameset",
      "it is a frameset, with no content of its own. Import the pages that it shows.",
    );
  }
  if (/<s(?:cript|tyle)/i.test(text)) unwrapCode(root);

  const headNodes = [...(childNamed(root, "head")?.childNodes ?? []), ...takeStrayHead(body)];
  const fromOffice = headNodes.some(namesOffice);
  if (fromOffice) cleanOfficeBody(body);
  const head = readHead(
    fromOffice ? headNodes.filter((node) => !isOfficeNoise(node)) : headNodes,
    options.serialisers ?? {},
  );
  const dc = cleanLine(head.values.get("title")?.content ?? "");
  const { h1, wrapped } = takeFrame(body, [head.title, dc], head.ours);
  const { html, dropped } = filterTree(createFragment(body.childNodes), "full_html");
  const titles = Object.fromEntries(
    Object.entries({ h1, title: head.title, dc }).filter(([, title]) => title),
  );

  // HTML may leave out its last end tags, but XHTML may not, and neither may leave out a `</div>`.
  const mustClose = attributeOf(root, "xmlns") !== undefined || (wrapped ? source.openDiv : head.ours);
  const bare = !h1 && html === "";
  if (!source.closed && (mustClose || bare)) throw unfinished("the file ends before </html>");
  if (bare && !wrapped) throw empty();

  notes.push(...source.notes);
  if (dropped.length > 0) notes.push(`XHTML cannot hold these as they were: ${dropped.join(", ")}.`);
  const metadata = readMetadata(head, attributeOf(root, "lang") ?? attributeOf(root, "xml:lang"), fromOffice);
  return { titles, html, ...metadata, extraHead: head.extra, closed: source.closed, notes };
}
