import { posix } from "node:path";

export const HTML_MEDIA_TYPE = "text/html";

const TYPES: Record<string, string> = {
  ".html": HTML_MEDIA_TYPE,
  ".htm": HTML_MEDIA_TYPE,
  ".xhtml": "application/xhtml+xml",
  ".css": "text/css",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".json": "application/json",
  ".webmanifest": "application/manifest+json",
  ".xml": "application/xml",
  ".atom": "application/atom+xml",
  ".rss": "application/rss+xml",
  ".svg": "image/svg+xml",
  ".txt": "text/plain",
  ".csv": "text/csv",
  ".ics": "text/calendar",
};

/** Knows only the text types whose content a build may have to change. */
export function mediaTypeOfName(name: string): string | undefined {
  return TYPES[posix.extname(name).toLowerCase()];
}

export function syntaxOfMediaType(type: string): "html" | "css" | "js" | "xml" | "json" | undefined {
  if (type === HTML_MEDIA_TYPE || type === "application/xhtml+xml") return "html";
  if (type === "text/css") return "css";
  if (/(?:java|ecma)script$/.test(type)) return "js";
  return /[/+]xml$/.test(type) ? "xml" : /[/+]json$/.test(type) ? "json" : undefined;
}

export function suffixForMediaType(type: string): string {
  const kind = syntaxOfMediaType(type);
  return Object.keys(TYPES).find((suffix) => TYPES[suffix] === type) ?? (kind ? `.${kind}` : ".bin");
}
