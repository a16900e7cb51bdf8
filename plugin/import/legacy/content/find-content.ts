import { attributeOf, type Element, type ParentNode } from "../../../html/index.ts";
import { removeFromTree, setElementChildren } from "../edit-tree.ts";
import { containsElement, findElements } from "../elements.ts";
import { findArticle } from "./article.ts";
import {
  dreamweaverRegions,
  findMarkedMainContent,
  msFrontPageContentCell,
  removeMsFrontPageBars,
} from "./content-markers.ts";
import { hasClutterName } from "./element-roles.ts";
import { leadInOf } from "./lead-in.ts";
import { removeInnerPagingBars } from "./navigation-bars.ts";
import { hasArticleMetadata, isNewsOrBlogPage } from "./news-page.ts";
import { removePositionedBoilerplate } from "./positioned-boilerplate.ts";
import { findReaderComments, withReaderComments } from "./reader-comments.ts";
import { NO_SHARED_TEMPLATE, type TemplateDetector } from "./template.ts";
import { type TextRun, textRunsOf } from "./text-runs.ts";
import { measureTextStats, type TextStatsLookup } from "./text-stats.ts";
import { findLayoutTables, trimBoilerplate } from "./trim-boilerplate.ts";

export type ExtractionMethod = "selector" | "transform" | "marked" | "template" | "scoring" | "whole page";

export interface FoundContent {
  /** Its children are the content. */
  root: Element;
  method: ExtractionMethod;
  /** What held the content, such as `div#main` or "FrontPage borders". */
  detail?: string;
  /** Tables inside `root` that were used for layout, not for data. */
  layoutTables?: Element[];
  /** The counts of the page as it was, where the content had to be searched for. */
  measure?: TextStatsLookup;
  /** Why a person should look at the result. */
  warning?: string;
}

interface ContentSearch {
  document: ParentNode;
  body: Element;
  source: string;
  template?: TemplateDetector;
  isTitle(text: string): boolean;
}

function describeElement(element: Element): string {
  const id = attributeOf(element, "id");
  const [name] = attributeOf(element, "class")?.trim().split(/\s+/) ?? [];
  return element.tagName + (id ? `#${id}` : name ? `.${name}` : "");
}

/** Links are left out of the count, since those that are trimmed live on in the menus. */
function unlinkedOwnWords(runs: TextRun[], measure: TextStatsLookup): number {
  return measure(runs.flatMap(({ node, link }) => (link ? [] : node))).ownWords;
}

function contentWarning(root: Element, measure: TextStatsLookup, ownWords: number): string | undefined {
  const runs = textRunsOf(root);
  if (runs.length === 0) return "no content was found";
  const kept = unlinkedOwnWords(runs, measure);
  if (ownWords - kept <= 50 || kept >= 0.5 * ownWords) return undefined;
  return `only ${Math.round((100 * kept) / ownWords)}% of the page's own text was taken`;
}

/** Finds the content of a page, and removes the boilerplate (menus, headers, footers) from the tree. */
export function findContent({ document, body, source, template, isTitle }: ContentSearch): FoundContent {
  removeMsFrontPageBars(body);
  const runs = textRunsOf(body);
  const isNews = isNewsOrBlogPage(document);
  // Unrelated news sites share a few words, such as "Search", by chance.
  const group = template?.groupOf(source, runs, isNews ? 12 : 2) ?? NO_SHARED_TEMPLATE;
  const hasTemplate = group.size > 1;
  const measure = measureTextStats(body, runs, group);
  const ownWords = unlinkedOwnWords(runs, measure);
  const comments = findReaderComments(body, measure);
  const found = (content: Element, method: ExtractionMethod, detail?: string): FoundContent => {
    // Of a lone news page only the article is wanted.
    const isArticle = isNews && method === "scoring";
    const root = isArticle ? content : withReaderComments(content, comments);
    const hasLostComments = isArticle && comments.some((each) => !containsElement(root, each));
    const warning = hasLostComments ? "its readers' comments were left out" : undefined;
    return { root, method, detail, measure, warning: contentWarning(root, measure, ownWords) ?? warning };
  };

  const regions = dreamweaverRegions(body, measure);
  if (regions) return found(regions, "marked", "Dreamweaver regions");
  const cell = msFrontPageContentCell(body);
  if (cell) return found(cell, "marked", "FrontPage borders");
  // A few articles from one publisher share too little to tell their teasers from their text.
  const needsScoring = isNews && (!hasTemplate || (group.size < 5 && hasArticleMetadata(document)));
  const article = needsScoring && findArticle(body);
  if (article) return found(article, "scoring", describeElement(article));
  const clues = { measure, hasTemplate, isTitle };
  const marked = findMarkedMainContent(body, clues);
  const root = marked ?? body;
  if (isNews) {
    const limit = 0.4 * measure(root).ownWords;
    const isSmallBlock = (each: Element) => measure(each).blocks > 0 && measure(each).ownWords < limit;
    const isInComments = (each: Element) =>
      comments.some((block) => block !== each && containsElement(block, each));
    // A name such as "newsletter" may be the page's subject. Real clutter has links, or words that other pages have.
    const isOwnText = (each: Element) =>
      hasTemplate && measure(each).recurringWords === 0 && measure(each).ownWords > 0.5 * measure(each).words;
    const clutter = findElements(root, isSmallBlock).filter(
      (each) => hasClutterName(each) && !isOwnText(each),
    );
    // The comments are put back whole, after the content.
    removeFromTree([...clutter.filter((each) => !isInComments(each)), ...comments.filter(isSmallBlock)]);
  }
  const layoutTables = findLayoutTables(root, measure);
  const trimmedPositioned = group.size > 2 && removePositionedBoilerplate(root, measure);
  const trimmedEdges = trimBoilerplate(root, clues, marked !== undefined);
  const trimmed = removeInnerPagingBars(root, measure) || trimmedEdges || trimmedPositioned;
  if (marked) setElementChildren(root, [...leadInOf(root, clues), ...root.childNodes]);
  const method = marked ? "marked" : !trimmed ? "whole page" : hasTemplate ? "template" : "scoring";
  return { ...found(root, method, marked && describeElement(marked)), layoutTables };
}
