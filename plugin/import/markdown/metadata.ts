import { posix } from "node:path";
import { type NodeInput, UUID_PATTERN } from "../../core/index.ts";
import { canonicalPath } from "../../format/index.ts";
import { HTML_FILE_PATTERN, MARKDOWN_FILE_PATTERN } from "../folder.ts";
import type { ImportReaderOptions } from "../item.ts";
import { withoutUndefined } from "../maps.ts";
import { tryParseDate } from "../publish-status.ts";
import { FrontMatterKeys } from "./front-matter/keys.ts";
import type { FrontMatter } from "./front-matter/parse.ts";
import { decidePageStatus } from "./front-matter/status.ts";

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
  return [...new Set(paths)].filter((path) => path !== alias).sort();
}

/** Puts an alias below the prefix. The front page gets the prefix itself. */
export function prefixAlias(prefix: string | undefined, alias: string): string {
  if (!prefix) return alias;
  return alias === "index" ? prefix : `${prefix}/${alias}`;
}

function createdOf(keys: FrontMatterKeys, fromPath: PathMetadata): string | undefined {
  return keys.text(CREATED) ?? keys.text("published", (text) => /\d{4}/.test(text)) ?? fromPath.date;
}

/** The alias that a page gets unless another file has it first. */
export function wantedAlias(frontMatter: FrontMatter, fromPath: PathMetadata, prefix = ""): string {
  const keys = new FrontMatterKeys(frontMatter);
  return prefixAlias(prefix, aliasOf(keys, fromPath, createdOf(keys, fromPath)));
}

/** A node's metadata, from its front matter and its file's path. Adds to `notes`. */
export function markdownPageMetadata(
  frontMatter: FrontMatter,
  fromPath: PathMetadata,
  notes: string[],
  options: ImportReaderOptions,
): NodeInput & { alias: string } {
  const { prefix, status } = options;
  const keys = new FrontMatterKeys(frontMatter);
  const created = createdOf(keys, fromPath);
  const start = new FrontMatterKeys(frontMatter).text("publishdate pubdate") ?? created;
  const alias = aliasOf(keys, fromPath, created);
  const formerAliases = formerAliasesOf(keys, alias, fromPath).map((former) => prefixAlias(prefix, former));
  // Jekyll splits `tags` and `categories` at spaces. Elsewhere "machine learning" is one term.
  const byComma = (text: string) => text.split(",");
  const split = (text: string) =>
    fromPath.isPost && !text.includes(",") ? text.split(/\s+/) : byComma(text);
  const terms = {
    category: [...new Set([...keys.list("categories", split), ...keys.list("category", byComma)])],
    tags: [...new Set([...keys.list("tags", split), ...keys.list("tag", byComma)])],
  };
  const optional = {
    uuid: keys.text("uuid", (text) => UUID_PATTERN.test(text.toLowerCase()))?.toLowerCase(),
    title: keys.text("title"),
    type: keys.text("type") ?? (fromPath.isPost ? "post" : undefined),
    author: keys.list("author authors").join(", ") || undefined,
    language: keys.text("language lang"),
    created,
    modified: keys.text(MODIFIED),
    formerAliases: formerAliases.length > 0 ? formerAliases : undefined,
  };
  const decision = decidePageStatus(keys, fromPath.isDraft, start, options);
  if (decision.note && !status) notes.push(decision.note);
  else if (status === "published" && new FrontMatterKeys(frontMatter).take("password", () => true))
    notes.push("it had a password, which is not kept. It is now public.");
  return {
    ...withoutUndefined(optional),
    alias: prefixAlias(prefix, alias),
    status: decision.status,
    description: keys.text("description summary excerpt") ?? "",
    terms: Object.fromEntries(Object.entries(terms).filter(([, names]) => names.length > 0)),
    fields: keys.rest(),
  };
}
