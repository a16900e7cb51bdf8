import { posix } from "node:path";
import { type NodeInput, UUID } from "../../core/index.ts";
import { canonicalPath } from "../../format/index.ts";
import { HTML_FILE, MARKDOWN_FILE } from "../folder.ts";
import type { ReadOptions } from "../item.ts";
import { withoutUndefined } from "../maps.ts";
import { instantOf } from "../publish-status.ts";
import { Keys } from "./front-matter/keys.ts";
import type { FrontMatter } from "./front-matter/parse.ts";
import { withoutFrontMatter } from "./front-matter/parse.ts";
import { verdictOf } from "./front-matter/status.ts";

/** What a file's place says of it. */
export interface Place {
  folder: string;
  /** Without suffix and date. Empty for the site's front page. */
  name: string;
  date: string | undefined;
  isPost: boolean;
  isDraft: boolean;
  /** In Hugo, an alias with no slash in front is beside the page. */
  isHugo?: boolean;
}

const CREATED =
  "date created createdat datecreated creationdate publishdate pubdate datepublished publishedat";
const MODIFIED = "modified lastmod lastmodified lastmodifiedat updated updatedat updateddate datemodified";

export function placeOf(path: string): Place {
  const all = path.replace(MARKDOWN_FILE.test(path) ? MARKDOWN_FILE : HTML_FILE, "").split("/");
  const parts = all.filter((part, at) => at === all.length - 1 || !/^_(?:posts|drafts|pages)$/.test(part));
  if (/^_?index$/i.test(parts.at(-1) ?? "")) parts.pop();
  const last = parts.pop() ?? "";
  const [, date, name = last] =
    /^(\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01]))(?:-(.+))?$/.exec(last) ?? [];
  const isDraft = all.includes("_drafts");
  return { folder: parts.join("/"), name, date, isPost: isDraft || all.includes("_posts"), isDraft };
}

export function sitePath(url: string): string {
  return canonicalPath(url.replace(/[?#].*/, "").replace(/(?:^|\/)index\.html?$/i, "")) || "index";
}

function aliasOf(keys: Keys, place: Place, created: string | undefined): string {
  const slug = keys.text("slug");
  const [year, month, day] = instantOf(created)?.split(/[-T]/) ?? [];
  const name = slug ?? place.name;
  const parts = new Map(Object.entries({ year, month, day, title: name, slug: name, name }));
  const filled = (url: string) => url.replace(/:([a-z_]+)/g, (all, key) => parts.get(key) ?? all);
  // A full URL is where the post points, and an unknown placeholder is no path: both stay as fields.
  const isPath = (url: string) => !/^(?:false$|(?:\w+:)?\/\/)|(?:^|\/):[a-z]|\{\{/.test(filled(url));
  const url = keys.text("alias url permalink", isPath);
  if (url !== undefined) return sitePath(filled(url));
  return canonicalPath(slug?.includes("/") ? slug : `${place.folder}/${name}`) || "index";
}

function formerAliasesOf(keys: Keys, alias: string, { isHugo }: Place): string[] {
  const relative = isHugo ? /^[^/]/ : /^\.\.?\//;
  const paths = keys
    .list("aliases alias redirectfrom formeraliases")
    .map((url) => url.replace(/^(?:https?:)?\/\/[^/]*/i, ""))
    .map((url) => sitePath(relative.test(url) ? posix.join("/", posix.dirname(alias), url) : url));
  return [...new Set(paths)].filter((path) => path !== alias).sort();
}

/** An alias below the prefix, where the front page stands for the prefix itself. */
export function below(prefix: string | undefined, alias: string): string {
  if (!prefix) return alias;
  return alias === "index" ? prefix : `${prefix}/${alias}`;
}

function createdOf(keys: Keys, place: Place): string | undefined {
  return keys.text(CREATED) ?? keys.text("published", (text) => /\d{4}/.test(text)) ?? place.date;
}

/** The alias that a page has unless another file has it first. */
export function wantedAlias(matter: FrontMatter | undefined, place: Place, prefix: string): string {
  const keys = new Keys(matter ?? withoutFrontMatter(""));
  return below(prefix, aliasOf(keys, place, createdOf(keys, place)));
}

/** All that the front matter and the file's place say of a node. */
export function metadataOf(
  matter: FrontMatter,
  place: Place,
  notes: string[],
  options: ReadOptions,
): NodeInput & { alias: string } {
  const { prefix, status } = options;
  const keys = new Keys(matter);
  const created = createdOf(keys, place);
  const start = new Keys(matter).text("publishdate pubdate") ?? created;
  const alias = aliasOf(keys, place, created);
  const formerAliases = formerAliasesOf(keys, alias, place).map((former) => below(prefix, former));
  // Jekyll parts its plural keys at spaces. Elsewhere "machine learning" is one term.
  const byComma = (text: string) => text.split(",");
  const split = (text: string) => (place.isPost && !text.includes(",") ? text.split(/\s+/) : byComma(text));
  const terms = {
    category: [...new Set([...keys.list("categories", split), ...keys.list("category", byComma)])],
    tags: [...new Set([...keys.list("tags", split), ...keys.list("tag", byComma)])],
  };
  const optional = {
    uuid: keys.text("uuid", (text) => UUID.test(text.toLowerCase()))?.toLowerCase(),
    title: keys.text("title"),
    type: keys.text("type") ?? (place.isPost ? "post" : undefined),
    author: keys.list("author authors").join(", ") || undefined,
    language: keys.text("language lang"),
    created,
    modified: keys.text(MODIFIED),
    formerAliases: formerAliases.length > 0 ? formerAliases : undefined,
  };
  const verdict = verdictOf(keys, place.isDraft, start, options);
  if (verdict.note && !status) notes.push(verdict.note);
  else if (status === "published" && new Keys(matter).take("password", () => true))
    notes.push("it had a password, which is not kept. It is now public.");
  return {
    ...withoutUndefined(optional),
    alias: below(prefix, alias),
    status: verdict.status,
    description: keys.text("description summary excerpt") ?? "",
    terms: Object.fromEntries(Object.entries(terms).filter(([, names]) => names.length > 0)),
    fields: keys.rest(),
  };
}
