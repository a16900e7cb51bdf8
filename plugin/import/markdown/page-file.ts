/** Turns one page file of a Markdown import into an import item. */
import { problemFromError } from "../../core/index.ts";
import type { ImportItem, ImportReaderOptions } from "../item.ts";
import { copyFeaturedImages } from "./featured-images.ts";
import type { FolderGeneratorRules } from "./generators/folder-rules.ts";
import { type MarkdownLinkContext, rewritePageLinks } from "./links.ts";
import { buildMarkdownPage, readMarkdownFile } from "./page.ts";
import type { MarkdownFile } from "./page-aliases.ts";
import { expandWikiLinks, type Vault } from "./tags/wiki-links.ts";
import { earlierImportUuids } from "./uuids.ts";

export interface MarkdownReadContext {
  folder: FolderGeneratorRules;
  links: MarkdownLinkContext;
  options: ImportReaderOptions;
  /** Finds a file by its name, or by the end of its path, in any folder. */
  findByName(name: string, from: string): Promise<Partial<MarkdownFile> | undefined>;
  /** Whether some page of this import has the uuid. */
  isInUse(uuid: string): boolean;
}

const TAG_ENDS: Record<string, string> = { "{{<": ">}}", "{{%": "%}}", "{%": "%}" };

/** One note for each kind of tag, so that a report can list the pages that share it. */
function leftTagNotes(tags: string[]): string[] {
  const kinds = tags.flatMap((tag) => {
    const [, open = "", name = ""] = /^(\{\{[<%]|\{[{%])-?\s*((?:include\w*\s+)?[^\s|}%>]*)/.exec(tag) ?? [];
    return /^(?:end|else|\/)/.test(name) ? [] : `${open} ${name} ${TAG_ENDS[open] ?? "}}"}`;
  });
  // Variables and conditions are mostly left because of a loop or an include.
  const named = kinds.filter((kind) => !/^\{\{ |^\{% (?:assign|if|unless|case) /.test(kind));
  return [...new Set(named.length > 0 ? named : kinds)].map(
    (kind) =>
      `${kind} stays as text, since only the site's generator can work it out. Replace it in the page, or import the built site instead.`,
  );
}

async function readPage(file: MarkdownFile, { folder, options }: MarkdownReadContext) {
  const source = await readMarkdownFile(file.real);
  return { source, ...buildMarkdownPage(source, file, folder.rulesFor(file.path), options) };
}

function vaultOf(path: string, context: MarkdownReadContext): Vault {
  return {
    isCertain: context.folder.rulesFor(path).generators.includes("Obsidian"),
    async find(name, from) {
      const file = await context.findByName(name, from);
      if (file?.path === undefined) return undefined;
      const publicBody = async () => {
        const page = file.fromPath && (await readPage(file as MarkdownFile, context).catch(() => undefined));
        return page?.input.status === "published" ? page.input.body : undefined;
      };
      return { path: file.path, publicBody };
    },
  };
}

export async function readMarkdownItem(
  file: MarkdownFile,
  context: MarkdownReadContext,
): Promise<ImportItem> {
  const { path, aliasOwner, isHtml, generated } = file;
  const { folder, links, options, isInUse } = context;
  try {
    const page = await readPage(file, context);
    const { alias: wanted, status } = page.input;
    const wiki = isHtml
      ? { body: page.input.body, notes: [] }
      : await expandWikiLinks(page.input.body, path, vaultOf(path, context));
    const url = generated?.isGuess ? undefined : generated?.url;
    const linking = { path, isHtml, isDraft: status === "draft", url, site: folder.siteOf(path) };
    const { body, assets, notes: linkNotes } = await rewritePageLinks(wiki.body, linking, links);
    const { fields, assets: pictures } = await copyFeaturedImages(page.input.fields ?? {}, linking, links);
    for (const picture of pictures) if (!assets.some(({ to }) => to === picture.to)) assets.push(picture);
    const { alias = wanted, formerAliases } = file;
    const left = isHtml ? page.left : page.left.filter((tag) => body.includes(tag));
    const attention = [...page.attention, ...leftTagNotes(left), ...wiki.notes, ...linkNotes];
    if (aliasOwner) attention.push(`${aliasOwner} has the alias "${wanted}", so this page is at "${alias}".`);
    const input = {
      uuid: file.uuid,
      ...page.input,
      alias,
      body,
      fields,
      ...(formerAliases?.length && { formerAliases }),
    };
    const earlier = earlierImportUuids({ ...file, alias: file.ownAlias }, page.source.frontMatter, options);
    return {
      ...{ source: path, input, notes: [...page.notes, ...attention], datesFromFile: page.datesFromFile },
      // The tags and links of a page that no reader saw need nobody's work.
      attention:
        (file.isDraft || page.isFrontList) && options.status !== "published" ? page.attention : attention,
      earlierUuids: earlier.filter((each) => each !== input.uuid && !isInUse(each)),
      ...(assets.length > 0 && { assets }),
    };
  } catch (error) {
    return { problem: problemFromError(path, error) };
  }
}
