import { errorMessage, type NodeInput } from "../../../core/index.ts";
import { dublinCoreKey, dublinCoreValue, parseDate } from "../../../format/index.ts";
import {
  attributeOf,
  cleanTerms,
  isHtmlTag,
  metaName,
  type ParentNode,
  textOf,
  toXmlSafeLine,
} from "../../../html/index.ts";
import { appendToGroup, withoutUndefined } from "../../maps.ts";
import { findElements, firstElement, visibleText } from "../elements.ts";

/** The values of a page's `meta` elements by lower-case name. Dublin Core is under `dc.<key>`. */
export type MetaTags = Map<string, string[]>;

const CREATED =
  "dc.created dc.issued dc.date article:published_time datepublished date created creation_date pubdate";
const MODIFIED =
  "dc.modified article:modified_time og:updated_time datemodified last-modified changed revised";
const LANGUAGE_TAG = /^[a-z]{2,3}(?:-[a-z\d]{2,8})*(?=$|[\s,;])/i;
const TAGS = ["keywords", "article:tag", "rel-tag"];

export function readMetaTags(document: ParentNode): MetaTags {
  const metas: MetaTags = new Map();
  const add = (name: string, content: string | undefined) => {
    const value = toXmlSafeLine(content ?? "");
    if (value) appendToGroup(metas, name, value);
  };
  for (const element of findElements(document)) {
    const tag = element.tagName;
    if (tag === "meta") {
      const name =
        metaName(element) || attributeOf(element, "http-equiv") || attributeOf(element, "itemprop") || "";
      const key = dublinCoreKey(name);
      const content = attributeOf(element, "content") ?? "";
      const vocabulary = key === "subject" && attributeOf(element, "data-vocabulary");
      if (vocabulary) add(`vocabulary ${vocabulary}`, content);
      else add(key ? `dc.${key}` : name.toLowerCase(), key ? dublinCoreValue(content) : content);
    } else if (tag === "a" && /(?:^|\s)tag(?:\s|$)/i.test(attributeOf(element, "rel") ?? "")) {
      add("rel-tag", visibleText(element));
    } else if (tag === "time")
      add(attributeOf(element, "itemprop")?.toLowerCase() ?? "", attributeOf(element, "datetime"));
    else if (tag === "html")
      add("<html lang>", attributeOf(element, "lang") ?? attributeOf(element, "xml:lang"));
    else if (tag === "base") add("<base>", attributeOf(element, "href"));
  }
  add("<title>", documentTitle(document));
  return metas;
}

export function documentTitle(document: ParentNode): string {
  const title = firstElement(document, (element) => isHtmlTag(element, "title"));
  return title ? textOf(title).replace(/\s+/g, " ").trim() : "";
}

export function firstMetaValue(metas: MetaTags, ...names: string[]): string | undefined {
  return names.map((name) => metas.get(name)?.[0]).find(Boolean);
}

function termsOf(metas: MetaTags) {
  const subjects = metas.get("dc.subject") ?? [];
  // If there are several subjects, each is one term and may hold a comma. A single subject is usually a list.
  const separator = subjects.length > 1 || subjects[0]?.includes(";") ? ";" : ",";
  const tags = [
    ...subjects.flatMap((subject) => subject.split(separator)),
    ...TAGS.flatMap((name) =>
      (metas.get(name) ?? []).flatMap((value) => value.split(name === "keywords" ? /[,;、，]/ : "\n")),
    ),
  ];
  const spellings = new Map(tags.map((tag) => [tag.trim().toLowerCase(), tag] as const).reverse());
  const others = [...metas].filter(([name]) => name.startsWith("vocabulary "));
  return cleanTerms({
    tags: tags.map((tag) => spellings.get(tag.trim().toLowerCase()) ?? tag),
    category: metas.get("article:section") ?? [],
    ...Object.fromEntries(others.map(([name, terms]) => [name.slice("vocabulary ".length), terms])),
  });
}

/** Dublin Core wins over ordinary meta tags, which win over Open Graph. `badDates` says why a date was not used. */
export function metadataFromMetaTags(metas: MetaTags) {
  const badDates: string[] = [];
  const dateOf = (names: string): string | undefined => {
    for (const name of names.split(" ")) {
      const value = firstMetaValue(metas, name);
      try {
        if (value) return parseDate(value);
      } catch (error) {
        badDates.push(`${name} was not used: ${errorMessage(error)}`);
      }
    }
    return undefined;
  };
  const created = dateOf(CREATED);
  const modified = dateOf(MODIFIED);
  const language = ["dc.language", "<html lang>", "content-language", "language", "og:locale"]
    .map((name) => LANGUAGE_TAG.exec(firstMetaValue(metas, name)?.replaceAll("_", "-") ?? "")?.[0])
    .find(Boolean);
  const authors = metas.get("dc.creator") ?? metas.get("author") ?? metas.get("article:author") ?? [];
  const terms = termsOf(metas);
  const node = {
    author: [...new Set(authors)].filter((name) => !/^https?:/.test(name)).join(", ") || undefined,
    created: created ?? modified,
    modified: modified ?? created,
    language,
    description: firstMetaValue(metas, "dc.description", "description", "og:description"),
    terms: Object.keys(terms).length > 0 ? terms : undefined,
    type: firstMetaValue(metas, "drupal:type", "offprint.type"),
    status: firstMetaValue(metas, "offprint.status")?.toLowerCase() === "draft" ? "draft" : undefined,
  } satisfies NodeInput;
  return { node: withoutUndefined(node), badDates };
}
