import { posix } from "node:path";
import { type NodeInput, type Terms, UUID_PATTERN } from "../../core/index.ts";
import { canonicalPath } from "../../format/index.ts";
import { isValidAlias } from "../aliases.ts";
import { HTML_FILE_PATTERN, MARKDOWN_FILE_PATTERN } from "../folder.ts";
import type { ImportReaderOptions } from "../item.ts";
import { languageTagOf } from "../language-tag.ts";
import { withoutUndefined } from "../maps.ts";
import { normaliseKeyName, tryParseDate } from "../publish-status.ts";
import { FrontMatterKeys } from "./front-matter/keys.ts";
import type { FrontMatter } from "./front-matter/parse.ts";
import { decidePageStatus } from "./front-matter/status.ts";
import type { GeneratedPage } from "./generators/rules.ts";

/** What a file's path says about its page, as in `_posts/2020-01-31-hello.md`. */
export interface PathMetadata {
  folder: string;
  /** Without suffix and date. Empty for the site's front page. */
  name: string;
  date: string | undefined;
  isPost: boolean;
  isDraft: boolean;
  /** In Hugo, a former alias with no leading slash is relative to the page's folder. */
  isHugo?: boolean;
}

const CREATED =
  "date created createdat datecreated creationdate publishdate pubdate datepublished publishedat";
const MODIFIED = "modified lastmod lastmodified lastmodifiedat updated updatedat updateddate datemodified";

export function metadataFromPath(path: string): PathMetadata {
  const all = path
    .replace(MARKDOWN_FILE_PATTERN.test(path) ? MARKDOWN_FILE_PATTERN : HTML_FILE_PATTERN, "")
    .split("/");
  const parts = all.filter((part, at) => at === all.length - 1 || !/^_(?:posts|drafts|pages)$/.test(part));
  if (/^_?index$/i.test(parts.at(-1) ?? "")) parts.pop();
  const last = parts.pop() ?? "";
  const [, date, name = last] =
    /^(\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01]))(?:-(.+))?$/.exec(last) ?? [];
  const isDraft = all.includes("_drafts");
  return { folder: parts.join("/"), name, date, isPost: isDraft || all.includes("_posts"), isDraft };
}

