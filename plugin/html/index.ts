/** Pure functions on HTML: decode, parse, filter, serialise, compare, merge, and rewrite links. */

export { STRIPPED } from "./allowed.ts";
export { unwrapCdata } from "./cdata.ts";
export { fingerprint } from "./compare.ts";
export { type Decoded, decodeHtml, decodeText } from "./decode.ts";
export { decodeAs, encodingNamed } from "./detect.ts";
export { loadDomParser, parseWithJsdom } from "./dom.ts";
export { makeExpressible } from "./expressible.ts";
export { type Filter, filterFor, filterHtml, filterTree } from "./filter.ts";
export { isSafeForJsdom } from "./jsdom-safe.ts";
export { linksIn, rewriteDocumentLinks, rewriteJsonLinks, rewriteLinks, rewriteXmlLinks } from "./links.ts";
export { type KeyOf, mergeBlocks, type Side } from "./merge-blocks.ts";
export { cleanOfficeBody, isOfficeNoise, namesOffice } from "./office.ts";
export { parseBody, parseDocument } from "./parse.ts";
export { parsePlainFile } from "./plain.ts";
export { escapeXmlAttribute, toPolyglot } from "./polyglot.ts";
export { sanitise } from "./sanitise.ts";
export { type Markup, scanMarkup } from "./scan.ts";
export { serialise } from "./serialise.ts";
export { cleanLine, cleanTerms, cleanText, detached, escapeHtml, isBlank, trimSpace } from "./text.ts";
export { htmlOf } from "./text-formats.ts";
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
  type UrlMapper,
} from "./url-attributes.ts";
