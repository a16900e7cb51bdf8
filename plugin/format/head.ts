import { OffprintError } from "../core/index.ts";
import {
  attributeOf,
  type ChildNode,
  type Element,
  filterHtmlTree,
  isElement,
  isText,
  metaName,
  textOf,
  toPolyglot,
  toXmlSafeLine,
  toXmlSafeText,
  trimSpace,
  wordSet,
} from "../html/index.ts";
import { dublinCoreKey } from "./dublin-core.ts";
import { type FieldSerialisers, fieldFromMetaTag } from "./fields.ts";
import { isAddedByLibreOffice, isLibreOfficeMetaTag } from "./libreoffice.ts";
import { isReadingAid } from "./reading-aids.ts";

/** A file's head, sorted into what Offprint understands and what it only keeps to write back. */
export interface ParsedHtmlHead {
  title?: string;
  /** Single values, by their Dublin Core key or the part of their name after `offprint.`. */
  values: Map<string, { name: string; content: string }>;
  subjects: [vocabulary: string | undefined, term: string][];
  formerAliases: string[];
  fields: [string, unknown][];
  /** The other elements, as polyglot markup. */
  extra: string[];
  hasOffprintMeta: boolean;
  savedByLibreOffice: boolean;
}

const OFFPRINT_KEYS = wordSet(
  "version id alias type status scheduled format revision managed-by field-order vocabularies",
);
/** What the `drupal:` meta names in the files of Drupal's static module stand for. */
const DRUPAL_KEYS = new Map(Object.entries({ nid: "id", path: "alias", type: "type" }));

/** Elements not to keep: `serialiseNodeFile` writes its own schema links and charset, and a generator would be out of date. */
function isBoilerplate(element: Element): boolean {
  if (element.tagName === "link") return /^schema\.dc(?:terms)?$/i.test(attributeOf(element, "rel") ?? "");
  if (element.tagName !== "meta") return false;
  if (metaName(element).toLowerCase() === "generator" || attributeOf(element, "charset") !== undefined)
    return true;
  return attributeOf(element, "http-equiv")?.toLowerCase() === "content-type";
}

function setOnce(head: ParsedHtmlHead, key: string, name: string, content: string): void {
  const earlier = head.values.get(key);
  if (earlier && toXmlSafeLine(earlier.content) !== toXmlSafeLine(content)) {
    const values = `"${earlier.content.slice(0, 80)}" and "${content.slice(0, 80)}"`;
    throw new OffprintError("bad-metadata", `${name} is given twice, as ${values}. Remove one.`);
  }
  head.values.set(key, { name, content });
}

/** Records a meta element in `head`. Returns false if it is not one that Offprint reads. */
function recordMeta(head: ParsedHtmlHead, meta: Element, serialisers: FieldSerialisers): boolean {
  const name = metaName(meta);
  const lower = name.toLowerCase();
  const content = toXmlSafeText(attributeOf(meta, "content") ?? "");
  if (lower.startsWith("offprint.")) {
    head.hasOffprintMeta = true;
    const key = lower.slice("offprint.".length);
    if (OFFPRINT_KEYS.has(key)) setOnce(head, key, name, content);
    else if (key !== "former-alias") {
      const field = fieldFromMetaTag(name, content, serialisers);
      if (!field) return false;
      head.fields.push(field);
    } else if (trimSpace(content)) head.formerAliases.push(trimSpace(content));
    return true;
  }
  const key = lower.startsWith("drupal:") ? DRUPAL_KEYS.get(lower.slice(7)) : dublinCoreKey(lower);
  if (key === "subject") {
    head.subjects.push([toXmlSafeLine(attributeOf(meta, "data-vocabulary") ?? "") || undefined, content]);
    return true;
  }
  // An ISBN, or a second creator, has no place in a node, and stays in the head.
  if (!key || (key === "identifier" && !/^\s*urn:uuid:/i.test(content))) return false;
  if (head.values.has(key)) return head.values.get(key)?.content === content;
  head.values.set(key, { name, content });
  return true;
}

export function readHtmlHead(nodes: ChildNode[], serialisers: FieldSerialisers): ParsedHtmlHead {
  const head: ParsedHtmlHead = {
    values: new Map(),
    subjects: [],
    formerAliases: [],
    fields: [],
    extra: [],
    hasOffprintMeta: false,
    savedByLibreOffice: nodes.filter(isElement).some(isLibreOfficeMetaTag),
  };
  for (const node of nodes) {
    if (isText(node)) continue;
    if (isElement(node)) {
      if (node.tagName === "title") head.title ??= toXmlSafeLine(textOf(node));
      if (node.tagName === "title" || isBoilerplate(node) || isReadingAid(node)) continue;
      if (head.savedByLibreOffice && isAddedByLibreOffice(node)) continue;
      if (node.tagName === "meta" && recordMeta(head, node, serialisers)) continue;
    }
    head.extra.push(toPolyglot(filterHtmlTree([node], "full_html").html));
  }
  return head;
}
