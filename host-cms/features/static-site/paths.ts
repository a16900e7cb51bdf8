import { canonicalPath } from "../../../plugin/format/index.ts";
import type { Node } from "../../../plugin/index.ts";

export function sitePathOfNode({ id, alias }: Pick<Node, "id" | "alias">): string {
  return alias ?? `node/${id}`;
}

/** `/caf%C3%A9/?page=2` gives `café`, and `/` gives `index`. */
export function sitePathOfUrl(url: string): string {
  return canonicalPath(url.slice(1, url.search(/\?|$/))) || "index";
}
