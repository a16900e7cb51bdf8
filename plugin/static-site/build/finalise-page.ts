import { isUtf8 } from "node:buffer";
import { errorMessage, type Problem } from "../../core/index.ts";
import { decodeNonHtmlText, decodeWithEncoding, escapeHtml } from "../../html/index.ts";
import { encodeDocumentAs, outputEncoding } from "../encoding.ts";
import { HTML_MEDIA_TYPE, syntaxOfMediaType } from "../media-types.ts";
import { withTimeout } from "../rules/timeout.ts";
import type { RenderedPage } from "../source.ts";
import { decodeUrlPath } from "../url-paths.ts";
import type { BuildContext } from "./context.ts";
import { minifierFor } from "./minify.ts";
import { linkToBuiltFiles } from "./page-links.ts";
import type { RouteFileEntry } from "./route-table.ts";

/** A fallback for web hosts that cannot redirect. Where the server rules apply, nobody sees this page. */
export function redirectPage(to: string): RenderedPage {
  const [href, label] = [escapeHtml(to), escapeHtml(decodeUrlPath(to))];
  const body = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<title>This page has moved</title>
<meta name="robots" content="noindex">
<meta http-equiv="refresh" content="0; url=${href}">
</head>
<body><p>This page has moved to <a href="${href}">${label}</a>.</p></body>
</html>
`;
  return { status: 200, type: HTML_MEDIA_TYPE, body };
}

/** Decodes a stylesheet or script. A script not in UTF-8 stays bytes, as it cannot declare a new encoding. */
export function decodeTextAsset(bytes: Buffer, type: string): RenderedPage {
  if (isUtf8(bytes) && !bytes.includes(0)) return { status: 200, type, body: bytes.toString() };
  if (syntaxOfMediaType(type) !== "css") return { status: 200, type, body: bytes };
  const label = /^@charset "([^"]+)";/.exec(bytes.toString("latin1", 0, 100))?.[1];
  const declared = label && outputEncoding(label);
  const text =
    declared && !declared.startsWith("UTF")
      ? decodeWithEncoding(bytes, declared)
      : decodeNonHtmlText(bytes).text;
  return { status: 200, type, body: text, encoding: "UTF-8" };
}

/** Rewrites a page's links, then minifies and encodes it. `problem` is set if it could not be minified. */
export async function finaliseBuiltPage(
  { body, encoding: given }: RenderedPage,
  { route: { url, rule }, file = "", type }: RouteFileEntry,
  { graph, options }: BuildContext,
) {
  if (typeof body !== "string") return { content: body, links: [] };
  let { text, links, fragments } = linkToBuiltFiles(body, { url, file, type }, graph, options);
  if (graph.isPending) {
    await graph.resolvePending();
    ({ text, links, fragments } = linkToBuiltFiles(body, { url, file, type }, graph, options));
  }
  let problem: Problem | undefined;
  try {
    const minify = (rule?.rule.minify ?? options.minify) ? minifierFor(type, options.minifiers) : undefined;
    const minified = minify ? await withTimeout(minify(text, file)) : text;
    if (typeof minified !== "string") throw new Error("the minifier returned no text");
    text = minified;
  } catch (error) {
    const message = `written as it is, not minified: ${errorMessage(error)}. Correct it, or turn that minifier off.`;
    problem = { item: file, code: "not-minified", message };
  }
  const label = rule?.rule.encoding ?? given;
  const encoding = label && outputEncoding(label);
  return {
    content: encoding ? await encodeDocumentAs(text, type, encoding) : text,
    links,
    fragments,
    problem,
  };
}
