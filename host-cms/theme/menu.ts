import { canonicalPath, urlOfPath } from "../../plugin/format/index.ts";
import type { PublicCatalogue } from "./catalogue.ts";
import { nameOfPathSegment } from "./term-paths.ts";
import type { TitledLink } from "./theme.ts";

const MAX_ITEMS = 8;
const MAX_FOLDERS = 6;
const MAX_TITLE_LENGTH = 30;

/** A heading for a path that has no node: `release-notes` gives "Release notes". */
export function titleOfPath(path: string): string {
  return nameOfPathSegment(path.slice(path.lastIndexOf("/") + 1))
    .replace(/[-_]+/g, " ")
    .replace(/^./u, (first) => first.toUpperCase());
}

/** The `chosen` paths, or else the top-level folders and then the oldest top-level pages. */
export async function buildMenu(catalogue: PublicCatalogue, chosen?: string[]): Promise<TitledLink[]> {
  const paths = chosen
    ? chosen.map((path) => canonicalPath(path) || "index")
    : [...new Set([...(await catalogue.folders(MAX_FOLDERS)), ...(await catalogue.topPages(MAX_ITEMS + 1))])]
        .filter((path) => path !== "index" && !/^(?:api|files|node|page)$/.test(path))
        .slice(0, MAX_ITEMS);
  const titles = await catalogue.titles(paths);
  const all = [...titles.values()];
  return paths.map((path) => {
    const title = titles.get(path);
    // In an automatic menu, a title that is long or occurs twice gives way to the last part of the path.
    const fits =
      title &&
      (chosen || (title.length <= MAX_TITLE_LENGTH && all.indexOf(title) === all.lastIndexOf(title)));
    return { title: fits ? title : titleOfPath(path), url: urlOfPath(path) };
  });
}
