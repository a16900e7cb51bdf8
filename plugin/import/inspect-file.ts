/** Recognises exports and pages with front matter by their content. Both may hold private text. */
import { constants, gunzipSync, inflateRawSync } from "node:zlib";
import { isContentsPage } from "../format/index.ts";
import { decodeNonHtmlText } from "../html/index.ts";
import { readFirstBytes } from "./text-stream.ts";

/** Why a file is neither imported nor served. */
export interface FileRefusal {
  code: string;
  message: string;
}

const HEAD_BYTES = 8192;
/** Files with these suffixes are never opened. */
const MEDIA_FILE = /\.(?:jpe?g|png|gif|webp|avif|svg|ico|bmp|mp[34]|ogg|webm|wav|pdf|woff2?|ttf|s?css|js)$/i;

/** `---` or `+++`, then a key, a comment or the closing fence. Dashes above prose do not match. */
const FRONT_MATTER =
  /^\s*(?:---[ \t]*(?:js|json|javascript|node|toml|ya?ml)[ \t]*[\r\n]|(---|\+\+\+)[ \t]*[\r\n]\s*(?:#.*\s+)*(?:\1|[[{]|["']?[\w-]+["']?[ \t]*[:=]))/;
const JSON_FRONT_MATTER = /^\s*\{\s*"[\s\S]*?\}[ \t]*[\r\n]\s*[^\s{},\]"]/;
const PAGE_SUFFIX = /\.(?:html?|md|markdown|mdx|mdown|mkdn?|njk|liquid|textile|adoc|[qr]md)$/i;

export function isWordPressExport(head: string): boolean {
  const at = head.search(/<rss\s[^<>]*wordpress\.org\/export\/|<wp:wxr_version>/);
  // A page that only quotes an export is not one.
  return at >= 0 && !/<(?:html|body|pre|code|textarea)[\s>]|```|~~~/i.test(head.slice(0, at));
}

export function hasFrontMatter(head: string): boolean {
  return FRONT_MATTER.test(head) || JSON_FRONT_MATTER.test(head);
}

function isJsonExport(name: string, head: string): boolean {
  if (!/^\s*(?:\[\s*)?\{\s*"/.test(head)) return false;
  const has = (keys: string) => new RegExp(`"(?:${keys})"\\s*:`, "i").test(head);
  // `exported_on` marks Ghost's export. A search index has titles too, but no body or status.
  if (has("exported_on")) return true;
  const isLines = /\.(?:jsonl|ndjson)\b/i.test(name) || /\}\s*[\r\n]\s*\{/.test(head);
  return isLines ? has("title|body|uuid") : has("title") && has("body|status|draft|private|password|uuid");
}

function isExport(name: string, head: string): boolean {
  const isBlogger = /<id>tag:blogger\.com,1999:blog-\d+\.archive</.test(head);
  const isMovableType = /^[A-Z ]+:/.test(head) && /^TITLE: /m.test(head) && /^(?:STATUS: |BODY:)/m.test(head);
  return isWordPressExport(head) || isJsonExport(name, head) || isBlogger || isMovableType;
}

/** Decompresses the start of a gzip file, or of the first file in a zip. Other bytes are returned as they are. */
function decompressStart(bytes: Buffer): Buffer {
  const options = { finishFlush: constants.Z_SYNC_FLUSH };
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) return gunzipSync(bytes, options);
  if (bytes.toString("latin1", 0, 4) !== "PK\x03\x04") return bytes;
  const nameEnd = 30 + bytes.readUInt16LE(26);
  const data = bytes.subarray(nameEnd + bytes.readUInt16LE(28));
  if (bytes.toString("latin1", nameEnd - 1, nameEnd) === "/") return decompressStart(data);
  return bytes.readUInt16LE(8) === 8 ? inflateRawSync(data, options) : data;
}

/** Enough of a file's text to recognise it. Empty if the file cannot be read, which its reader will report. */
export function readStartAsText(file: string): string {
  try {
    const bytes = decompressStart(readFirstBytes(file, HEAD_BYTES)).subarray(0, HEAD_BYTES);
    // The patterns are ASCII, so only UTF-16 needs decoding.
    const text = bytes.subarray(0, 4).includes(0) ? decodeNonHtmlText(bytes).text : bytes.toString();
    return text.replace(/^\uFEFF/, "");
  } catch {
    return "";
  }
}

/** Refuses exports, an archive's contents pages and files with front matter, which must not become legacy pages or assets. */
export function fileRefusalByContent(file: string): FileRefusal | undefined {
  if (/\.11tydata\.\w+$/.test(file))
    return { code: "front-matter", message: "it holds Eleventy's settings for pages." };
  if (MEDIA_FILE.test(file)) return undefined;
  const head = readStartAsText(file);
  if (/\.wxr$/i.test(file) || isExport(file, head)) {
    const message =
      "it is an export, which may hold drafts, e-mail addresses and passwords. Import it by itself.";
    return { code: "export", message };
  }
  if (isContentsPage(Buffer.from(head))) {
    const message =
      "it is an archive's table of contents, which names drafts. To read an archive, use restore.";
    return { code: "export", message };
  }
  if (PAGE_SUFFIX.test(file) && hasFrontMatter(head)) {
    const message = "it has front matter, so it is a page's source, and may be a draft. Import it by itself.";
    return { code: "front-matter", message };
  }
  return undefined;
}
