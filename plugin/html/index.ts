/**
 * Pure functions on HTML: decode, parse, filter, serialise, compare, merge, and rewrite links.
 * "Canonical HTML" is what `filterHtml` returns: well nested, and the same after another parse and serialisation.
 */

export { TAGS_REMOVED_WITH_CONTENT, TAGS_REMOVED_WITH_CONTENT as STRIPPED } from "./allow-list.ts";
export { unwrapCdataSections } from "./cdata.ts";
export { type DecodedText, type DecodedText as Decoded, decodeHtml, decodeText } from "./decode.ts";
export { decodeAs, encodingNamed } from "./encodings.ts";
export { parseSimpleFile } from "./fast-parse.ts";
export {
  filterForFormat,
  filterForFormat as filterFor,
  filterHtml,
  filterNodes,
  type HtmlFilter,
  type HtmlFilter as Filter,
} from "./filter.ts";
export { htmlFingerprint, htmlFingerprint as fingerprint } from "./fingerprint.ts";
export { loadJsdom, parseWithJsdom } from "./jsdom.ts";
export { isSafeForJsdom } from "./jsdom-safe.ts";
export { linksIn, rewriteDocumentLinks, rewriteJsonLinks, rewriteLinks, rewriteXmlLinks } from "./links.ts";
export {
  type HtmlKeyFunction,
  type HtmlKeyFunction as KeyOf,
  type MergeSide,
  type MergeSide as Side,
  mergeBlocks,
} from "./merge-blocks.ts";
export { parseBody, parseDocument } from "./parse.ts";
export { escapeXmlAttribute, toPolyglot } from "./polyglot.ts";
export { sanitiseTree, sanitiseTree as sanitise } from "./sanitise.ts";
export { type MarkupToken, type MarkupToken as Markup, scanMarkup } from "./scan-markup.ts";
export { serialiseHtml, serialiseHtml as serialise } from "./serialise.ts";
export {
  cleanLine,
  cleanTerms,
  cleanText,
  deepCopy,
  deepCopy as detached,
  escapeHtml,
  isBlank,
  trimSpace,
} from "./text.ts";
export { htmlOf, MARKDOWN_OPTIONS } from "./text-formats.ts";
export {
  attributeOf,
  BLOCK_TAGS,
  BLOCK_TAGS as BLOCKS,
  type ChildNode,
  childContainer,
  childContainer as holderOf,
  createElement,
  createFragment,
  createText,
  type Document,
  type Element,
  isComment,
  isElement,
  isHtmlTag,
  isHtmlTag as isTag,
  isText,
  metaName,
  NS,
  type ParentNode,
  RAW_TEXT_TAGS,
  RAW_TEXT_TAGS as RAW_TEXT,
  textOf,
  VOID_TAGS,
  VOID_TAGS as VOID,
  walkTree,
  walkTree as walk,
  wordSet,
  wordSet as names,
} from "./tree.ts";
export {
  LINK_ATTRIBUTE_PATTERN,
  rewriteAttributeValue,
  rewriteCssLinks,
  URL_ATTRIBUTES,
  type UrlMapper,
} from "./url-attributes.ts";
export { makeXmlSafe, makeXmlSafe as makeExpressible } from "./xml-safe.ts";
