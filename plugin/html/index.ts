/**
 * Pure functions on HTML: decode, parse, filter, serialise, compare, merge, and rewrite links.
 * "Canonical HTML" is what `filterHtml` returns: well nested, and the same after another parse and serialisation.
 */

export { TAGS_REMOVED_WITH_CONTENT } from "./allow-list.ts";
export { unwrapCdataSections } from "./cdata.ts";
export { clashingBlocks } from "./clashing-blocks.ts";
export { type DecodedText, decodeHtml, decodeNonHtmlText } from "./decode.ts";
export { embedPageUrl } from "./embeds.ts";
export { decodeWithEncoding, encodingNamed } from "./encodings.ts";
export { fastParseFile } from "./fast-parse.ts";
export { filterForFormat, filterHtml, filterHtmlTree, type HtmlFilter } from "./filter.ts";
export { describeLostMarkup } from "./filtered-markup.ts";
export { htmlFingerprint } from "./fingerprint.ts";
export { loadJsdom, parseWithJsdom } from "./jsdom.ts";
export { isSafeForJsdom } from "./jsdom-safe.ts";
export { linksIn, rewriteDocumentLinks, rewriteJsonLinks, rewriteLinks, rewriteXmlLinks } from "./links.ts";
export { markdownFormulas } from "./markdown-formulas.ts";
export { type HtmlComparisonKeyOf, type MergeSide, mergeBlocks } from "./merge-blocks.ts";
export { mergeFilteredMarkup } from "./merge-filtered-markup.ts";
export { parseBody, parseDocument } from "./parse.ts";
export { escapeXmlAttribute, toPolyglot } from "./polyglot.ts";
export { restoreFilteredMarkup } from "./restore-markup.ts";
export { type MarkupToken, scanMarkup } from "./scan-markup.ts";
export { serialiseHtml } from "./serialise.ts";
export {
  cleanTerms,
  deepCopy,
  escapeHtml,
  isBlank,
  toXmlSafeLine,
  toXmlSafeText,
  trimSpace,
} from "./text.ts";
export { earlierMarkdownHtml, htmlOf, htmlWithoutIframeLinks, MARKDOWN_OPTIONS } from "./text-formats.ts";
export {
  attributeOf,
  BLOCK_TAGS,
  type ChildNode,
  childContainer,
  createElement,
  createFragment,
  createText,
  type Document,
  type Element,
  isComment,
  isElement,
  isHtmlTag,
  isText,
  metaName,
  NS,
  type ParentNode,
  RAW_TEXT_TAGS,
  textOf,
  VOID_TAGS,
  walkTree,
  wordSet,
} from "./tree.ts";
export {
  LINK_ATTRIBUTE_PATTERN,
  rewriteAttributeValue,
  rewriteCssLinks,
  URL_ATTRIBUTES,
} from "./url-attributes.ts";
export { type Video, videoAt } from "./videos.ts";
export { type XmlValue, xmlDocument, xmlElement, xmlTemplate } from "./xml-document.ts";
export { makeXmlSafe } from "./xml-safe.ts";
