import { decodeHtml, linksIn } from "../../html/index.ts";
import { decodeUrlPath, withoutQuery } from "../url-paths.ts";
import type { BuildContext } from "./context.ts";
import type { InternalLink } from "./link-graph.ts";
import { resolveSiteUrl } from "./page-links.ts";

/** The links of an uploaded HTML page to the pictures and other files that must be built with it. They stay as written. */
export async function assetLinksOfUpload(bytes: Buffer, url: string, { source, graph }: BuildContext) {
  const links: InternalLink[] = [];
  for (const written of new Set(linksIn(decodeHtml(bytes).text))) {
    const target = withoutQuery(resolveSiteUrl(written.replace(/#.*/s, ""), url) ?? url);
    if (target !== url && (await source.isPublicByItself?.(decodeUrlPath(target).slice(1))))
      links.push(graph.get(target));
  }
  await graph.resolvePending();
  return [...new Set(links)];
}