export function aliasFromUrl(url: string): string {
  return canonicalPath(url.replace(/[?#].*/, "").replace(/(?:^|\/)index\.html?$/i, "")) || "index";
}

function aliasOf(keys: FrontMatterKeys, fromPath: PathMetadata, created: string | undefined): string {
  const slug = keys.text("slug");
  const [year, month, day] = tryParseDate(created)?.split(/[-T]/) ?? [];
  const name = slug ?? fromPath.name;
  const parts = new Map(Object.entries({ year, month, day, title: name, slug: name, name }));
  const filled = (url: string) => url.replace(/:([a-z_]+)/g, (all, key) => parts.get(key) ?? all);
  // A full URL, or one with an unknown placeholder, cannot be an alias. It stays as a field.
  const isPath = (url: string) => !/^(?:false$|(?:\w+:)?\/\/)|(?:^|\/):[a-z]|\{\{/.test(filled(url));
  const url = keys.text("alias url permalink", isPath);
  if (url !== undefined) return aliasFromUrl(filled(url));
  return canonicalPath(slug?.includes("/") ? slug : `${fromPath.folder}/${name}`) || "index";
}

function formerAliasesOf(keys: FrontMatterKeys, alias: string, { isHugo }: PathMetadata): string[] {
  const relative = isHugo ? /^[^/]/ : /^\.\.?\//;
  const paths = keys
    .list("aliases alias redirectfrom formeraliases")
    .map((url) => url.replace(/^(?:https?:)?\/\/[^/]*/i, ""))
    .map((url) => aliasFromUrl(relative.test(url) ? posix.join("/", posix.dirname(alias), url) : url));
  return paths;
}

/** Puts an alias below the prefix. The front page gets the prefix itself. */
export function prefixAlias(prefix: string | undefined, alias: string): string {
  if (!prefix) return alias;
  return alias === "index" ? prefix : `${prefix}/${alias}`;
}

function createdOf(keys: FrontMatterKeys, fromPath: PathMetadata): string | undefined {
  return keys.text(CREATED) ?? keys.text("published", (text) => /\d{4}/.test(text)) ?? fromPath.date;
}

/** The alias that a page has by its own keys and path, whatever its generator does. Its uuid is made from that. */
export function wantedAlias(frontMatter: FrontMatter, fromPath: PathMetadata, prefix = ""): string {
  const keys = new FrontMatterKeys(frontMatter);
  return prefixAlias(prefix, aliasOf(keys, fromPath, createdOf(keys, fromPath)));
}

/** The generator's address wins over a page's own keys, since the generator has read those too. */
function aliasesOf(
  keys: FrontMatterKeys,
  fromPath: PathMetadata,
  created: string | undefined,
  page?: GeneratedPage,
) {
  const named = page && !page.isGuess ? keys.list("alias") : [];
  const own = aliasOf(keys, fromPath, created);
  const alias = page && !page.isGuess ? aliasFromUrl(page.isFrontPage ? "/" : page.url) : own;
  const others = [...named, ...(page ? [page.url, ...(page.otherUrls ?? [])] : [])].map(aliasFromUrl);
  const former = new Set([...formerAliasesOf(keys, alias, fromPath), ...others.filter(isValidAlias)]);
  return { alias, formerAliases: [...former].filter((path) => path !== alias).sort() };
}

/** A node's metadata, from its front matter, its file's path and what its generator adds. Adds to `notes`. */
export function markdownPageMetadata(
  frontMatter: FrontMatter,
  { fromPath, generated }: { fromPath: PathMetadata; generated?: GeneratedPage },
  notes: string[],
  options: ImportReaderOptions,
): NodeInput & { alias: string } {
  const { prefix, status } = options;
  const keys = new FrontMatterKeys(frontMatter);
  const created = createdOf(keys, fromPath);
  const publishDate = new FrontMatterKeys(frontMatter).text("publishdate pubdate publishat");
  const start = publishDate ?? created;
  const { alias, formerAliases: former } = aliasesOf(keys, fromPath, created, generated);
  const formerAliases = former.map((path) => prefixAlias(prefix, path));
  // Jekyll splits `tags` and `categories` at spaces. Elsewhere "machine learning" is one term.
  const byComma = (text: string) => text.split(",");
  const split = (text: string) =>
    fromPath.isPost && !text.includes(",") ? text.split(/\s+/) : byComma(text);
  const terms: Terms = {
    category: [...new Set([...keys.list("categories", split), ...keys.list("category", byComma)])],
    tags: [...new Set([...keys.list("tags", split), ...keys.list("tag", byComma)])],
  };
  for (const [vocabulary, names] of Object.entries(generated?.terms ?? {})) {
    const own = Object.hasOwn(terms, vocabulary)
      ? terms[vocabulary]
      : keys.list(normaliseKeyName(vocabulary));
    terms[vocabulary] = [...new Set([...names, ...(own ?? [])])];
  }
  const optional = {
    uuid: keys.text("uuid", (text) => UUID_PATTERN.test(text.toLowerCase()))?.toLowerCase(),
    title: keys.text("title"),
    type: keys.text("type") ?? (fromPath.isPost ? "post" : undefined),
    author: keys.list("author authors").join(", ") || generated?.author,
    language: languageTagOf(keys.text("language lang") ?? generated?.language),
    created: (generated?.isGuess ? undefined : generated?.created) ?? created ?? generated?.created,
    modified: keys.text(MODIFIED),
    formerAliases: formerAliases.length > 0 ? formerAliases : undefined,
  };
  const decision = decidePageStatus(keys, fromPath.isDraft, start, options);
  // Hugo and Jekyll publish a page at its date. Elsewhere, a plain `date` may be that of an event.
  const isScheduled = decision.isEarly && !status && (publishDate || fromPath.isPost || fromPath.isHugo);
  if (decision.note && !status && !isScheduled) notes.push(decision.note);
  else if (status === "published" && new FrontMatterKeys(frontMatter).take("password", () => true))
    notes.push("it had a password, which is not kept. It is now public.");
  return {
    ...withoutUndefined(optional),
    alias: prefixAlias(prefix, alias),
    status: decision.status,
    ...(isScheduled && { publishAt: start }),
    description: keys.text("description summary excerpt") ?? "",
    terms: Object.fromEntries(Object.entries(terms).filter(([, names]) => names.length > 0)),
    fields: keys.rest(),
  };
}
