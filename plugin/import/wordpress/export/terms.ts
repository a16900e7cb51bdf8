import type { Terms } from "../../../core/index.ts";
import { appendToGroup } from "../../maps.ts";
import { decodeEntities } from "../../plain-text.ts";
import { childrenNamed, childText, type XmlElement } from "../xml.ts";

export interface WxrTerm {
  /** Empty if only a post names it. */
  id: string;
  vocabulary: string;
  slug: string;
  name: string;
  /** The slug of its parent. */
  parent: string;
  /** A public post has it. */
  isUsed: boolean;
}

/** Taxonomies that plugins use internally and no theme shows. Some hold users' logins. */
const INTERNAL_TAXONOMY =
  /^(?:_|ef_|pp_|following_users$|post_status$|post_translations$|yst_prominent_words$|product_(?:type|visibility)$)/;

/** For each element that declares a term: the names of its slug, its name and its parent. */
const DECLARATIONS = [
  ["wp:category", "wp:category_nicename", "wp:cat_name", "wp:category_parent"],
  ["wp:tag", "wp:tag_slug", "wp:tag_name", ""],
  ["wp:term", "wp:term_slug", "wp:term_name", "wp:term_parent"],
] as const;

const vocabularyOf = (taxonomy: string) => (/^(?:post_)?tag$/.test(taxonomy) ? "tags" : taxonomy);

export function declaredTerms(channel: XmlElement): WxrTerm[] {
  return DECLARATIONS.flatMap(([element, slug, name, parent]) =>
    childrenNamed(channel, element).map((term) => ({
      id: childText(term, "wp:term_id"),
      vocabulary: vocabularyOf(childText(term, "wp:term_taxonomy") || element.slice("wp:".length)),
      slug: childText(term, slug),
      name: decodeEntities(childText(term, name)),
      parent: childText(term, parent),
      isUsed: false,
    })),
  );
}

export function termsOfItem(item: XmlElement): Pick<WxrTerm, "vocabulary" | "slug" | "name">[] {
  return childrenNamed(item, "category").flatMap(({ attributes, text }) => {
    const [taxonomy, slug, name] = [
      attributes.domain || "category",
      attributes.nicename ?? "",
      decodeEntities(text),
    ];
    // Co-Authors Plus keeps each author's login as a term.
    const isLogin = taxonomy === "author" && slug.startsWith("cap-");
    return isLogin || INTERNAL_TAXONOMY.test(taxonomy) || !name
      ? []
      : { vocabulary: vocabularyOf(taxonomy), slug, name };
  });
}

export function nodeTermsOf(item: XmlElement): Terms {
  const terms = new Map<string, string[]>();
  for (const { vocabulary, name } of termsOfItem(item)) appendToGroup(terms, vocabulary, name);
  // WXR 1.0 lists each term twice.
  return Object.fromEntries([...terms].map(([vocabulary, names]) => [vocabulary, [...new Set(names)]]));
}
