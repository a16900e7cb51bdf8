import type { BodyFormat } from "../../plugin/core/index.ts";
import { filterForFormat, filterHtml } from "../../plugin/html/index.ts";
import { htmlOf } from "../../plugin/index.ts";
import { expandTokens, hasTokens, type TokenValues } from "./tokens.ts";

export interface RenderedBody {
  html: string;
  /** What the filter removed, for the person who typed it. */
  dropped: string[];
}

/** Turns a body as typed into the HTML that is stored, shown and archived. */
export async function renderBody(
  body: string,
  format: BodyFormat,
  values: TokenValues,
): Promise<RenderedBody> {
  if (!hasTokens(body)) return htmlOf(body, format);
  // The format's filter comes last. It would drop `href="[node:12:url]"` as a URL of an unknown scheme.
  const canonical = await htmlOf(body, format, "full_html");
  const { html, dropped } = filterHtml(await expandTokens(canonical.html, values), filterForFormat(format));
  return { html, dropped: [...new Set([...canonical.dropped, ...dropped])] };
}
