import type { Element, ParentNode } from "../../../html/index.ts";
import { findAll, remove } from "../elements.ts";
import { findArticle } from "./article.ts";
import {
  describe,
  editableRegions,
  frontPageCell,
  markedContent,
  removeFrontPageBars,
} from "./content-markers.ts";
import { isNamedClutter } from "./element-roles.ts";
import { removeInnerBars } from "./navigation-bars.ts";
import { isArticle, isPortal } from "./news-page.ts";
import { ALONE, type Template } from "./template.ts";
import { piecesOf } from "./text-runs.ts";
import { type Measurer, measurePage } from "./text-stats.ts";
import { layoutTables, trimChrome } from "./trim-boilerplate.ts";

export type Method = "selector" | "transform" | "marked" | "template" | "scoring" | "whole page";

export interface Found {
  /** Its children are the content. */
  root: Element;
  method: Method;
  /** The element or the kind of mark. */
  detail?: string;
  /** Tables inside `root` that only arranged the page. */
  layout: Element[];
  /** Why a person should look at the result. */
  doubt?: string;
}

export interface Search {
  document: ParentNode;
  body: Element;
  source: string;
  template?: Template;
  isTitle(text: string): boolean;
}

function doubtAbout(root: Element, before: Measurer, own: number): string | undefined {
  const pieces = piecesOf(root);
  if (pieces.length === 0) return "no content was found";
  const kept = before(pieces.map((piece) => piece.node)).own;
  if (own - kept > 50 && kept < 0.5 * own) {
    return `only ${Math.round((100 * kept) / own)}% of the page's own text was taken`;
  }
  return undefined;
}

/** Finds the content of a page, and removes the rest from the tree. */
export function findContent({ document, body, source, template, isTitle }: Search): Found {
  removeFrontPageBars(body);
  const pieces = piecesOf(body);
  const portal = isPortal(document);
  // Unrelated portals share a few words, such as "Search", by chance.
  const kinship = template?.kinship(source, pieces, portal ? 12 : 2) ?? ALONE;
  const { family } = kinship;
  const measure = measurePage(body, pieces, kinship);
  const { own } = measure(body);
  const found = (root: Element, method: Method, detail?: string, layout: Element[] = []): Found => ({
    root,
    method,
    detail,
    layout,
    doubt: doubtAbout(root, measure, own),
  });

  const regions = editableRegions(body, measure);
  if (regions) return found(regions, "marked", "Dreamweaver regions");
  const cell = frontPageCell(body);
  if (cell) return found(cell, "marked", "FrontPage borders");
  // A few articles from one publisher share too little to tell their teasers from their text.
  const article = portal && (family === 1 || (family < 5 && isArticle(document))) && findArticle(body);
  if (article) return found(article, "scoring", describe(article));
  const marked = markedContent(body, measure, family);
  const root = marked ?? body;
  if (portal) {
    const minor = 0.4 * measure(root).own;
    remove(findAll(root, (e) => measure(e).blocks > 0 && measure(e).own < minor && isNamedClutter(e)));
  }
  const layout = layoutTables(root, measure);
  const edges = trimChrome(root, { measure, family, isTitle }, marked !== undefined);
  const trimmed = removeInnerBars(root, measure) || edges;
  if (marked) return found(marked, "marked", describe(marked), layout);
  return found(root, !trimmed ? "whole page" : family > 1 ? "template" : "scoring", undefined, layout);
}
