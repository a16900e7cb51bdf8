import { canonicalPath } from "../../../plugin/format/index.ts";

/** `/caf%C3%A9/?page=2` gives `café`, and `/` gives `index`. */
export function sitePathOfUrl(url: string): string {
  return canonicalPath(url.slice(1, url.search(/\?|$/))) || "index";
}
