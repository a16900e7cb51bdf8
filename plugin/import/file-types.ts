/** Tells what a file is from its content, where an old site's names do not say. */
import { readStartAsText } from "./inspect-file.ts";

/** What may come before a document's first element. */
const PROLOGUE = /^(?:\s|<\?xml[^>]*>|<!--[\s\S]*?-->)*/;
const FEED_TYPES: [RegExp, string][] = [
  [/^<rss[\s>]/, "application/rss+xml"],
  [/^<feed[\s>]/, "application/atom+xml"],
  [/^<rdf:RDF[\s>]/, "application/rdf+xml"],
];
/** Files by which search engines and the like check who owns a site. They ask for one exact address. */
const VERIFICATION_FILE =
  /(?:^|\/)(?:(?:google|yandex_|y_key_|naver|baidu_verify_|pinterest-)[\w-]*\d[\w-]*\.html|BingSiteAuth\.xml|(?:app-)?ads\.txt|robots\.txt|keybase\.txt)$/i;

export function isHtmlDocument(start: string): boolean {
  return /^<(?:!doctype\s+html|html[\s>]|head[\s>])/i.test(start.replace(PROLOGUE, ""));
}

/** The media type of a feed that starts with this text. */
export function feedTypeOf(start: string): string | undefined {
  const text = start.replace(PROLOGUE, "").replace(/^<!DOCTYPE (?:rss|rdf)[^>]*>\s*/i, "");
  return FEED_TYPES.find(([root]) => root.test(text))?.[1];
}

/** A page may have a name like `google-in-2004.html`, so it takes a token, or next to no text. */
export function isVerificationFile(path: string, start: string): boolean {
  if (!VERIFICATION_FILE.test(path)) return false;
  return (
    !/\.html$/i.test(path) ||
    /[\da-f]{12}\.html$/i.test(path) ||
    /verif/i.test(start.slice(0, 60)) ||
    /p:domain_verify|^\w+\s*$/.test(start)
  );
}

/**
 * For a file that programs ask for at a fixed address, and that a redirect or another type would spoil: how to send
 * it. `type` is set if its name does not give it.
 */
export function fixedAddressFile(path: string, file: string): { type?: string } | undefined {
  if (/\.(?!html?$|xml$|rss$|rdf$|atom$|txt$|php$)\w+$/i.test(path) && !path.includes("?")) return undefined;
  const start = readStartAsText(file);
  const type = feedTypeOf(start);
  return type ? { type } : isVerificationFile(path, start) ? {} : undefined;
}
