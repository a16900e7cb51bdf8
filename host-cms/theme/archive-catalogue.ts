import { isPublic } from "../../plugin/core/index.ts";
import { sitePathOfNode } from "../../plugin/format/index.ts";
import type { Node } from "../../plugin/index.ts";
import type { ArchivedNodeSummary, ArchiveView } from "../../plugin/mirror/index.ts";
import {
  hasGuessedDate,
  nodeForVisitors,
  SUMMARY_SOURCE_LENGTH,
  teaserImage,
  teaserSummary,
} from "../content/index.ts";
import type { TermCount } from "../database/index.ts";
import type { PublicCatalogue, PublicNodeFilter } from "./catalogue.ts";
import { isListPath } from "./menu.ts";

function compare(one: string, other: string): number {
  return one < other ? -1 : Number(one > other);
}

/** The published pages, read from the files alone. */
export function archiveCatalogue(view: ArchiveView): PublicCatalogue {
  const published = (): ArchivedNodeSummary[] =>
    view
      .pages()
      .filter((page) => isPublic(page) && view.locate(sitePathOfNode(page)) === page)
      .sort((one, other) => one.id - other.id);
  const aliases = (): string[] =>
    published().flatMap(({ type, alias, managedBy }) =>
      (type === "page" || managedBy?.startsWith("webhook:")) && alias ? alias : [],
    );
  const matching = ({ term, folder }: PublicNodeFilter): ArchivedNodeSummary[] =>
    published().filter(({ terms, alias }) => {
      const hasTerm =
        !term || (Object.hasOwn(terms, term.vocabulary) && terms[term.vocabulary]?.includes(term.name));
      return hasTerm && (folder === undefined || alias?.startsWith(`${folder}/`));
    });
  // The file may have been unpublished or damaged since the view was refreshed.
  const read = async (page: ArchivedNodeSummary | undefined): Promise<Node | undefined> => {
    const node = page && (await view.node(page.file).catch(() => undefined));
    return node && isPublic(node) ? nodeForVisitors(node) : undefined;
  };

  const catalogue: PublicCatalogue = {
    canSearch: false,
    find: (path) => read(view.locate(path)),
    count: async (filter) => matching(filter).length,
    async list(filter, offset, limit) {
      const pages = matching(filter).sort((one, other) =>
        filter.folder === undefined
          ? compare(other.created, one.created) || other.id - one.id
          : compare(sitePathOfNode(one), sitePathOfNode(other)),
      );
      const nodes = await Promise.all(pages.slice(offset, offset + limit).map(read));
      return nodes.flatMap((node) =>
        node
          ? {
              ...node,
              ...teaserImage(node),
              isDateGuessed: hasGuessedDate(node),
              summary: teaserSummary(node.description, node.html.slice(0, SUMMARY_SOURCE_LENGTH)),
            }
          : [],
      );
    },
    async terms(wanted) {
      const counts = new Map<string, TermCount>();
      for (const [vocabulary, names] of published().flatMap(({ terms }) => Object.entries(terms))) {
        for (const name of (wanted ?? vocabulary) === vocabulary ? names : []) {
          const key = `${vocabulary}\n${name}`;
          counts.set(key, { vocabulary, name, count: (counts.get(key)?.count ?? 0) + 1 });
        }
      }
      return [...counts].sort(([one], [other]) => compare(one, other)).map(([, term]) => term);
    },
    sitemapEntries: async (offset, limit) => published().slice(offset, offset + limit),
    folders: async (limit) =>
      [
        ...new Set(
          aliases()
            .sort()
            .flatMap((alias) => /^[^/]+(?=\/)/.exec(alias)?.[0] ?? []),
        ),
      ].slice(0, limit),
    topPages: async (limit) =>
      aliases()
        .filter((alias) => !alias.includes("/"))
        .slice(0, limit),
    pagesAt: async (paths) =>
      new Map(
        paths.flatMap((path) => {
          const page = view.locate(path);
          return page ? [[path, isPublic(page) ? page : null]] : [];
        }),
      ),
    hasListAt: (path) => isListPath(catalogue, path),
    titles: async (wanted) =>
      new Map(
        published().flatMap(({ alias, title }) => (alias && wanted.includes(alias) ? [[alias, title]] : [])),
      ),
  };
  return catalogue;
}
