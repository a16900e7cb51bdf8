/**
 * Pure functions on HTML: decode, parse, filter, serialise, compare, merge, and rewrite links.
 * "Canonical HTML" is what `filterHtml` returns: well nested, and the same after another parse and serialisation.
 */

export { STRIPPED } from "./allow-list.ts";
export { unwrapCdataSections } from "./cdata.ts";
export { type Decoded, decodeHtml, decodeText } from "./decode.ts";
export { decodeAs, encodingNamed } from "./encodings.ts";
export { parsePlainFile } from "./fast-parse.ts";
export { type Filter, filterFor, filterHtml, filterTree } from "./filter.ts";
export { fingerprint } from "./fingerprint.ts";
export { loadJsdom, parseWithJsdom } from "./jsdom.ts";
export { isSafeForJsdom } from "./jsdom-safe.ts";
export { linksIn, rewriteDocumentLinks, rewriteJsonLinks, rewriteLinks, rewriteXmlLinks } from "./links.ts";
export { type KeyOf, mergeBlocks, type Side } from "./merge-blocks.ts";
export { parseBody, parseDocument } from "./parse.ts";
export { escapeXmlAttribute, toPolyglot } from "./polyglot.ts";
export { sanitise } from "./sanitise.ts";
export { type Markup, scanMarkup } from "./scan-markup.ts";
export { serialise } from "./serialise.ts";
export { cleanLine, cleanTerms, cleanText, detached, escapeHtml, isBlank, trimSpace } from "./text.ts";
export { htmlOf, MARKDOWN_OPTIONS } from "./text-formats.ts";
export {
  attributeOf,
  BLOCKS,
  type ChildNode,
  createElement,
  createFragment,
  createText,
  type Document,
  type Element,
  holderOf,
  isComment,
  isElement,
  isTag,
  isText,
  metaName,
  NS,
  names,
  type ParentNode,
  RAW_TEXT,
  textOf,
  VOID,
  walk,
} from "./tree.ts";
export {
  LINK_ATTRIBUTE_PATTERN,
  rewriteAttributeValue,
  rewriteCssLinks,
  URL_ATTRIBUTES,
  type UrlMapper,
} from "./url-attributes.ts";
export { makeExpressible } from "./xml-safe.ts";
