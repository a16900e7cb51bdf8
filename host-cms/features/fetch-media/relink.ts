import { rewriteLinks } from "../../../plugin/html/index.ts";
import { loadMarkdownLinkRewriter } from "../../../plugin/import/index.ts";
import type { NodeInput } from "../../../plugin/index.ts";
import { uploadUrl } from "../../content/index.ts";
import type { SiteFolder } from "../site.ts";
import { type MediaLink, mapFieldUrls, parseMediaLink } from "./media-links.ts";
import { MediaStore } from "./media-store.ts";

type Linking = Pick<NodeInput, "body" | "format" | "fields">;

/** Points the links that `uploadOf` knows at their uploads. The body keeps its format and every other character. */
export async function relinkMedia<Input extends Linking>(
  input: Input,
  uploadOf: (link: MediaLink) => string | undefined,
): Promise<Input> {
  const relink = (url: string): string => {
    const link = parseMediaLink(url);
    const path = link && uploadOf(link);
    return path === undefined ? url : uploadUrl(path) + (/#[^\s()<>"']*/.exec(url)?.[0] ?? "");
  };
  const { body, format, fields } = input;
  const relinked = { ...input, ...(fields && { fields: mapFieldUrls(fields, relink) }) };
  if (typeof body !== "string" || format === "plain") return relinked;
  if (format !== "markdown") return { ...relinked, body: rewriteLinks(body, relink) };
  const rewrite = await loadMarkdownLinkRewriter();
  return { ...relinked, body: rewrite(body, (url) => (relink(url) === url ? undefined : relink(url))) };
}

/** For an import, which would otherwise put back the addresses of files that have been fetched since the last one. */
export function fetchedMediaRelinker(site: SiteFolder): (input: NodeInput) => Promise<NodeInput> | NodeInput {
  const store = new MediaStore(site);
  if (store.isEmpty()) return (input) => input;
  return (input) => relinkMedia(input, (link) => store.findFetched(link));
}
