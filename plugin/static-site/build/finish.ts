import { isUtf8 } from "node:buffer";
import { messageOf, type Problem } from "../../core/index.ts";
import { decodeAs, decodeText, escapeHtml } from "../../html/index.ts";
import { encodeAs, outputEncoding } from "../encoding.ts";
import { HTML, kindOf } from "../media-types.ts";
import { patiently } from "../rules/patience.ts";
import type { Page } from "../source.ts";
import { decodeUrlPath } from "../url-paths.ts";
import type { Workshop } from "./context.ts";
import type { Link } from "./link-book.ts";
import { minifierFor } from "./minify.ts";
import { linkPage } from "./page-links.ts";
import type { Entry } from "./table.ts";

export interface Finished {
  content: string | Uint8Array;
  links: Link[];
  /** Set if minifying failed. The content can still be written. */
  problem?: Problem;
}

/** A fallback for web hosts that cannot redirect. Where the server rules apply, nobody sees this page. */
export function redirectPage(to: string): Page {
  const [href, shown] = [escapeHtml(to), escapeHtml(decodeUrlPath(to))];
  const body = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<title>This page has moved</title>
<meta name="robots" content="noindex">
<meta http-equiv="refresh" content="0; url=${href}">
</head>
<body><p>This page has moved to <a href="${href}">${shown}</a>.</p></body>
</html>
`;
  return { status: 200, type: HTML, body };
}

/**
 * Decodes a stylesheet or script. A script that is not UTF-8 stays bytes, since it cannot declare a new
 * encoding.
 */
export function assetPage(bytes: Buffer, type: string): Page {
  if (isUtf8(bytes) && !bytes.includes(0)) return { status: 200, type, body: bytes.toString() };
  if (kindOf(type) !== "css") return { status: 200, type, body: bytes };
  const label = /^@charset "([^"]+)";/.exec(bytes.toString("latin1", 0, 100))?.[1];
  const declared = label && outputEncoding(label);
  const text = declared && !declared.startsWith("UTF") ? decodeAs(bytes, declared) : decodeText(bytes).text;
  return { status: 200, type, body: text, encoding: "UTF-8" };
}

/** Turns a rendered page into its file's content: rewrites its links, minifies it and encodes it. */
export async function finish(
  { body, encoding: given }: Page,
  { claim: { url, rule }, file = "", type }: Entry,
  { book, options }: Workshop,
): Promise<Finished> {
  if (typeof body !== "string") return { content: body, links: [] };
  let { text, links } = linkPage(body, { url, file, type }, book, options);
  if (book.isPending) {
    await book.lookUp();
    ({ text, links } = linkPage(body, { url, file, type }, book, options));
  }
  let problem: Problem | undefined;
  try {
    const minify = (rule?.rule.minify ?? options.minify) ? minifierFor(type, options.minifiers) : undefined;
    const minified = minify ? await patiently(minify(text, file)) : text;
    if (typeof minified !== "string") throw new Error("the minifier returned no text");
    text = minified;
  } catch (error) {
    const message = `written as it is, not minified: ${messageOf(error)}. Correct it, or turn that minifier off.`;
    problem = { item: file, code: "not-minified", message };
  }
  const label = rule?.rule.encoding ?? given;
  const encoding = label && outputEncoding(label);
  return { content: encoding ? await encodeAs(text, type, encoding) : text, links, problem };
}
