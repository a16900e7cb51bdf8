/** Turns one page file of a Markdown import into an import item. */
import { problemFromError } from "../../core/index.ts";
import type { ImportItem, ImportReaderOptions } from "../item.ts";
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

/** Names the kinds of tag, not each one, so that a report can list the pages that share a message. */
function leftTagsNote(tags: string[]): string {
  const kindOf = (tag: string) => {
    const [, open = "", name = ""] = /^(\{\{[<%]|\{[{%])-?\s*([^\s|}%>]*)/.exec(tag) ?? [];
    return `${open} ${name} ${{ "{{<": ">}}", "{{%": "%}}", "{%": "%}" }[open] ?? "}}"}`;
  };
  const kinds = new Set(tags.map(kindOf).filter((kind) => !/^\S+ (?:end|else|\/)/.test(kind)));
  const list = [...kinds].sort().join(", ") || tags[0];
  return `its ${list} stays as text, since only its generator can work that out. Replace it in the page, or import the built site instead.`;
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
    const { alias = wanted, formerAliases } = file;
    const left = isHtml ? page.left : page.left.filter((tag) => body.includes(tag));
    const attention = [
      ...page.attention,
      ...(left.length > 0 ? [leftTagsNote(left)] : []),
      ...wiki.notes,
      ...linkNotes,
    ];
    if (aliasOwner) attention.push(`${aliasOwner} has the alias "${wanted}", so this page is at "${alias}".`);
    const input = {
      uuid: file.uuid,
      ...page.input,
      alias,
      body,
      ...(formerAliases?.length && { formerAliases }),
    };
    const earlier = earlierImportUuids({ ...file, alias: file.ownAlias }, page.source.frontMatter, options);
    return {
      ...{ source: path, input, notes: [...page.notes, ...attention], datesFromFile: page.datesFromFile },
      // No reader follows the links of a draft.
      attention: file.isDraft && options.status !== "published" ? page.attention : attention,
      earlierUuids: earlier.filter((each) => each !== input.uuid && !isInUse(each)),
      ...(assets.length > 0 && { assets }),
    };
  } catch (error) {
    return { problem: problemFromError(path, error) };
  }
}
